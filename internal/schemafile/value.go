package schemafile

import (
	"encoding/base64"
	"encoding/json"
	"errors"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/values/codec"
	"github.com/trellis/trellis/internal/values/datatype"
	"github.com/trellis/trellis/internal/values/valueop"
)

// A value that plain JSON would give another type is {"@type": "Long", "@value": "5"}.
const (
	typeTag, valueTag = "@type", "@value"
	// encodedType is the last resort: the value's stored bytes, in Base64.
	encodedType = "Encoded"
)

// value returns the Gremlin value that a node stands for.
func (n *node) value() (any, error) {
	if number, ok := n.token.(json.Number); ok {
		v, err := plainNumber(string(number))
		if err != nil {
			return nil, n.mistake("the number %.40s is out of range", number)
		}
		return v, nil
	}
	if !n.isArray() && !n.isObject() {
		return n.token, nil
	}
	items, entries := []any{}, value.NewMap()
	for _, child := range n.children {
		v, err := child.value()
		if err != nil {
			return nil, err
		}
		items = append(items, v)
		entries.Set(child.name, v)
	}
	switch {
	case n.isArray():
		return items, nil
	case len(items) != 2 || !entries.Has(typeTag) || !entries.Has(valueTag):
		return entries, nil
	}
	name, _ := entries.Get(typeTag)
	payload, _ := entries.Get(valueTag)
	v, err := typedValue(value.String(name), payload)
	if err != nil {
		return nil, n.mistake("%.60s cannot be read as the type %.40s", Value(payload), Value(name))
	}
	return v, nil
}

// plainNumber gives a whole number the narrowest type from Integer up. Any other
// is a Double, unless that would lose digits.
func plainNumber(text string) (any, error) {
	exact, err := value.ParseDecimal(text)
	if err != nil {
		return nil, err
	}
	types := []datatype.Type{datatype.Integer, datatype.Long, datatype.BigInteger}
	if strings.ContainsAny(text, ".eE") {
		types = []datatype.Type{datatype.Double}
	}
	for _, t := range types {
		if v, ok := t.Convert(exact, false); ok {
			return v, nil
		}
	}
	return exact, nil
}

var errNotOfType = errors.New("not of the type")

func typedValue(name string, payload any) (any, error) {
	text, isText := payload.(string)
	items, isList := payload.([]any)
	switch t, known := datatype.Parse(name); {
	case name == encodedType && isText:
		return decodeStored(text)
	case !known || payload == nil:
		return nil, errNotOfType
	case t == datatype.Binary && isText:
		return base64.StdEncoding.DecodeString(text)
	case t == datatype.Duration && isText && strings.HasPrefix(text, "PT"):
		d, err := time.ParseDuration(strings.ToLower(text[len("PT"):]))
		return value.DurationOf(d), err
	case t == datatype.Set && isList:
		return value.NewSet(items...), nil
	case t == datatype.Map && isList && len(items)%2 == 0:
		return value.MapOf(items...), nil
	case t == datatype.Double && isText:
		return strconv.ParseFloat(text, 64)
	case t == datatype.Float && isText:
		f, err := strconv.ParseFloat(text, 32)
		return float32(f), err
	case t.IsNumber() && isText:
		exact, err := value.ParseDecimal(text)
		if err != nil {
			return nil, err
		}
		return typedValue(name, exact)
	default:
		if v, ok := t.Convert(payload, false); ok {
			return v, nil
		}
		return nil, errNotOfType
	}
}

func decodeStored(text string) (any, error) {
	stored, err := base64.StdEncoding.DecodeString(text)
	if err != nil {
		return nil, err
	}
	v, rest, err := codec.Decode(stored)
	if err == nil && len(rest) > 0 {
		err = errNotOfType
	}
	return v, err
}

// Value writes a value as JSON on one line, with its type if JSON has none such.
func Value(v any) string { return valueAs(v, datatype.None) }

// valueAs writes a value in the simplest way that reads back as itself, once it
// has been converted to a type.
func valueAs(v any, converts datatype.Type) string {
	readsBack := func(text string) bool {
		n, err := parseJSON(text)
		if err != nil {
			return false
		}
		back, err := n.value()
		back, _ = converts.Convert(back, false)
		return err == nil && value.Same(back, v)
	}
	plain := plainForm(v)
	if readsBack(plain) {
		return plain
	}
	if typed := tagged(datatype.Of(v).String(), payloadOf(v, plain)); readsBack(typed) {
		return typed
	}
	stored, _ := codec.Append(nil, v) // a constraint's value can be stored
	return tagged(encodedType, quote(base64.StdEncoding.EncodeToString(stored)))
}

func tagged(name, payload string) string {
	return `{"` + typeTag + `": "` + name + `", "` + valueTag + `": ` + payload + "}"
}

func plainForm(v any) string {
	switch x := v.(type) {
	case nil, bool:
		return value.String(v)
	case []byte:
		return quote(base64.StdEncoding.EncodeToString(x))
	case []any:
		return listOf(x, Value)
	case *value.Set:
		return listOf(x.Items(), Value)
	case *value.Geoshape:
		return plainForm(x.GeoJSON())
	case *value.Map:
		members := map[string]string{}
		for key, item := range x.All() {
			members[value.String(key)] = Value(item)
		}
		return objectOf(members)
	case time.Time:
		return quote(valueop.FormatDate(x))
	}
	if f, _ := value.ToFloat64(v); valueop.IsNumber(v) && !math.IsNaN(f) && !math.IsInf(f, 0) {
		return value.String(v)
	}
	return quote(strings.ToValidUTF8(value.String(v), string(utf8.RuneError)))
}

// payloadOf returns what stands under @value. Numbers are text, which no reader rounds.
func payloadOf(v any, plain string) string {
	if m, ok := v.(*value.Map); ok {
		var flat []any
		for key, item := range m.All() {
			flat = append(flat, key, item)
		}
		return listOf(flat, Value)
	}
	if valueop.IsNumber(v) {
		return quote(value.String(v))
	}
	return plain
}

func listOf[T any](items []T, write func(T) string) string {
	return "[" + joined(items, write) + "]"
}

func joined[T any](items []T, write func(T) string) string {
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = write(item)
	}
	return strings.Join(texts, ", ")
}

func objectOf(members map[string]string) string {
	return "{" + joined(slices.Sorted(maps.Keys(members)), func(name string) string { return quote(name) + ": " + members[name] }) + "}"
}
