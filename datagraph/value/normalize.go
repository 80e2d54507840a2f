package value

import (
	"math"
	"math/big"
	"reflect"
	"slices"
	"time"

	"github.com/google/uuid"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/values/valuebase"
)

// Normalize turns a Go value into a Gremlin value. An int becomes a Long, an
// unsigned number the narrowest type that holds all of its kind (a uint or uint64
// a Long if it fits), a slice or array a List, a map a Map with its keys in Order,
// a pointer what it points to, and a named type its underlying one. Collections
// are copied. Anything else, such as a struct, is an error.
func Normalize(v any) (any, error) { return normalizeWith(v, nil) }

// normalizeWith is Normalize, but first offers v and everything in it to
// special, which reports whether it has taken the conversion upon itself.
func normalizeWith(v any, special func(any) (any, bool, error)) (any, error) {
	return normalizer{special: special}.value(v)
}

type normalizer struct {
	special func(any) (any, bool, error)
	depth   int
}

func (n normalizer) value(v any) (any, error) {
	if n.depth++; n.depth > valuebase.MaxDepth {
		return nil, fault.New(fault.LimitDepth, "the value nests more than %d deep, or contains itself", valuebase.MaxDepth)
	}
	reflected := reflect.ValueOf(v)
	if v == nil || reflected.Kind() == reflect.Pointer && reflected.IsNil() {
		return nil, nil
	}
	if n.special != nil {
		if converted, ok, err := n.special(v); ok || err != nil {
			return converted, err
		}
	}
	switch x := v.(type) {
	case *Geoshape:
		return NewGeoshape(*x)
	case bool, string, int8, int16, int32, int64, float32, float64, Decimal, Char, uuid.UUID, Date, Timestamp,
		Duration, Class, *Graph, *Tree, *BulkSet, valuebase.Attached, Enum, Extension:
		return v, nil
	case *big.Int:
		if x.BitLen() > valuebase.MaxBits {
			return nil, valuebase.ErrDigits()
		}
		return new(big.Int).Set(x), nil
	case time.Time:
		_, offset := x.Zone()
		return x.In(valuebase.Zone(offset)), nil // only the offset is kept, and no monotonic reading
	case time.Duration:
		return DurationOf(x), nil
	case *Vertex, *Edge, *VertexProperty, *Property:
		return n.element(v)
	case *Set, *Map, Entry, *Path:
		return n.collection(v)
	}
	return n.byKind(reflected)
}

// element normalizes the id of a reference such as &Vertex{ID: 1}.
func (n normalizer) element(v any) (_ any, err error) {
	switch x := v.(type) {
	case *Vertex:
		vertex := *x
		vertex.ID, err = n.value(x.ID)
		return &vertex, err
	case *Edge:
		edge := *x
		edge.ID, err = n.value(x.ID)
		return &edge, err
	}
	return v, nil
}

func (n normalizer) collection(v any) (any, error) {
	switch x := v.(type) {
	case *Set:
		items, err := n.list(reflect.ValueOf(x.Items()))
		return NewSet(items...), err
	case *Path:
		objects, err := n.list(reflect.ValueOf(x.Objects))
		return &Path{Labels: x.Labels, Objects: objects}, err
	case Entry:
		return n.entry(x.Key, x.Value)
	}
	m := NewMap()
	for key, item := range v.(*Map).All() {
		entry, err := n.entry(key, item)
		if err != nil {
			return nil, err
		}
		m.Set(entry.Key, entry.Value)
	}
	return m, nil
}

func (n normalizer) entry(key, item any) (entry Entry, err error) {
	if entry.Key, err = n.value(key); err == nil {
		entry.Value, err = n.value(item)
	}
	return entry, err
}

func (n normalizer) byKind(v reflect.Value) (any, error) {
	switch v.Kind() {
	case reflect.Bool:
		return v.Bool(), nil
	case reflect.String:
		return v.String(), nil
	case reflect.Int8:
		return int8(v.Int()), nil
	case reflect.Int16:
		return int16(v.Int()), nil
	case reflect.Int32:
		return int32(v.Int()), nil
	case reflect.Int, reflect.Int64:
		return v.Int(), nil
	case reflect.Uint8:
		return int16(v.Uint()), nil
	case reflect.Uint16:
		return int32(v.Uint()), nil
	case reflect.Uint, reflect.Uint32, reflect.Uint64:
		if v.Uint() > math.MaxInt64 {
			return new(big.Int).SetUint64(v.Uint()), nil
		}
		return int64(v.Uint()), nil
	case reflect.Float32:
		return float32(v.Float()), nil
	case reflect.Float64:
		return v.Float(), nil
	case reflect.Pointer:
		return n.value(v.Elem().Interface())
	case reflect.Slice, reflect.Array:
		if v.Kind() == reflect.Slice && v.Type().Elem().Kind() == reflect.Uint8 {
			return append([]byte{}, v.Bytes()...), nil
		}
		return n.list(v)
	case reflect.Map:
		return n.goMap(v)
	}
	return nil, fault.New(fault.Argument,
		"Go's %s is not a Gremlin value; pass a number, string, bool, time, UUID, slice or map", v.Type())
}

func (n normalizer) list(v reflect.Value) (items []any, err error) {
	items = make([]any, v.Len())
	for i := range items {
		if items[i], err = n.value(v.Index(i).Interface()); err != nil {
			return nil, err
		}
	}
	return items, nil
}

func (n normalizer) goMap(v reflect.Value) (any, error) {
	entries := make([]Entry, 0, v.Len())
	for key, item := range v.Seq2() {
		entry, err := n.entry(key.Interface(), item.Interface())
		if err != nil {
			return nil, err
		}
		entries = append(entries, entry)
	}
	slices.SortFunc(entries, func(a, b Entry) int { return Order(a.Key, b.Key) })
	m := newMapSized(len(entries))
	for _, entry := range entries {
		m.Set(entry.Key, entry.Value)
	}
	return m, nil
}
