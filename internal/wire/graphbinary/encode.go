package graphbinary

import (
	"encoding/binary"
	"math"
	"math/big"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/google/uuid"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/lang/invoke"
	"github.com/trellis/trellis/internal/wire/message"
	"github.com/trellis/trellis/traversal"
)

// Encoder writes GraphBinary. The zero Encoder writes every type.
type Encoder struct {
	message.Audience
	// Strings turns each result of a response into its text.
	Strings bool
}

// Append appends a value with its type. On failure it returns dst as it was.
func (e Encoder) Append(dst []byte, v any) ([]byte, error) {
	w := writer{Audience: e.Audience, out: dst}
	w.value(v)
	return w.finish(dst)
}

// writer keeps the first failure, after which it writes no more values.
type writer struct {
	message.Audience
	out   []byte
	depth int
	err   error
}

func (w *writer) finish(before []byte) ([]byte, error) {
	if w.err == nil {
		w.err = w.Check(len(w.out), 0)
	}
	if w.err != nil {
		return before, w.err
	}
	return w.out, nil
}

func (w *writer) head(code byte) { w.out = append(w.out, code, flagValue) }
func (w *writer) null()          { w.out = append(w.out, typeNull, flagNull) }
func (w *writer) count(n int)    { w.out = binary.BigEndian.AppendUint32(w.out, uint32(n)) }
func (w *writer) int32(n int32)  { w.out = binary.BigEndian.AppendUint32(w.out, uint32(n)) }
func (w *writer) int64(n int64)  { w.out = binary.BigEndian.AppendUint64(w.out, uint64(n)) }

func (w *writer) float64(f float64) { w.int64(int64(math.Float64bits(f))) }

func (w *writer) bytes(b []byte) {
	w.count(len(b))
	w.out = append(w.out, b...)
}

func (w *writer) string(s string) {
	if !utf8.ValidString(s) { // Python would fail on the whole message
		s = strings.ToValidUTF8(s, "\uFFFD")
	}
	w.count(len(s))
	w.out = append(w.out, s...)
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
		w.null() // never a typed null, which Go's driver turns into a zero
	case string:
		w.head(typeString)
		w.string(v)
	case int64:
		w.head(typeLong)
		w.int64(v)
	case int32:
		w.head(typeInt)
		w.int32(v)
	case int16:
		w.out = append(w.out, typeShort, flagValue, byte(v>>8), byte(v))
	case float64:
		w.head(typeDouble)
		w.float64(v)
	case float32:
		w.head(typeFloat)
		w.int32(int32(math.Float32bits(v)))
	case bool:
		w.out = append(w.out, typeBoolean, flagValue, 0)
		if v {
			w.out[len(w.out)-1] = 1
		}
	case uuid.UUID:
		w.head(typeUUID)
		w.out = append(w.out, v[:]...)
	case *big.Int:
		w.head(typeBigInteger)
		w.bigInteger(v)
	default:
		return false
	}
	return true
}

func (w *writer) collection(v any) bool {
	switch v := v.(type) {
	case []any:
		w.head(typeList)
		w.list(v)
	case *value.Map:
		w.head(typeMap)
		w.entries(w.ReadableMap(v))
	case *value.Set:
		if !w.ReadsSet(v) {
			return w.collection(v.Items())
		}
		w.head(typeSet)
		w.list(v.Items())
	case *value.BulkSet:
		w.head(typeBulkSet)
		w.bulkSet(v)
	case *value.Path:
		w.head(typePath)
		w.value(message.PathLabels(v))
		w.value(v.Objects)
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
		w.out = append(w.out, typeByte, flagValue, byte(v))
	case []byte:
		w.head(typeBinary)
		w.bytes(v)
	case value.Date:
		w.head(typeDate)
		w.int64(int64(v))
	case value.Timestamp:
		w.head(typeTimestamp)
		w.int64(int64(v))
	case time.Time:
		w.head(typeOffsetDateTime)
		w.offsetDateTime(v)
	case value.Duration:
		w.head(typeDuration)
		w.int64(v.Seconds)
		w.int32(v.Nanos)
	case value.Decimal:
		w.head(typeBigDecimal)
		w.int32(v.Scale())
		w.bigInteger(v.Unscaled())
	case value.Char:
		w.head(typeChar)
		w.out = utf8.AppendRune(w.out, rune(v))
	case value.Class:
		w.head(typeClass)
		w.string(string(v))
	case value.Enum:
		w.token(v)
	case *value.Geoshape:
		w.customHead(geoshapeName, geoshapeID)
		w.geoshape(v)
	case *value.Tree:
		w.head(typeTree)
		w.tree(v)
	case *value.Graph:
		w.head(typeGraph)
		w.graph(v)
	case *value.Metrics:
		w.head(typeMetrics)
		w.metrics(v)
	case *value.TraversalMetrics:
		w.head(typeTraversalMetrics)
		w.int64(int64(v.Duration))
		w.list(message.List(v.Metrics))
	case *traversal.Bytecode:
		w.head(typeBytecode)
		w.instructions(v.Steps)
		w.instructions(v.Source)
	case *traversal.P:
		w.predicate(v)
	case *traversal.Strategy:
		w.head(typeStrategy)
		w.string(v.Name)
		w.entries(message.Sorted(v.Config))
	case invoke.Lambda:
		w.head(typeLambda)
		w.string(v.Language)
		w.string(v.Script)
		w.int32(int32(v.Arity))
	default:
		if !w.scalar(v) && !w.collection(v) && !w.element(v) {
			w.err = fault.New(fault.Output, "GraphBinary cannot hold a %s", value.TypeName(v))
		}
	}
}

