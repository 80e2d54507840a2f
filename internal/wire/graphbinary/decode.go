package graphbinary

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"math"
	"math/big"
	"time"
	"unicode/utf8"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/lang/invoke"
	"github.com/trellis/trellis/internal/lang/traversalop"
	"github.com/trellis/trellis/internal/values/valuebase"
	"github.com/trellis/trellis/internal/wire/message"
	"github.com/trellis/trellis/traversal"
)

// Decoder reads GraphBinary.
type Decoder struct {
	// MaxDepth bounds the nesting of values. Zero means message.DefaultDepth.
	MaxDepth int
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

func (d Decoder) reader(data []byte) reader {
	return reader{data: data, maxDepth: cmp.Or(d.MaxDepth, message.DefaultDepth)}
}

// value reads a value with its type. After a failure it is nil, so that nothing
// half read is hashed into a map or set.
func (r *reader) value() any {
	var v any
	if r.descend() {
		switch code := r.byte(); {
		case code == typeCustom:
			v = r.custom()
		case !r.isNull():
			v = r.payload(code)
		}
	}
	r.depth--
	if r.err != nil {
		return nil
	}
	return v
}

func (r *reader) payload(code byte) any {
	switch code {
	case typeString:
		return r.string()
	case typeInt:
		return r.int32()
	case typeLong:
		return r.int64()
	case typeShort:
		return int16(binary.BigEndian.Uint16(r.take(2)))
	case typeByte:
		return int8(r.byte())
	case typeDouble:
		return r.float64()
	case typeFloat:
		return math.Float32frombits(uint32(r.int32()))
	case typeBoolean:
		return r.byte() != 0
	case typeBigInteger:
		return r.bigInteger()
	case typeBigDecimal:
		return r.decimal()
	case typeChar:
		return r.char()
	case typeUUID:
		return r.uuid()
	case typeBinary:
		return bytes.Clone(r.take(r.count()))
	case typeClass:
		return value.Class(r.string())
	case typeDate:
		return value.Date(r.int64())
	case typeTimestamp:
		return value.Timestamp(r.int64())
	case typeInstant:
		return r.instant()
	case typeOffsetDateTime:
		return r.offsetDateTime()
	case typeDuration:
		return r.duration()
	}
	return r.composite(code)
}

func (r *reader) composite(code byte) any {
	switch code {
	case typeList:
		return r.list()
	case typeSet:
		return value.NewSet(r.list()...)
	case typeMap:
		return r.entries()
	case typeBulkSet:
		return r.bulkSet()
	case typePath:
		path, err := message.NewPath(r.value(), r.value())
		r.fail(err)
		return path
	case typeTree:
		tree := value.NewTree()
		r.branches(tree)
		return tree
	case typeVertex:
		return r.vertex()
	case typeEdge:
		return r.edge()
	case typeVertexProperty:
		property := r.vertexProperty()
		property.Properties = r.properties(r.value())
		return property
	case typeProperty:
		return r.property()
	case typeGraph:
		return r.graph()
	case typeMetrics:
		return r.metrics()
	case typeTraversalMetrics:
		return &value.TraversalMetrics{Duration: time.Duration(r.int64()), Metrics: r.metricsList()}
	}
	return r.process(code)
}

// process reads the types that describe a traversal.
func (r *reader) process(code byte) any {
	switch code {
	case typeBytecode:
		v, err := message.FromBytecode(&traversal.Bytecode{Steps: r.instructions(), Source: r.instructions()})
		r.fail(err)
		return v
	case typeP, typeTextP:
		return r.predicate()
	case typeBinding:
		r.string()
		return r.value()
	case typeStrategy:
		return message.NewStrategy(r.string(), r.entries())
	case typeLambda:
		return invoke.Lambda{Language: r.string(), Script: r.string(), Arity: int(r.int32())}
	case typeTraverser:
		return message.Traverser{Bulk: r.bulk(), Value: r.value()}
	}
	if enumType := enumTypes[code]; enumType != "" {
		name, _ := r.value().(string)
		token, err := message.Token(enumType, name)
		r.fail(err)
		return token
	}
	if name, ok := foreignTypes[code]; ok {
		r.fail(message.NoSuchValue(name))
	}
	r.failf("0x%02x is not a type code", code)
	return nil
}

func (r *reader) list() []any {
	// Nested lists can each claim the rest of the message, so room is made for
	// a few items only until they prove to be there.
	const trusted = 256
	n := r.count()
	items := make([]any, 0, min(n, trusted))
	for i := 0; i < n && r.err == nil; i++ {
		items = append(items, r.value())
	}
	return items
}

func (r *reader) entries() *value.Map {
	m := value.NewMap()
	for range r.times() {
		m.Set(r.value(), r.value())
	}
	return m
}

func (r *reader) bulk() int64 {
	bulk := r.int64()
	if bulk < 1 {
		r.failf("a bulk of %d", bulk)
	}
	return bulk
}

func (r *reader) bulkSet() *value.BulkSet {
	set := value.NewBulkSet()
	for range r.times() {
		if item, bulk := r.value(), r.bulk(); r.err == nil {
			set.Add(item, bulk)
		}
	}
	return set
}

func (r *reader) branches(tree *value.Tree) {
	if r.descend() {
		for range r.times() {
			r.branches(tree.Child(r.value()))
		}
	}
	r.depth--
}

// bigInteger reads two's complement. Go and Python write zero as no bytes.
func (r *reader) bigInteger() *big.Int {
	digits := r.take(r.count())
	if len(digits) == 0 || digits[0] < 0x80 {
		return new(big.Int).SetBytes(digits)
	}
	digits = bytes.Clone(digits)
	invert(digits)
	n := new(big.Int).SetBytes(digits)
	return n.Not(n)
}

func (r *reader) decimal() value.Decimal {
	scale := r.int32()
	decimal, err := value.NewDecimal(r.bigInteger(), scale)
	r.fail(err)
	return decimal
}

func (r *reader) char() value.Char {
	char, size := utf8.DecodeRune(r.data[r.at:])
	if char == utf8.RuneError && size < 2 {
		r.failf("a Char is not UTF-8")
	}
	r.take(size)
	return value.Char(char)
}

// instant reads what JanusGraph's applications keep times in, as a time in UTC.
func (r *reader) instant() time.Time {
	const maxSeconds = 31_556_889_000_000_000 // within the years of an OffsetDateTime
	seconds, nanos := r.int64(), time.Duration(r.int32())
	if seconds < -maxSeconds || seconds > maxSeconds || nanos < 0 || nanos >= time.Second {
		r.failf("an Instant names no real date and time")
		return time.Time{}
	}
	return time.Unix(seconds, int64(nanos)).UTC()
}

func (r *reader) offsetDateTime() time.Time {
	const maxYear, maxOffset = 999_999_999, 18 * 3600 // Java's ranges
	year, month, day := int(r.int32()), time.Month(r.byte()), int(r.byte())
	sinceMidnight, offset := time.Duration(r.int64()), int(r.int32())
	if max(offset, -offset) > maxOffset {
		r.failf("an OffsetDateTime is %d seconds from UTC", offset)
		return time.Time{}
	}
	midnight := time.Date(year, month, day, 0, 0, 0, 0, valuebase.Zone(offset))
	if midnight.Month() != month || midnight.Day() != day || max(year, -year) > maxYear ||
		sinceMidnight < 0 || sinceMidnight >= 24*time.Hour {
		r.failf("an OffsetDateTime names no real date and time")
	}
	return midnight.Add(sinceMidnight)
}

// duration evens out the nanoseconds, which Go's driver sends negative for a
// negative duration.
func (r *reader) duration() value.Duration {
	const second = int32(time.Second)
	seconds, nanos := r.int64(), r.int32()
	if nanos <= -second || nanos >= second || nanos < 0 && seconds == math.MinInt64 {
		r.failf("a Duration has %d nanoseconds", nanos)
	}
	if nanos < 0 {
		seconds, nanos = seconds-1, nanos+second
	}
	return value.Duration{Seconds: seconds, Nanos: nanos}
}

func (r *reader) metrics() *value.Metrics {
	return &value.Metrics{
		ID: r.string(), Name: r.string(), Duration: time.Duration(r.int64()),
		Counts: r.entries(), Annotations: r.entries(), Nested: r.metricsList(),
	}
}

func (r *reader) metricsList() []*value.Metrics {
	return listOf[*value.Metrics](r, r.list(), "nested metrics")
}

func (r *reader) instructions() []traversal.Instruction {
	var calls []traversal.Instruction
	for range r.times() {
		calls = append(calls, traversal.Instruction{Name: r.string(), Args: r.list()})
	}
	return calls
}

func (r *reader) predicate() *traversal.P {
	name, operands := r.string(), r.list()
	// Most drivers flatten the list of eq([1, 2]). Go's does not flatten even
	// within's, which NewPredicate then does.
	if len(operands) != 1 && message.TakesOneOperand(name) {
		operands = []any{operands}
	}
	p, err := traversalop.NewPredicate(name, operands...)
	r.fail(err)
	return p
}
