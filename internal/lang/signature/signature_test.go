package signature

import (
	"slices"
	"testing"
)

func TestFormsAreWellWritten(t *testing.T) {
	for _, signatures := range []map[string]signature{stepSignatures, sourceSignatures} {
		for _, s := range signatures {
			for _, form := range s.forms {
				for i, p := range form {
					if slices.ContainsFunc(p.types, func(matches test) bool { return matches == nil }) || p.repeated && i < len(form)-1 {
						t.Errorf("%s: parameter %d has an unknown type, or repeats before the end", s.usage, i)
					}
				}
			}
		}
	}
}
