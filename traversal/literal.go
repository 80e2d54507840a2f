package traversal

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf16"

	"github.com/google/uuid"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/lang/invoke"
	"github.com/trellis/trellis/internal/lang/signature"
	"github.com/trellis/trellis/internal/values/valuebase"
	"github.com/trellis/trellis/internal/values/valueop"
)

// String returns the traversal in the Gremlin language, on the source g. The
// text parses back, as gremlin-lang, to the same bytecode, as far as the language
// can write its values. A child without steps comes back as identity().
func (b *Bytecode) String() string {
	var w literalWriter
	w.traversal("g", b)
	return w.String()
}

// String returns the call in the Gremlin language.
func (i Instruction) String() string {
	var w literalWriter
	w.call(i.Name, i.Args)
	return w.String()
}

// literal returns any argument of a step as the Gremlin language writes it.
func literal(v any) string {
	var w literalWriter
	w.value(v)
	return w.String()
}

type literalWriter struct{ strings.Builder }

func (w *literalWriter) value(v any) {
	switch x := v.(type) {
	case nil, bool:
		w.WriteString(value.String(v))
	case string:
		w.quoted(x)
	case uuid.UUID:
		w.call("UUID", []any{x.String()})
	case value.Class:
		w.WriteString(string(x[strings.LastIndexByte(string(x), '.')+1:]))
	case value.Enum:
		w.WriteString(x.EnumType() + "." + x.String())
	case *Bytecode:
		w.child(x)
	case *P:
		w.predicate(x)
	case *Strategy:
		w.strategy(x)
	case CardinalityValue:
		w.call("Cardinality."+x.Cardinality.String(), []any{x.Value})
	case invoke.Lambda:
		w.WriteString("{" + strings.TrimSpace(x.Script) + "}")
	case invoke.Closure:
		w.WriteString("{...}")
	default:
		w.byFamily(v)
	}
}

func (w *literalWriter) byFamily(v any) {
	switch valueop.FamilyOf(v) {
	case valuebase.NumberFamily:
		w.number(v)
	case valuebase.DateFamily:
		t, _ := value.Time(v)
		w.call("datetime", []any{valueop.FormatDate(t)})
	case valuebase.ListFamily, valuebase.PathFamily, valuebase.SetFamily:
		const mostRepeats = 1 << 20 // a few bytes can state a bulk that no memory holds
		if set, ok := v.(*value.BulkSet); ok && set.Size()-int64(set.Len()) > mostRepeats {
			w.quoted(set.String())
		} else if set, ok := v.(*value.Set); ok {
			w.list("{", set.Items(), "}")
		} else {
			items, _ := value.Items(v)
			w.list("[", items, "]")
		}
	case valuebase.MapFamily:
		m, _ := value.AsMap(v)
		w.entries(m)
	case valuebase.EntryFamily:
		w.entries(value.MapOf(v.(value.Entry).Key, v.(value.Entry).Value))
	case valuebase.VertexFamily, valuebase.EdgeFamily, valuebase.VertexPropertyFamily:
		id, _ := valueop.ElementID(v)
		w.value(id)
	default:
		w.quoted(value.String(v))
	}
}

var numberSuffixes = map[valueop.NumberType]string{
	valueop.Byte: "b", valueop.Short: "s", valueop.Long: "L", valueop.BigInteger: "n",
	valueop.Float: "f", valueop.Double: "d", valueop.BigDecimal: "m",
}

func (w *literalWriter) number(v any) {
	text := value.String(v)
	switch constant, isName := floatConstants[text]; {
	case !isName:
		text += numberSuffixes[valueop.NumberTypeOf(v)]
	case valueop.NumberTypeOf(v) == valueop.Float:
		text = constant
	}
	w.WriteString(text)
}

// floatConstants are for the numbers that have names, which alone are Doubles.
var floatConstants = map[string]string{
	"NaN": "Float.NaN", "Infinity": "Float.POSITIVE_INFINITY", "-Infinity": "Float.NEGATIVE_INFINITY",
}

// quoted uses single quotes, in which no language reads a dollar sign.
func (w *literalWriter) quoted(text string) {
	const special, escaped = "'\\\b\t\n\f\r", `'\btnfr`
	w.WriteByte('\'')
	for _, r := range text {
		if i := strings.IndexRune(special, r); i >= 0 {
			w.Write([]byte{'\\', escaped[i]})
		} else if unicode.IsPrint(r) {
			w.WriteRune(r)
		} else {
			for _, unit := range utf16.AppendRune(nil, r) {
				fmt.Fprintf(w, `\u%04x`, unit)
			}
		}
	}
	w.WriteByte('\'')
}

func (w *literalWriter) list(open string, items []any, shut string) {
	w.WriteString(open)
	for i, item := range items {
		w.separate(i)
		w.value(item)
	}
	w.WriteString(shut)
}

func (w *literalWriter) separate(position int) {
	if position > 0 {
		w.WriteString(", ")
	}
}

func (w *literalWriter) entries(m *value.Map) {
	w.WriteByte('[')
	for i, key := range m.Keys() {
		w.separate(i)
		if text, ok := key.(string); ok {
			w.quoted(text)
		} else {
			w.list("(", []any{key}, ")")
		}
		w.WriteString(": ")
		w.value(m.Values()[i])
	}
	if m.Len() == 0 {
		w.WriteByte(':')
	}
	w.WriteByte(']')
}

func (w *literalWriter) call(name string, args []any) { w.list(name+"(", args, ")") }

func (w *literalWriter) traversal(source string, b *Bytecode) {
	w.WriteString(source)
	for _, call := range slices.Concat(b.Source, b.Steps) {
		w.call("."+call.Name, call.Args)
	}
}

func (w *literalWriter) child(b *Bytecode) {
	if w.traversal("__", b); len(b.Steps) == 0 {
		w.WriteString(".identity()")
	}
}

func (w *literalWriter) predicate(p *P) {
	switch {
	case p == nil:
		w.value(nil)
	case (p.Name == "and" || p.Name == "or") && arePredicates(p.Args):
		w.value(p.Args[0])
		for _, next := range p.Args[1:] {
			w.call("."+p.Name, []any{next})
		}
	case signature.IsMembership(p.Name):
		w.call("P."+p.Name, []any{p.Args})
	default:
		w.call(signature.PredicateClass(p.Name)+"."+p.Name, p.Args)
	}
}

func arePredicates(args []any) bool {
	return len(args) > 0 && !slices.ContainsFunc(args, func(arg any) bool { return roleOf(arg) != signature.Predicate })
}

var plainKey = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9]*$`)

func (w *literalWriter) strategy(s *Strategy) {
	if len(s.Config) == 0 {
		w.WriteString(s.Name)
		return
	}
	w.WriteString("new " + s.Name + "(")
	for i, key := range slices.Sorted(maps.Keys(s.Config)) {
		w.separate(i)
		if plainKey.MatchString(key) {
			w.WriteString(key)
		} else {
			w.quoted(key)
		}
		w.WriteString(": ")
		w.value(s.Config[key])
	}
	w.WriteByte(')')
}