func (w *writer) list(items []any) {
	w.count(len(items))
	for _, item := range items {
		w.value(item)
	}
}

// entries writes a bare map, which may be nil.
func (w *writer) entries(m *value.Map) {
	w.count(m.Len())
	for key, v := range m.All() {
		w.value(key)
		w.value(v)
	}
}

func (w *writer) bulkSet(set *value.BulkSet) {
	w.count(set.Len())
	for item, bulk := range set.All() {
		w.value(item)
		w.int64(bulk)
	}
}

func (w *writer) traverser(v any, bulk int64) {
	w.head(typeTraverser)
	w.int64(bulk)
	w.value(v)
}

func (w *writer) tree(tree *value.Tree) {
	w.depth++
	w.count(tree.Len())
	for key, branch := range tree.All() {
		if w.value(key); w.err != nil {
			break
		}
		w.tree(branch)
	}
	w.depth--
}

// bigInteger writes the shortest two's complement form, as Java does.
func (w *writer) bigInteger(n *big.Int) {
	negative := n.Sign() < 0
	if negative {
		n = new(big.Int).Not(n)
	}
	digits := n.FillBytes(make([]byte, n.BitLen()/8+1))
	if negative {
		invert(digits)
	}
	w.bytes(digits)
}

func invert(digits []byte) {
	for i := range digits {
		digits[i] = ^digits[i]
	}
}

func (w *writer) offsetDateTime(t time.Time) {
	year, month, day := t.Date()
	hour, minute, second := t.Clock()
	_, offset := t.Zone()
	w.int32(int32(year))
	w.out = append(w.out, byte(month), byte(day))
	w.int64(int64(hour*3600+minute*60+second)*int64(time.Second) + int64(t.Nanosecond()))
	w.int32(int32(offset))
}

func (w *writer) token(token value.Enum) {
	if code, ok := enumCodes[token.EnumType()]; ok {
		w.head(code)
	}
	w.head(typeString)
	w.string(token.String())
}

func (w *writer) metrics(m *value.Metrics) {
	w.string(m.ID)
	w.string(m.Name)
	w.int64(int64(m.Duration))
	w.entries(m.Counts)
	w.entries(m.Annotations)
	w.list(message.List(m.Nested))
}

func (w *writer) instructions(calls []traversal.Instruction) {
	w.count(len(calls))
	for _, call := range calls {
		w.string(call.Name)
		w.list(call.Args)
	}
}

func (w *writer) predicate(p *traversal.P) {
	switch {
	case message.IsJanusGraphPredicate(p.Name) && len(p.Args) == 1:
		w.janusGraphPredicate(p)
		return
	case message.IsTextPredicate(p.Name):
		w.head(typeTextP)
	default:
		w.head(typeP)
	}
	w.string(p.Name)
	if len(p.Args) == 1 && (p.Name == "within" || p.Name == "without") {
		// A lone collection would be read as the members, so it goes in a list.
		if _, isCollection := value.Items(p.Args[0]); isCollection {
			w.list([]any{p.Args})
			return
		}
	}
	w.list(p.Args)
}
