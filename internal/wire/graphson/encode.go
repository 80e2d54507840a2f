package graphson

import (
	"encoding/base64"
	"math"
	"math/big"
	"strconv"
	"time"

	"github.com/google/uuid"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/lang/invoke"
	"github.com/trellis/trellis/internal/values/valueop"
	"github.com/trellis/trellis/internal/wire/message"
	"github.com/trellis/trellis/traversal"
)

// Encoder writes GraphSON. The zero Encoder writes version 3 with types.
type Encoder struct {
	message.Audience
	Version Version
	Untyped bool
}

// Append appends a value. On failure it returns dst as it was.
func (e Encoder) Append(dst []byte, v any) ([]byte, error) {
	w := e.writer(dst)
	w.value(v)
	return w.finish(dst)
}

func (e Encoder) writer(dst []byte) writer {
	return writer{Audience: e.Audience, out: dst, typed: !e.Untyped, v3: e.Version != V2}
}

func (w *writer) value(v any) {
	if w.err == nil {
		w.err = w.Check(len(w.out), w.depth)
	}
	if w.err != nil || w.scalar(v) {
		return
	}
	w.depth++
	if !w.collection(v) && !w.element(v) {
		w.rare(w.Readable(v))
	}
	w.depth--
}

// scalar writes v if it is one of the plain values that every driver reads.
func (w *writer) scalar(v any) bool {
	switch v := v.(type) {
	case nil:
		w.raw("null")
	case string:
		w.string(v)
	case bool:
		w.out = strconv.AppendBool(w.out, v)
	case int64:
		w.integer(typeLong, v)
	case int32:
		w.integer(typeInt, int64(v))
	case int16:
		w.integer(typeShort, int64(v))
	case float64:
		w.float(typeDouble, v, 64)
	case float32:
		w.float(typeFloat, float64(v), 32)
	case *big.Int:
		w.number(typeBigInteger, v.String())
	case uuid.UUID:
		w.text(typeUUID, v.String())
	default:
		return false
	}
	return true
}

func (w *writer) collection(v any) bool {
	switch v := v.(type) {
	case []any:
		w.list(typeList, v)
	case *value.Map:
		w.entries(w.ReadableMap(v))
	case *value.Set:
		if !w.ReadsSet(v) {
			return w.collection(v.Items())
		}
		w.list(typeSet, v.Items())
	case *value.BulkSet:
		w.bulkSet(v)
	case *value.Path:
		w.beginObject(typePath)
		w.field("labels", message.PathLabels(v))
		w.field("objects", v.Objects)
		w.endObject()
	case message.Traverser:
		w.traverser(v.Value, v.Bulk)
	default:
		return false
	}
	return true
}

// rare writes the types that not every driver reads, or their stand-ins.
func (w *writer) rare(v any) {
	switch v := v.(type) {
	case int8:
		w.integer(typeByte, int64(v))
	case []byte:
		w.text(typeBinary, base64.StdEncoding.EncodeToString(v))
	case value.Date:
		w.integer(typeDate, int64(v))
	case value.Timestamp:
		w.integer(typeTimestamp, int64(v))
	case time.Time:
		w.text(typeOffsetDateTime, valueop.FormatDate(v))
	case value.Duration:
		w.text(typeDuration, formatDuration(v))
	case value.Decimal:
		w.number(typeBigDecimal, v.String())
	case value.Char:
		w.text(typeChar, string(rune(v)))
	case value.Class:
		w.text(typeClass, string(v))
	case value.Enum:
		w.text("g:"+v.EnumType(), v.String())
	case *value.Geoshape:
		w.geoshape(v)
	case *value.Tree:
		w.tree(v)
	case *value.Graph:
		w.wrap(typeGraph, func() { w.object(message.GraphMap(v)) })
	case *value.Metrics:
		w.wrap(typeMetrics, func() { w.entries(message.MetricsMap(v)) })
	case *value.TraversalMetrics:
		w.wrap(typeTraversalMetrics, func() { w.entries(message.TraversalMetricsMap(v)) })
	case *traversal.Bytecode:
		w.beginObject(typeBytecode)
		w.instructions("source", v.Source)
		w.instructions("step", v.Steps)
		w.endObject()
	case *traversal.P:
		w.predicate(v)
	case *traversal.Strategy:
		w.strategy(v)
	case invoke.Lambda:
		w.beginObject(typeLambda)
		w.textField("script", v.Script)
		w.textField("language", v.Language)
		w.raw(`"arguments":` + strconv.Itoa(v.Arity))
		w.endObject()
	default:
		if !w.scalar(v) && !w.collection(v) && !w.element(v) {
			w.err = fault.New(fault.Output, "GraphSON cannot hold a %s", value.TypeName(v))
		}
	}
}

func (w *writer) wrap(typeName string, payload func()) {
	w.begin(typeName)
	payload()
	w.end()
}

func (w *writer) integer(typeName string, n int64) {
	w.begin(typeName)
	w.out = strconv.AppendInt(w.out, n, 10)
	w.end()
}

