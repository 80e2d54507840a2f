package syntax

import (
	"fmt"
	"reflect"
	"strings"

	"github.com/trellis/trellis/datagraph/value"
)

// show writes a tree as nested brackets, without places and empty fields.
func show(node any) string {
	switch n := node.(type) {
	case *Literal:
		switch v := n.Value.(type) {
		case string:
			return fmt.Sprintf("%q", v)
		case nil, bool, int32:
			return value.String(v)
		}
		return value.String(n.Value) + ":" + value.TypeName(n.Value)
	case *Name:
		return n.Name
	case *Block:
		return "{" + showAll(reflect.ValueOf(n.Statements), "; ") + "}"
	case Operation:
		return n.Operator + " " + show(n.Operand)
	case Link:
		return showLink(n)
	case string:
		return n
	}
	v := reflect.Indirect(reflect.ValueOf(node))
	parts := []string{v.Type().Name()}
	for field, content := range v.Fields() {
		switch {
		case field.Name == "Pos" || content.IsZero():
		case content.Kind() == reflect.Bool:
			parts = append(parts, strings.ToLower(field.Name))
		case content.Kind() == reflect.Slice:
			parts = append(parts, "["+showAll(content, ", ")+"]")
		default:
			parts = append(parts, show(content.Interface()))
		}
	}
	return "(" + strings.Join(parts, " ") + ")"
}

func showAll(items reflect.Value, separator string) string {
	var parts []string
	for _, item := range items.Seq2() {
		parts = append(parts, show(item.Interface()))
	}
	return strings.Join(parts, separator)
}

func showLink(link Link) string {
	dot, args := ".", showAll(reflect.ValueOf(link.Args), ", ")
	if link.Safe {
		dot = "?."
	} else if link.Each {
		dot = "*."
	}
	return [...]string{Method: dot + link.Name + "(" + args + ")", Property: dot + link.Name, Index: "[" + args + "]"}[link.Kind]
}
