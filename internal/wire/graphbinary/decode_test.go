package graphbinary

import (
	"math/big"
	"reflect"
	"runtime"
	"strings"
	"testing"

	"github.com/google/uuid"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/lang/invoke"
	"github.com/trellis/trellis/internal/wire/message"
	"github.com/trellis/trellis/traversal"
)

const (
	one      = "\x00\x00\x00\x01"
	two      = "\x00\x00\x00\x02"
	none     = "\x00\x00\x00\x00"
	intOne   = "\x01\x00" + one
	intTwo   = "\x01\x00" + two
	listHead = "\x09\x00"
)

func bare(text string) string { return "\x00\x00\x00" + string(rune(len(text))) + text }

func TestDriversOwnSpellings(t *testing.T) {
	oneTwo := []any{int32(1), int32(2)}
	without := &traversal.Bytecode{Source: []traversal.Instruction{{Name: "withoutStrategies", Args: []any{&traversal.Strategy{Name: "CountStrategy"}}}}}
	cases := map[string]struct {
		data string
		want any
	}{
		"zero without digits":  {"\x23\x00" + none, new(big.Int).SetBytes(nil)},
		"a padded positive":    {"\x23\x00" + two + "\x00\x05", big.NewInt(5)},
		"a typed null":         {"\x01\x01", nil},
		"a flattened eq":       {"\x1e\x00" + bare("eq") + two + intOne + intTwo, &traversal.P{Name: "eq", Args: []any{oneTwo}}},
		"within of a Go slice": {"\x1e\x00" + bare("within") + one + listHead + two + intOne + intTwo, &traversal.P{Name: "within", Args: oneTwo}},
		"a nested binding":     {listHead + one + "\x14\x00" + bare("x") + intOne, []any{int32(1)}},
		"Order.incr":           {"\x1a\x00\x03\x00" + bare("incr"), traversal.Asc},
		"negative nanoseconds": {"\x81\x00" + none + none + "\xff\xff\xff\xff", value.Duration{Seconds: -1, Nanos: 999_999_999}},
		"a strategy as a class": {
			"\x15\x00" + none + two + bare("withStrategies") + none + bare("withoutStrategies") + one + "\x06\x00" + bare("a.b.CountStrategy"), without,
		},
	}
	for name, c := range cases {
		if got, err := (Decoder{}).Decode([]byte(c.data)); err != nil || !reflect.DeepEqual(got, c.want) {
			t.Errorf("%s: got %#v, %v; want %#v", name, got, err, c.want)
		}
	}
}

func TestBadInputIsRefused(t *testing.T) {
	cases := map[string]struct {
		data string
		code fault.Code
		says string
	}{
		"nothing":           {"", fault.Input, "ends"},
		"a lying length":    {"\x03\x00\x7f\xff\xff\xffabc", fault.Input, "a length of 2147483647"},
		"a negative length": {listHead + "\xff\xff\xff\xff", fault.Input, "a length of -1"},
		"an unknown code":   {"\x77\x00", fault.Input, "0x77"},
		"bytes left over":   {intOne + "x", fault.Input, "1 bytes follow"},
		"not UTF-8":         {"\x03\x00" + one + "\xff", fault.Input, "UTF-8"},
		"30 February":       {"\x88\x00\x00\x00\x07\xe8\x02\x1e" + none + none + none, fault.Input, "no real date"},
		"an unknown token":  {"\x20\x00\x03\x00" + bare("colour"), fault.Input, "T.colour"},
		"a custom type":     {"\x00" + bare("acme.Money"), fault.Unsupported, "acme.Money"},
		"deep lists":        {strings.Repeat(listHead+one, 100_000), fault.LimitDepth, "1000"},
		"deep trees":        {"\x2b\x00" + strings.Repeat(one+intOne, 100_000), fault.LimitDepth, "1000"},
	}
	for name, c := range cases {
		if _, err := (Decoder{}).Decode([]byte(c.data)); !fault.Is(err, c.code) || !strings.Contains(err.Error(), c.says) {
			t.Errorf("%s: got %v, want %s with %q", name, err, c.code, c.says)
		}
	}
}

func TestLengthsThatLieCostLittleMemory(t *testing.T) {
	// Each of 900 nested lists claims the million bytes that follow.
	data := []byte(strings.Repeat(listHead+"\x00\x0f\x00\x00", 900) + strings.Repeat("\x77", 1<<20))
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	_, err := Decoder{}.Decode(data)
	runtime.ReadMemStats(&after)
	if allocated := after.TotalAlloc - before.TotalAlloc; err == nil || allocated > 16<<20 {
		t.Errorf("allocated %d bytes, and gave %v", allocated, err)
	}
}

func sampleRequest(t testing.TB) (*message.Request, []byte) {
	code, err := traversal.Anon.V().Has("age", &traversal.P{Name: "gt", Args: []any{int32(30)}}).Out("knows").Bytecode()
	if err != nil {
		t.Fatal(err)
	}
	request := &message.Request{
		ID: uuid.NullUUID{UUID: uuid.New(), Valid: true}, Op: "bytecode", Processor: "traversal",
		Args: value.MapOf("gremlin", code, "aliases", value.MapOf("g", "g")),
	}
	data, err := Encoder{}.AppendRequest(nil, request)
	if err != nil {
		t.Fatal(err)
	}
	return request, data
}

func TestACutRequestKeepsItsID(t *testing.T) {
	request, data := sampleRequest(t)
	for size := range len(data) {
		got, err := Decoder{}.DecodeRequest(data[:size])
		if err == nil || got.ID.Valid != (size >= 17) || got.ID.Valid && got.ID != request.ID {
			t.Fatalf("%d bytes gave the id %v and %v", size, got.ID, err)
		}
	}
}

// Whatever is read without an error can be written, and read again.
func FuzzDecode(f *testing.F) {
	_, request := sampleRequest(f)
	f.Add(request)
	point, _ := value.GeoshapeOf(1, 2)
	vertex := &value.Vertex{ID: "v", Properties: []*value.VertexProperty{{Key: "k", Properties: []*value.Property{{Key: "m"}}}}}
	edge := &value.Edge{ID: "e", Out: vertex, In: vertex}
	for _, v := range []any{
		value.MapOf(vertex, edge, value.Char('x'), big.NewInt(-300)), value.NewSet(point, value.Decimal{}, traversal.Out),
		&value.Graph{Vertices: []*value.Vertex{vertex}, Edges: []*value.Edge{edge}}, &value.Path{Objects: []any{vertex}},
		&value.TraversalMetrics{Metrics: []*value.Metrics{{}}}, value.NewTree(), value.NewBulkSet(),
		value.NewSet(message.Traverser{Value: []any{}, Bulk: 1}, message.Traverser{Value: []any{}, Bulk: 1}, invoke.Lambda{}),
	} {
		data, _ := Encoder{}.Append(nil, v)
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		_, _ = Decoder{}.DecodeRequest(data)
		_, _ = Decoder{}.DecodeResponse(data)
		v, err := Decoder{MaxDepth: 50}.Decode(data)
		if err != nil {
			if fault.Is(err, fault.Internal) {
				t.Fatalf("an error without a code: %v", err)
			}
			return
		}
		written, err := Encoder{}.Append(nil, v)
		if err == nil {
			_, err = Decoder{}.Decode(written)
		}
		if err != nil {
			t.Fatal(err)
		}
	})
}

func BenchmarkDecodeRequest(b *testing.B) {
	_, data := sampleRequest(b)
	for b.Loop() {
		if _, err := (Decoder{}).DecodeRequest(data); err != nil {
			b.Fatal(err)
		}
	}
}
