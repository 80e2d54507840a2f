package graphson

import (
	"cmp"
	"strings"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/wire/message"
)

// Decoder reads GraphSON of any version, with or without types. An object that
// is not a typed value becomes a *value.Map, and an array a List.
type Decoder struct {
	// MaxDepth bounds the nesting of values. Zero means message.DefaultDepth.
	MaxDepth int
	// Longs reads an integer without a type as a Long, even if an Integer holds it.
	Longs bool
	// JavaClasses reads the types of GraphSON 1: the field "@class", and arrays
	// such as ["java.lang.Long", 1].
	JavaClasses bool
}

// Decode reads the one value that data holds. The value does not refer to data.
func (d Decoder) Decode(data []byte) (any, error) {
	r := d.reader(data)
	v := r.value()
	if err := r.finish(); err != nil {
		return nil, err
	}
	return v, nil
}

// bracketsPerLevel is how deep JSON nests for each child traversal.
const bracketsPerLevel = 4

type reader struct {
	Decoder
	scanner
	brackets   int
	janusGraph bool
}

func (d Decoder) reader(data []byte) reader {
	d.MaxDepth = cmp.Or(d.MaxDepth, message.DefaultDepth)
	return reader{Decoder: d, scanner: scanner{data: data}}
}

// digits is a number whose type is not known yet. It never leaves the package.
type digits string

func (r *reader) value() any { return r.settle(r.payload()) }

// settle gives a number that has no type the one that its text suggests.
func (r *reader) settle(v any) any {
	if text, ok := v.(digits); ok {
		return r.untypedNumber(text)
	}
	return v
}

// payload reads a value, but leaves a number as its digits. After a failure it
// is nil, so that nothing half read is hashed into a map or set.
func (r *reader) payload() (v any) {
	switch c := r.peek(); {
	case c == '"':
		v = string(r.string())
	case c == '-' || isDigit(c):
		v = r.number()
	case c == '{' || c == '[':
		v = r.nested(c)
	case c == 't':
		r.word("true")
		v = true
	case c == 'f':
		r.word("false")
		v = false
	default:
		r.word("null")
	}
	if r.err != nil {
		return nil
	}
	return v
}

func (r *reader) nested(bracket byte) (v any) {
	r.at++
	switch r.brackets++; {
	case r.brackets > r.MaxDepth*bracketsPerLevel:
		r.fail(message.TooDeep(r.MaxDepth))
	case bracket == '{':
		v = r.object()
	default:
		v = r.array()
	}
	r.brackets--
	return v
}

func (r *reader) array() any {
	items := []any{}
	for r.more(len(items) == 0, ']') {
		if class, ok := r.javaClass(items); ok {
			return r.javaValue(class)
		}
		items = append(items, r.value())
	}
	return items
}

// object reads a map or a typed value, whose two fields may come in any order.
func (r *reader) object() any {
	var (
		fields            *value.Map
		typeName, payload any
		hasType, hasValue bool
	)
	for first := true; r.more(first, '}'); first = false {
		switch key := r.key(); {
		case string(key) == "@type":
			typeName, hasType = r.value(), true
		case string(key) == "@value":
			payload, hasValue = r.payload(), true
		case string(key) == "@class" && r.JavaClasses:
			r.value()
		default:
			if fields == nil {
				fields = value.NewMap()
			}
			fields.Set(string(key), r.value())
		}
	}
	if name, ok := typeName.(string); ok && hasValue && fields == nil && r.err == nil {
		return r.typed(name, payload)
	}
	if fields == nil {
		fields = value.NewMap()
	}
	if hasType {
		fields.Set("@type", typeName)
	}
	if hasValue {
		fields.Set("@value", r.settle(payload))
	}
	return fields
}

// typed makes the value of a type and its payload.
func (r *reader) typed(name string, payload any) any {
	if payload == nil {
		return nil
	}
	if v, ok := r.scalar(name, payload); ok {
		return v
	}
	if v, ok := r.collection(name, payload); ok {
		return v
	}
	if v, ok := r.structure(name, payload); ok {
		return v
	}
	if v, ok := r.process(name, payload); ok {
		return v
	}
	if simple, ok := strings.CutPrefix(name, "gx:"); ok {
		name = simple
	}
	r.fail(message.NoSuchValue(name))
	return nil
}

// as returns v as a T, or fails and says what is wrong.
func as[T any](r *reader, v any, what string) T {
	t, ok := v.(T)
	if !ok {
		r.failf("%s cannot be %s", what, describe(r.settle(v)))
	}
	return t
}

func describe(v any) string {
	if v == nil {
		return "missing or null"
	}
	return "of type " + value.TypeName(v)
}

func listOf[T any](r *reader, list any, what string) []T {
	items, ok := message.ListOf[T](list)
	if !ok {
		r.failf("%s are of the wrong type", what)
	}
	return items
}

// record is the payload of a type that has named fields.
type record struct {
	r        *reader
	typeName string
	fields   *value.Map
}

func (r *reader) record(typeName string, payload any) record {
	fields, ok := payload.(*value.Map)
	if !ok {
		r.failf("a %s cannot be %s", typeName, describe(r.settle(payload)))
	}
	return record{r, typeName, fields}
}

func (c record) get(name string) any {
	v, _ := c.fields.Get(name)
	return v
}

func (c record) text(name string) string {
	if text, ok := c.get(name).(string); ok {
		return text
	}
	return as[string](c.r, c.get(name), "the "+name+" of a "+c.typeName)
}

// textOr reads a string that may be left out.
func (c record) textOr(name, fallback string) string {
	if c.get(name) == nil {
		return fallback
	}
	return c.text(name)
}

// entries reads a map that may be left out.
func (c record) entries(name string) *value.Map {
	if c.get(name) == nil {
		return nil
	}
	return c.r.record(c.typeName+"'s "+name, c.get(name)).fields
}
