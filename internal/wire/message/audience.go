package message

import (
	"cmp"
	"encoding/base64"
	"slices"
	"strconv"
	"time"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/lang/invoke"
	"github.com/trellis/trellis/internal/values/valuebase"
	"github.com/trellis/trellis/internal/values/valueop"
	"github.com/trellis/trellis/traversal"
)

// Feature is a set of things that some drivers cannot read. Each has a stand-in,
// because most drivers answer an unknown type by dropping their connection.
type Feature uint32

// The features, with their stand-ins.
const (
	ElementProperties Feature = 1 << iota // elements have an id and a label only
	OffsetDateTime                        // a Date
	Tree                                  // nested maps
	Graph                                 // a map of vertices and edges
	Metrics                               // maps
	NestedMetrics                         // maps, when any step has children
	Decimal                               // a Double if that keeps the digits, or else text
	SignedByte                            // a Short, for a negative Byte
	NestedSets                            // a List, for a Set that holds collections
	NullKeys                              // the key "null"
	Binary                                // base64 text
	Char                                  // text, as are all that follow
	Duration
	Class
	Tokens   // those other than T and Direction
	Bytecode // traversals, predicates, strategies and lambdas
	Geoshape
	WideYears // dates outside the years 1 to 9999
	HugeYears // dates more than 100 million days from 1970
)

// Audience says what the receiver of encoded values can take. The zero Audience
// reads everything.
type Audience struct {
	Lacks Feature
	// MaxBytes bounds the slice that an encoder appends to. A value that shares
	// its parts, or a BulkSet, can be far larger written out than in memory.
	MaxBytes int
	// MaxDepth bounds the nesting of values. Zero means DefaultDepth.
	MaxDepth int
}

// Check refuses to go on writing at this size and depth.
func (a Audience) Check(size, depth int) error {
	if a.MaxBytes > 0 && size > a.MaxBytes {
		return a.tooLarge()
	}
	if limit := cmp.Or(a.MaxDepth, DefaultDepth); depth > limit {
		return TooDeep(limit)
	}
	return nil
}

// Text returns v as the Gremlin Console shows it, if that is not too large.
func (a Audience) Text(v any) (string, error) {
	if a.MaxBytes > 0 && valueop.Size(v) > int64(a.MaxBytes) {
		return "", a.tooLarge()
	}
	return value.String(v), nil
}

func (a Audience) tooLarge() error {
	return fault.New(fault.LimitMemory, "the result takes more than %d bytes to send; ask for less at a time", a.MaxBytes)
}

// Readable returns v, or its stand-in if the audience cannot read v's type or no
// format has it. It does not look into collections.
func (a Audience) Readable(v any) any {
	var needs Feature
	switch v := v.(type) {
	case time.Time:
		if !a.readsDate(v) {
			return valueop.FormatDate(v)
		}
		if a.Lacks&OffsetDateTime != 0 {
			return value.Date(v.UnixMilli())
		}
	case value.Date:
		if t := time.UnixMilli(int64(v)).UTC(); !a.readsDate(t) {
			return valueop.FormatDate(t)
		}
	case value.Timestamp:
		if t := time.UnixMilli(int64(v)).UTC(); !a.readsDate(t) {
			return valueop.FormatDate(t)
		}
	case int8:
		if v < 0 && a.Lacks&SignedByte != 0 {
			return int16(v)
		}
	case []byte:
		if a.Lacks&Binary != 0 {
			return base64.StdEncoding.EncodeToString(v)
		}
	case *value.Tree:
		if a.Lacks&Tree != 0 {
			return v.Map()
		}
	case *value.Graph:
		if a.Lacks&Graph != 0 {
			return GraphMap(v)
		}
	case *value.Metrics:
		if a.Lacks&Metrics != 0 || a.Lacks&NestedMetrics != 0 && len(v.Nested) > 0 {
			return MetricsMap(v)
		}
	case *value.TraversalMetrics:
		if a.Lacks&Metrics != 0 || a.Lacks&NestedMetrics != 0 && anyNested(v) {
			return TraversalMetricsMap(v)
		}
	case value.Decimal:
		if a.Lacks&Decimal != 0 {
			return doubleOrText(v)
		}
	case value.Entry:
		return value.MapOf(v.Key, v.Value)
	case valuebase.Attached:
		return v.Detach(true)
	case traversal.CardinalityValue:
		return a.Readable(CardinalityBytecode(v))
	case value.Char:
		needs = Char
	case value.Duration:
		needs = Duration
	case *value.Geoshape:
		needs = Geoshape
	case value.Class:
		needs = Class
	case traversal.T, traversal.Direction:
	case value.Enum:
		needs = Tokens
	case *traversal.Bytecode, *traversal.P, *traversal.Strategy, invoke.Lambda:
		needs = Bytecode
	case value.Extension:
		return v.String()
	}
	if a.Lacks&needs != 0 {
		return value.String(v)
	}
	return v
}

func (a Audience) readsDate(t time.Time) bool {
	const hugeSeconds, lastYear = 100_000_000 * 24 * 60 * 60, 9999
	if a.Lacks&WideYears != 0 {
		local, utc := t.Year(), t.UTC().Year()
		return min(local, utc) >= 1 && max(local, utc) <= lastYear
	}
	return a.Lacks&HugeYears == 0 || max(t.Unix(), -t.Unix()) < hugeSeconds
}

// ReadsSet reports whether the set may be sent as one, and not as a List.
func (a Audience) ReadsSet(set *value.Set) bool {
	return a.Lacks&NestedSets == 0 || !slices.ContainsFunc(set.Items(), isCollection)
}

// isCollection reports whether a driver makes a list, set or map of v, or of a property's value.
func isCollection(v any) bool {
	switch v := v.(type) {
	case []any, *value.Set, *value.BulkSet, *value.Map, value.Entry, *value.Tree, *value.Graph, *value.Metrics, *value.TraversalMetrics:
		return true
	case *value.Property:
		return isCollection(v.Value)
	}
	return false
}

// ReadableMap returns m, or a copy with a stand-in for its null key.
func (a Audience) ReadableMap(m *value.Map) *value.Map {
	if a.Lacks&NullKeys == 0 || !m.Has(nil) {
		return m
	}
	standIn := "null"
	for m.Has(standIn) {
		standIn += "_"
	}
	readable := value.NewMap()
	for key, v := range m.All() {
		if key == nil {
			key = standIn
		}
		readable.Set(key, v)
	}
	return readable
}

func doubleOrText(d value.Decimal) any {
	text := d.String()
	if f, err := strconv.ParseFloat(text, 64); err == nil {
		if back, err := value.ParseDecimal(strconv.FormatFloat(f, 'e', -1, 64)); err == nil && value.Equal(back, d) {
			return f
		}
	}
	return text
}
