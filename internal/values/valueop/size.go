package valueop

import (
	"math/big"

	"github.com/trellis/trellis/datagraph/value"
)

// Rough costs in bytes, on a 64-bit machine.
const (
	slotSize   = 16 // an interface
	boxSize    = 24 // what one points to, for the scalars and handles
	objectSize = 96 // a collection's or an element's own struct
	indexSize  = 24 // a key's share of a hash table
)

// sizeCeiling is more than any budget. Collections may share their members, so
// a walk could otherwise take exponentially longer than building them did.
const sizeCeiling = 1 << 33

// Size estimates the bytes that v holds, for memory budgets. A member that is
// shared counts each time, as it does once written out. Size stops counting
// soon after 8 GiB.
func Size(v any) int64 {
	switch x := v.(type) {
	case nil, bool, int8:
		return slotSize
	case int16, int32, int64, float32, float64:
		return slotSize + 8
	case string:
		return 2*slotSize + int64(len(x))
	case []byte:
		return slotSize + boxSize + int64(len(x))
	case *big.Int:
		return slotSize + 2*boxSize + int64(x.BitLen()/8)
	case value.Decimal:
		return slotSize + Size(x.Unscaled())
	case []any:
		return slotSize + boxSize + sizeOfAll(x)
	case value.Entry:
		return slotSize + Size(x.Key) + Size(x.Value)
	case *value.Set:
		return sizeOfKeys(x.Items())
	case *value.BulkSet:
		return sizeOfKeys(x.Distinct()) + 8*int64(x.Len())
	case *value.Map:
		return sizeOfKeys(x.Keys()) + sizeOfAll(x.Values())
	case *value.Tree:
		return Size(x.Map())
	case *value.Path:
		return objectSize + boxSize*int64(len(x.Labels)) + sizeOfAll(x.Objects)
	case *value.Vertex:
		return objectSize + Size(x.ID) + sizeOfAll(x.Properties)
	case *value.Edge:
		return 3*objectSize + Size(x.ID) + sizeOfAll(x.Properties)
	case *value.VertexProperty:
		return objectSize + Size(x.ID) + Size(x.Value) + sizeOfAll(x.Properties)
	case *value.Property:
		return boxSize + slotSize + Size(x.Value)
	case *value.Geoshape:
		return objectSize + 16*int64(len(x.Points)) + sizeOfAll(x.Parts)
	case *value.Graph:
		return objectSize + sizeOfAll(x.Vertices) + sizeOfAll(x.Edges)
	}
	return slotSize + boxSize
}

func sizeOfKeys(keys []any) int64 {
	return objectSize + indexSize*int64(len(keys)) + sizeOfAll(keys)
}

func sizeOfAll[E any](items []E) (size int64) {
	for _, item := range items {
		if size += Size(item); size > sizeCeiling {
			break
		}
	}
	return size
}