func (w *writer) number(typeName, digits string) {
	w.begin(typeName)
	w.raw(digits)
	w.end()
}

func (w *writer) text(typeName, text string) {
	w.begin(typeName)
	w.string(text)
	w.end()
}

// float always writes a point or an exponent, so that a whole number is not
// taken for an integer where there are no types.
func (w *writer) float(typeName string, f float64, bits int) {
	w.begin(typeName)
	switch size := math.Abs(f); {
	case math.IsNaN(f) || math.IsInf(f, 0):
		w.string(value.String(f))
	case size != 0 && (size < 1e-6 || size >= 1e21):
		w.out = strconv.AppendFloat(w.out, f, 'e', -1, bits)
	default:
		if w.out = strconv.AppendFloat(w.out, f, 'f', -1, bits); f == math.Trunc(f) {
			w.raw(".0")
		}
	}
	w.end()
}

func (w *writer) list(typeName string, items []any) {
	w.beginList(typeName)
	for _, item := range items {
		w.item(item)
	}
	w.endList()
}

func (w *writer) array(items []any) {
	w.raw("[")
	for _, item := range items {
		w.item(item)
	}
	w.close(']')
}

func (w *writer) entries(m *value.Map) {
	if !w.typed || !w.v3 {
		w.raw("{")
		for key, v := range m.All() {
			w.field(w.keyText(key), v)
		}
		w.close('}')
		return
	}
	w.beginList(typeMap)
	for key, v := range m.All() {
		w.item(key)
		w.item(v)
	}
	w.endList()
}

// keyText is a map's key where keys can only be strings.
func (w *writer) keyText(key any) string {
	switch element := key.(type) {
	case string:
		return element
	case *value.Vertex:
		key = element.ID
	case *value.Edge:
		key = element.ID
	case *value.VertexProperty:
		key = element.ID
	}
	text, err := w.Text(key)
	if w.err == nil {
		w.err = err
	}
	return text
}

// object writes a map with string keys, and the lists that it holds, without
// their types in any version.
func (w *writer) object(m *value.Map) {
	w.raw("{")
	for key, v := range m.All() {
		w.key(value.String(key))
		if list, ok := v.([]any); ok {
			w.array(list)
		} else {
			w.value(v)
		}
		w.comma()
	}
	w.close('}')
}

func (w *writer) bulkSet(set *value.BulkSet) {
	w.beginList(typeBulkSet)
	for item, bulk := range set.All() {
		if w.typed && w.v3 {
			w.item(item)
			w.item(bulk)
			continue
		}
		for ; bulk > 0 && w.err == nil; bulk-- {
			w.item(item)
		}
	}
	w.endList()
}

func (w *writer) traverser(v any, bulk int64) {
	w.beginObject(typeTraverser)
	w.raw(`"bulk":`)
	w.integer(typeLong, bulk)
	w.raw(`,"value":`)
	w.value(v)
	w.endObject()
}

func (w *writer) tree(tree *value.Tree) {
	w.begin(typeTree)
	w.raw("[")
	for key, branch := range tree.All() {
		w.raw("{")
		w.field("key", key)
		w.field("value", branch)
		w.close('}')
		w.comma()
	}
	w.close(']')
	w.end()
}

// geoshape writes JanusGraph's form: a point's plain numbers, or else GeoJSON.
func (w *writer) geoshape(shape *value.Geoshape) {
	w.beginObject(typeGeoshape)
	if shape.Kind == value.GeoPoint {
		typed := w.typed
		w.typed = false
		w.field("coordinates", []any{shape.Points[0].Lon, shape.Points[0].Lat})
		w.typed = typed
	} else {
		w.field("geometry", shape.GeoJSON())
	}
	w.endObject()
}

func (w *writer) instructions(name string, calls []traversal.Instruction) {
	if len(calls) == 0 {
		return
	}
	w.key(name)
	w.raw("[")
	for _, call := range calls {
		w.array(append([]any{call.Name}, call.Args...))
		w.comma()
	}
	w.close(']')
	w.comma()
}

func (w *writer) predicate(p *traversal.P) {
	switch {
	case message.IsJanusGraphPredicate(p.Name):
		w.beginObject(typeJanusGraphP)
	case message.IsTextPredicate(p.Name):
		w.beginObject(typeTextP)
	default:
		w.beginObject(typeP)
	}
	w.textField("predicate", p.Name)
	w.key("value")
	switch {
	case len(p.Args) == 1 && message.TakesOneOperand(p.Name):
		w.value(p.Args[0])
	case p.Name == "within" || p.Name == "without":
		w.value(p.Args)
	default:
		w.array(p.Args)
	}
	w.endObject()
}

func (w *writer) strategy(s *traversal.Strategy) {
	w.beginObject("g:" + s.Name)
	w.textField("fqcn", s.Name)
	w.key("conf")
	w.object(message.Sorted(s.Config))
	w.endObject()
}
