package casetest

import "testing"

func TestMatches(t *testing.T) {
	cases := []struct {
		want, got string
		matches   bool
	}{
		{"// ==> 1", "// ==> 1", true},
		{"// ==> 1", "// ==> 10", false},
		{"// error syntax", "// error syntax: at line 1", true},
		{"// error schema", "// error schema.type: no", false},
		{"// error syntax: at line", "// error syntax: at line 1", true},
		{"// error syntax: at line 2", "// error syntax: at line 1", false},
		{"// error syntax", "// ==> 1", false},
	}
	for _, c := range cases {
		if got := matches(c.want, c.got); got != c.matches {
			t.Errorf("matches(%q, %q) = %v", c.want, c.got, got)
		}
	}
}
