package script

import (
	"strings"
	"unicode/utf8"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/values/valuebase"
	"github.com/trellis/trellis/internal/values/valueop"
)

// truth is Groovy's: null, zero and what is empty are false.
func (r *run) truth(v any) (bool, error) {
	switch v := v.(type) {
	case nil:
		return false, nil
	case bool:
		return v, nil
	case string:
		return v != "", nil
	case *optional:
		return v.present, nil
	case *walk, *cursor:
		more, err := r.invoke(v, "hasNext", nil)
		return more == true, err
	case *list, *set, *dict, *span, *value.BulkSet:
		size, err := r.size(v)
		return size > 0, err
	}
	return !valueop.IsNumber(v) || !value.Equal(v, int32(0)), nil
}

func (r *run) unary(operator string, operand any) (any, error) {
	_, isText := operand.(string)
	switch {
	case operator == "!":
		holds, err := r.truth(operand)
		return !holds, err
	case operator == "~" && isText: // a pattern is its text
		return operand, nil
	case operator == "~" && isWhole(operand):
		return valueop.Sub(int8(-1), operand)
	case operator == "-" && valueop.IsNumber(operand):
		return valueop.Mul(int8(-1), operand)
	case operator == "+" && valueop.IsNumber(operand):
		return operand, nil
	}
	return nil, errEvaluation("%s cannot be applied to %s", operator, aType(operand))
}

func (r *run) binary(left any, operator string, right any) (any, error) {
	switch operator {
	case "==", "!=", "===", "!==":
		equal, err := r.equal(left, right)
		if _, mutable := left.(holder); mutable && len(operator) == 3 {
			equal = left == right
		}
		return equal == (operator[0] == '='), err
	case "<", "<=", ">", ">=", "<=>":
		return r.relate(left, operator, right)
	case "in", "!in":
		found, err := r.contains(right, left)
		return found == (operator == "in"), err
	case "..", "..<":
		return r.newRange(left, right, operator == "..<")
	}
	if valueop.IsNumber(left) && valueop.IsNumber(right) {
		return arithmetic(left, operator, right)
	}
	// As in Groovy, any other operator is a method.
	name, args := operatorMethods[operator], []any{right}
	if m := findMethod(left, name, args); m != nil {
		return m.do(call{run: r, name: name, self: left, args: args})
	}
	if text, ok := right.(string); ok && operator == "+" {
		return r.concatenate(left, text)
	}
	if a, ok := left.(bool); ok && isKind('b', right) && len(operator) == 1 && strings.Contains("&|^", operator) {
		b := right.(bool)
		return map[string]bool{"&": a && b, "|": a || b, "^": a != b}[operator], nil
	}
	return nil, errOperands(left, operator, right)
}

var operatorMethods = map[string]string{
	"+": "plus", "-": "minus", "*": "multiply", "/": "div", "%": "mod", "**": "power",
	"<<": "leftShift", "=~": "findGroups", "==~": "matches",
}

func errOperands(left any, operator string, right any) error {
	return errEvaluation("%s cannot be applied to %s and %s", operator, aType(left), aType(right))
}

func (r *run) concatenate(left, right any) (any, error) {
	a, err := r.text(left)
	if err != nil {
		return nil, err
	}
	b, err := r.text(right)
	if err == nil {
		err = r.reserve(int64(len(a) + len(b)))
	}
	if err != nil {
		return nil, err
	}
	return a + b, nil
}

// comparable freezes both operands. Groovy takes a character for its string.
func (r *run) comparable(left, right any) (a, b any, err error) {
	operands := [2]any{left, right}
	for i, v := range operands {
		switch v := v.(type) {
		case nil, bool, int32, int64, float64, string:
		case value.Char:
			operands[i] = v.String()
		default:
			if operands[i], err = r.freeze(v); err != nil {
				return nil, nil, err
			}
		}
	}
	return operands[0], operands[1], nil
}

func (r *run) equal(left, right any) (bool, error) {
	if left == nil || right == nil {
		return left == nil && right == nil, nil
	}
	a, b, err := r.comparable(left, right)
	return err == nil && value.Equal(a, b), err
}

// order is for <=> and sorting. Null comes before everything.
func (r *run) order(left, right any) (int, error) {
	a, b, err := r.comparable(left, right)
	if err != nil {
		return 0, err
	}
	if a != nil && b != nil && valueop.FamilyOf(a) != valueop.FamilyOf(b) {
		return 0, errEvaluation("%s cannot be compared with %s", aType(left), aType(right))
	}
	return min(max(value.Order(a, b), -1), 1), nil
}

func (r *run) relate(left any, operator string, right any) (any, error) {
	order, err := r.order(left, right)
	switch {
	case err != nil:
		return nil, err
	case operator == "<=>":
		return int32(order), nil
	case valuebase.IsNaN(left) || valuebase.IsNaN(right):
		return false, nil
	case order == 0:
		return len(operator) == 2, nil
	}
	return order < 0 == (operator[0] == '<'), nil
}

func (r *run) contains(container, item any) (found bool, err error) {
	switch c := container.(type) {
	case *dict:
		_, found, err = r.lookUp(c, item)
		return found, err
	case *set:
		item, err = r.freeze(item)
		return err == nil && c.members.Has(item), err
	case *span:
		n, ok := value.Int(item)
		offset := (n - c.first) * c.step
		return ok && 0 <= offset && offset < c.size, nil
	case string:
		return r.equal(c, item)
	}
	i, err := r.indexOf(container, func(other any) (bool, error) { return r.equal(other, item) })
	return i >= 0, err
}

// indexOf returns the position of the first item that passes, or -1.
func (r *run) indexOf(items any, passes func(item any) (bool, error)) (int64, error) {
	i, at := int64(-1), int64(-1)
	err := r.each(items, func(item any) error {
		i++
		if found, err := passes(item); !found || err != nil {
			return err
		}
		at = i
		return errEnough
	})
	return at, err
}

// newRange makes from..to, of whole numbers or of strings that differ only in
// their last character.
func (r *run) newRange(from, to any, open bool) (any, error) {
	if isKind('i', from) && isKind('i', to) {
		first, _ := value.Int(from)
		end, _ := value.Int(to)
		return newSpan(first, end, open, max(valueop.NumberTypeOf(from), valueop.NumberTypeOf(to)) > valueop.Integer)
	}
	a, _ := from.(string)
	b, _ := to.(string)
	if from == "" && to == "" {
		return r.listOf(), nil
	}
	first, firstSize := utf8.DecodeLastRuneInString(a)
	end, endSize := utf8.DecodeLastRuneInString(b)
	prefix := a[:len(a)-firstSize]
	if a == "" || b == "" || prefix != b[:len(b)-endSize] {
		return nil, errEvaluation("a range takes two whole numbers, or two strings that differ only in their last character")
	}
	codes, err := newSpan(int64(first), int64(end), open, false)
	if err != nil {
		return nil, err
	}
	return r.mapItems(codes, func(code any) (any, error) { return prefix + string(code.(int32)), nil })
}
