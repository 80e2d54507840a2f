package value

import (
	"math"
	"math/big"
	"strconv"

	"github.com/google/uuid"

	"github.com/trellis/trellis/internal/values/valuebase"
)

// idText returns the text that identifies an id: 8, 8L, 8.0 and '8' all give
// "8". An element stands for its id. It reports false for what cannot be an id.
func idText(id any) (string, bool) {
	switch id := id.(type) {
	case string:
		return id, true
	case uuid.UUID:
		return id.String(), true
	case *big.Int:
		return id.String(), true
	case Decimal:
		if !id.d.IsInteger() {
			return "", false
		}
		return id.d.BigInt().String(), true
	}
	if n, ok := valuebase.FixedInt(id); ok {
		return strconv.FormatInt(n, 10), true
	}
	if f, ok := valuebase.Floating(id); ok && f == math.Trunc(f) && f >= math.MinInt64 && f < 1<<63 {
		return strconv.FormatInt(int64(f), 10), true
	}
	if inner, ok := elementID(id); ok {
		return idText(inner)
	}
	return "", false
}

// sameID reports whether two ids name the same element.
func sameID(a, b any) bool {
	if x, ok := valuebase.FixedInt(a); ok {
		if y, ok := valuebase.FixedInt(b); ok {
			return x == y
		}
	}
	x, aOK := idText(a)
	y, bOK := idText(b)
	if !aOK || !bOK {
		return Same(a, b)
	}
	return x == y
}

// hashID agrees with sameID, without making text of the usual integer ids.
func hashID(id any) uint64 {
	if n, ok := valuebase.FixedInt(id); ok {
		return mix(uint64(n))
	}
	text, ok := idText(id)
	if !ok {
		return hashOf(id)
	}
	if looksWhole(text) {
		if n, err := strconv.ParseInt(text, 10, 64); err == nil {
			return mix(uint64(n))
		}
	}
	return hashString(text)
}

// looksWhole spares most text the allocation of a parse error.
func looksWhole(text string) bool {
	for i := range len(text) {
		if c := text[i]; (c < '0' || c > '9') && (c != '-' || i > 0) {
			return false
		}
	}
	return text != ""
}

// elementID returns the id of a vertex, edge or vertex property, attached or not.
func elementID(v any) (any, bool) {
	switch v := v.(type) {
	case *Vertex:
		return v.ID, true
	case *Edge:
		return v.ID, true
	case *VertexProperty:
		return v.ID, true
	case valuebase.Attached:
		return v.ID(), v.Structure() != valuebase.IsProperty
	}
	return nil, false
}

// structureOf tells which part of a graph v is, attached or not. It returns 0
// for any other value.
func structureOf(v any) valuebase.Structure {
	switch v := v.(type) {
	case *Vertex:
		return valuebase.IsVertex
	case *Edge:
		return valuebase.IsEdge
	case *VertexProperty:
		return valuebase.IsVertexProperty
	case *Property:
		return valuebase.IsProperty
	case valuebase.Attached:
		return v.Structure()
	}
	return 0
}

func idOf(element any) any {
	id, _ := elementID(element)
	return id
}

// propertyEntry takes a property, attached or not.
func propertyEntry(property any) Entry {
	if attached, ok := property.(valuebase.Attached); ok {
		property = attached.Detach(false)
	}
	if p, ok := property.(*Property); ok && p != nil {
		return Entry{p.Key, p.Value}
	}
	return Entry{}
}
