package schemagraph

import (
	"context"
	"fmt"
	"slices"
	"unicode/utf8"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/schematx"
	"github.com/trellis/trellis/internal/values/datatype"
	"github.com/trellis/trellis/internal/values/valuebase"
	"github.com/trellis/trellis/internal/values/valueop"
)

// admitLabel refuses a label that the mode needs declared. d may be nil.
func (s *structure) admitLabel(at slot, d *def) error {
	if s.settings.Mode == Auto || d.declared() {
		return nil
	}
	declared := s.all(func(d *def) bool { return d.kind == at.kind && !d.inferred })
	return &breach{code: schematx.CodeUnknown, label: at.name, text: fmt.Sprintf("the %s %s is not declared, which the mode %s needs%s",
		at.kind.noun(), at.name, s.settings.Mode, fault.Suggest(at.name, namesOf(declared)))}
}

// admitKey refuses a key that the mode, or a closed type, needs declared.
func (s *structure) admitKey(b binding) error {
	mode := s.settings.Mode
	if mode == Auto && !b.owner.closed || b.defs[ownDef].declared() || b.defs[inheritedDef].declared() {
		return nil
	}
	code, reason := schematx.CodeUnknown, "the mode "+string(mode)+" needs"
	switch {
	case mode == Strict:
	case b.owner.closed:
		code, reason = codeOf("closed"), "the closed type "+b.owner.name+" needs"
	case b.defs[wideDef] != nil:
		return nil
	}
	declared := s.all(func(d *def) bool {
		return d.kind == PropertyType && !d.inferred && d.name != b.name && (d.owner == b.owner.num || d.owner == 0)
	})
	return s.keyBreach(code, b, "is not declared, which %s%s", reason, fault.Suggest(b.name, namesOf(declared)))
}

// checkValue checks a value that has been converted already.
func (tx *transaction) checkValue(b binding, v any) error {
	if v == nil {
		return nil
	}
	for _, d := range b.defs {
		if d == nil {
			continue
		}
		if key, complaint := d.judge(v); key != "" {
			return tx.now.keyBreach(codeOf(key), b, "%s", complaint)
		}
		if d.custom {
			if key, err := tx.runChecks(d, Subject{Label: tx.now.labelName(b), Key: b.name, Value: v}); err != nil {
				return tx.now.keyBreach(codeOf(key), b, "cannot be %s, by %s: %v", schematx.Show(v), key, err)
			}
		}
	}
	return nil
}

// judge returns the first of a key's constraints that a value breaks, and how.
func (d *def) judge(v any) (key, complaint string) {
	if !d.inferred && d.dataType != datatype.None && !d.dataType.Includes(datatype.Of(v)) {
		return "type", fmt.Sprintf("must be %s, but %s is %s", d.dataType.WithArticle(), schematx.Show(v), typeOf(v))
	}
	if !d.limited {
		return "", ""
	}
	switch {
	case d.minValue != nil && !isAtMost(d.minValue, v):
		return "minValue", fmt.Sprintf("must be at least %s, but is %s", schematx.Show(d.minValue), schematx.Show(v))
	case d.maxValue != nil && !isAtMost(v, d.maxValue):
		return "maxValue", fmt.Sprintf("must be at most %s, but is %s", schematx.Show(d.maxValue), schematx.Show(v))
	case d.pattern != nil && !d.matches(v):
		return "pattern", fmt.Sprintf("must match the pattern %s, but is %s", d.constraint("pattern"), schematx.Show(v))
	case d.allowed != nil && !containsEqual(d.allowed, v):
		return "allowedValues", fmt.Sprintf("must be one of %s, but is %s", schematx.Show(d.allowed), schematx.Show(v))
	case d.minLength > 0 || d.maxLength != unbounded:
		return d.judgeLength(v)
	}
	return "", ""
}

func (d *def) judgeLength(v any) (key, complaint string) {
	n, ok := lengthOf(v)
	key, side, limit := "maxLength", "most", d.maxLength
	switch {
	case n < d.minLength:
		key, side, limit = "minLength", "least", d.minLength
	case ok && n <= d.maxLength:
		return "", ""
	}
	has := fmt.Sprint("has ", n)
	if !ok {
		has = "is " + typeOf(v) + ", which has none"
	}
	return key, fmt.Sprintf("must have a length of at %s %d, but %s %s", side, limit, schematx.Show(v), has)
}

func (d *def) matches(v any) bool {
	if family := valueop.FamilyOf(v); family != valuebase.StringFamily && family != valuebase.CharFamily {
		return false
	}
	found, _ := d.pattern.Match(context.Background(), value.String(v)) // only an admin sets its cost
	return found
}

// isAtMost is false for values that cannot be compared.
func isAtMost(a, b any) bool {
	order, ok := value.Compare(a, b)
	return ok && order <= 0
}

func containsEqual(list []any, v any) bool {
	return slices.ContainsFunc(list, func(item any) bool { return value.Equal(item, v) })
}

func lengthOf(v any) (int64, bool) {
	switch v := v.(type) {
	case string:
		return int64(utf8.RuneCountInString(v)), true
	case value.Char:
		return 1, true
	case []byte:
		return int64(len(v)), true
	case []any:
		return int64(len(v)), true
	case *value.BulkSet:
		return v.Size(), true
	case *value.Set:
		return int64(v.Len()), true
	case *value.Map:
		return int64(v.Len()), true
	}
	return 0, false
}
