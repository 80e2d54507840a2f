package value

import (
	"bytes"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"time"
	"unicode/utf8"

	"github.com/trellis/trellis/internal/values/valuebase"
)

// String returns v as Java's toString writes it, which is what asString() gives.
func String(v any) string {
	if s, ok := v.(string); ok {
		return s
	}
	return string(appendString(make([]byte, 0, 32), v))
}

// appendString appends String(v) to dst.
func appendString(dst []byte, v any) []byte {
	switch x := v.(type) {
	case nil:
		return append(dst, "null"...)
	case string:
		return append(dst, x...)
	case bool:
		return strconv.AppendBool(dst, x)
	case int8, int16, int32, int64:
		n, _ := valuebase.FixedInt(v)
		return strconv.AppendInt(dst, n, 10)
	case float32:
		return appendFloat(dst, float64(x), 32)
	case float64:
		return appendFloat(dst, x, 64)
	case *big.Int:
		return append(dst, x.String()...)
	case Char:
		return utf8.AppendRune(dst, rune(x))
	case []byte:
		return fmt.Appendf(dst, "java.nio.HeapByteBuffer[pos=0 lim=%d cap=%[1]d]", len(x))
	case time.Time:
		return appendDateTime(dst, x, false)
	case Class:
		return append(append(dst, "class "...), x...)
	case valuebase.Attached:
		return appendStructure(dst, x.Detach(false))
	case *Vertex, *Edge, *VertexProperty, *Property, *Graph:
		return appendStructure(dst, v)
	}
	return appendComposite(dst, v)
}

func appendComposite(dst []byte, v any) []byte {
	switch x := v.(type) {
	case []any:
		return appendItems(dst, '[', x, ']')
	case *Set:
		return appendItems(dst, '[', x.Items(), ']')
	case *Path:
		return appendItems(append(dst, "path"...), '[', x.Objects, ']')
	case Entry:
		return appendString(append(appendString(dst, x.Key), '='), x.Value)
	case *Map, *Tree:
		m, _ := AsMap(v)
		return appendItems(dst, '{', m.Entries(), '}')
	case *BulkSet:
		entries := make([]any, 0, x.Len())
		for item, bulk := range x.All() {
			entries = append(entries, Entry{item, bulk})
		}
		return appendItems(dst, '{', entries, '}')
	}
	return fmt.Append(dst, v)
}

func appendItems(dst []byte, open byte, items []any, shut byte) []byte {
	dst = append(dst, open)
	for i, item := range items {
		if i > 0 {
			dst = append(dst, ", "...)
		}
		dst = appendString(dst, item)
	}
	return append(dst, shut)
}

func appendStructure(dst []byte, v any) []byte {
	const longestValue = 20
	end := func(v *Vertex) string {
		if v == nil {
			return "null"
		}
		return String(v.ID)
	}
	switch x := v.(type) {
	case *Vertex:
		return fmt.Appendf(dst, "v[%s]", end(x))
	case *Edge:
		return fmt.Appendf(dst, "e[%s][%s-%s->%s]", String(x.ID), end(x.Out), x.Label, end(x.In))
	case *VertexProperty:
		return fmt.Appendf(dst, "vp[%s->%s]", x.Key, valuebase.Abbreviate(String(x.Value), longestValue))
	case *Property:
		return fmt.Appendf(dst, "p[%s->%s]", x.Key, valuebase.Abbreviate(String(x.Value), longestValue))
	case *Graph:
		return fmt.Appendf(dst, "tinkergraph[vertices:%d edges:%d]", len(x.Vertices), len(x.Edges))
	}
	return appendString(dst, v)
}

// appendFloat writes the shortest digits that read back as f, always with a
// point, and with an exponent outside 0.001 to ten million.
func appendFloat(dst []byte, f float64, bits int) []byte {
	switch size := math.Abs(f); {
	case math.IsNaN(f):
		return append(dst, "NaN"...)
	case math.IsInf(f, 1):
		return append(dst, "Infinity"...)
	case math.IsInf(f, -1):
		return append(dst, "-Infinity"...)
	case size == 0 || size >= 1e-3 && size < 1e7:
		if dst = strconv.AppendFloat(dst, f, 'f', -1, bits); f == math.Trunc(f) {
			dst = append(dst, ".0"...)
		}
		return dst
	}
	var scratch [32]byte
	digits, power, _ := bytes.Cut(strconv.AppendFloat(scratch[:0], f, 'e', -1, bits), []byte("e"))
	if dst = append(dst, digits...); bytes.IndexByte(digits, '.') < 0 {
		dst = append(dst, ".0"...)
	}
	if dst = append(dst, 'E'); power[0] == '-' {
		dst = append(dst, '-')
	}
	return append(dst, bytes.TrimLeft(power[1:], "0")...)
}

func (v *Vertex) String() string         { return String(v) }
func (e *Edge) String() string           { return String(e) }
func (p *VertexProperty) String() string { return String(p) }
func (p *Property) String() string       { return String(p) }
func (g *Graph) String() string          { return String(g) }
func (e Entry) String() string           { return String(e) }
func (c Char) String() string            { return string(rune(c)) }
