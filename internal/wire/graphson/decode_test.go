package graphson

import (
	"encoding/json"
	"math/big"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/traversal"
)

var options = &traversal.Strategy{Name: "OptionsStrategy", Config: map[string]any{"a": int32(1)}}

var spellings = map[string]any{
	`[1, 3000000000, 1.0, 1e2, 18446744073709551616]`:                                           []any{int32(1), int64(3e9), 1.0, 100.0, new(big.Int).Lsh(big.NewInt(1), 64)},
	`{"@value": 1, "@type": "g:Int64"}`:                                                         int64(1),
	`{"@type": "g:Int64", "@value": "9007199254740993"}`:                                        int64(9007199254740993),
	`{"@type": "gx:Byte", "@value": 200}`:                                                       int8(-56),
	`{"@type": "g:Int32", "@value": null}`:                                                      nil,
	`{"@type": "Person"}`:                                                                       value.MapOf("@type", "Person"),
	`"\u00e9\ud83d\ude00\n\/"`:                                                                  "é😀\n/",
	`{"@type": "gx:Duration", "@value": "-P1DT0.5S"}`:                                           value.DurationOf(-24*time.Hour - time.Second/2),
	`{"@type": "gx:OffsetDateTime", "@value": "2020-01-02T03:04Z"}`:                             time.Date(2020, 1, 2, 3, 4, 0, 0, time.UTC),
	`{"@type": "g:OptionsStrategy", "@value": {"a": 1}}`:                                        options,
	`{"@type": "g:OptionsStrategy", "@value": {"conf": {"a": 1}}}`:                              options,
	`{"@type": "g:P", "@value": {"predicate": "within", "value": "a"}}`:                         &traversal.P{Name: "within", Args: []any{"a"}},
	`{"@type": "g:Vertex", "@value": {"id": 1}}`:                                                &value.Vertex{ID: int32(1), Label: "vertex"},
	`{"@type": "janusgraph:Geoshape", "@value": {"coordinates": [23, 37.5]}}`:                   &value.Geoshape{Points: []value.LatLon{{Lat: 37.5, Lon: 23}}},
	`{"@type": "g:OptionsStrategy", "@value": {"fqcn": "a.OptionsStrategy", "conf": {"a": 1}}}`: options,
	`{"@type": "g:Bytecode", "@value": {"source": [["CardinalityValueTraversal", {"@type": "g:Cardinality", "@value": "set"}, 1]]}}`: traversal.CardinalityValue{
		Cardinality: traversal.Set, Value: int32(1),
	},
}

func TestDriversOwnSpellings(t *testing.T) {
	for text, want := range spellings {
		if got, err := (Decoder{}).Decode([]byte(text)); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %#v, %v; want %#v", text, got, err, want)
		}
	}
}

func TestGraphSON1(t *testing.T) {
	text := `{"@class": "java.util.HashMap", "id": ["java.lang.Long", 1], "tags": ["java.util.HashSet", ["a", "a"]],
		"weights": ["java.util.ArrayList", [["java.lang.Float", 0.5], 2]], "pair": ["a", "b"]}`
	want := value.MapOf("id", int64(1), "tags", value.NewSet("a"), "weights", []any{float32(0.5), int32(2)}, "pair", []any{"a", "b"})
	if got, err := (Decoder{JavaClasses: true}).Decode([]byte(text)); err != nil || !value.Same(got, want) {
		t.Errorf("got %v, %v; want %v", got, err, want)
	}
}

func TestBadInputIsRefused(t *testing.T) {
	for text, says := range map[string]string{
		``: "the text ends", `[1,]`: "expected a value", `{"a" 1}`: "expected ':'", `[1] 2`: "byte 4", `01`: "expected the end",
		`"\ud83d"`: "surrogate", `"\x"`: "an escape", "\"\xff\"": "UTF-8", `1e999`: "not a g:Double",
		`{"@type": "g:Int32", "@value": 3000000000}`:                       "not a g:Int32",
		`{"@type": "g:Int32", "@value": 1.5}`:                              "not a g:Int32",
		`{"@type": "g:Map", "@value": [1]}`:                                "odd number",
		`{"@type": "g:List", "@value": 1}`:                                 "cannot be of type Integer",
		`{"@type": "g:T", "@value": "colour"}`:                             "T.colour",
		`{"@type": "acme:Money", "@value": 1}`:                             "acme:Money",
		`{"@type": "g:Bytecode", "@value": {"step": [[]]}}`:                "empty",
		`{"@type": "gx:OffsetDateTime", "@value": "2023-02-30T00:00:00Z"}`: "not a gx:OffsetDateTime",
		strings.Repeat("[", 1<<20):                                         "nest more than 1000",
	} {
		if _, err := (Decoder{}).Decode([]byte(text)); err == nil || fault.Is(err, fault.Internal) || !strings.Contains(err.Error(), says) {
			t.Errorf("%.80s: got %v, want %q", text, err, says)
		}
	}
}

func TestAnUnreadableRequestKeepsItsID(t *testing.T) {
	const id = "cb682578-9d92-4499-9ebc-5c6aa73c5397"
	for _, text := range []string{
		`{"requestId": "` + id + `", "op": "eval", "args": {"gremlin": "g.V(`,
		`{"args": {"x": {"@type": "gx:Year", "@value": "}\""}}, "op": "eval", "requestId": {"@type": "g:UUID", "@value": "` + id + `"}}`,
		`{"args": ` + strings.Repeat("[", 9000) + strings.Repeat("]", 9000) + `, "requestId": "` + id + `"}`,
	} {
		if request, err := (Decoder{}).DecodeRequest([]byte(text)); err == nil || request.ID.UUID.String() != id {
			t.Errorf("%.80s: got the id %v, and %v", text, request.ID, err)
		}
	}
}

func TestAVertexKeepsTheValuesOfAKeyTogether(t *testing.T) {
	vertex := &value.Vertex{ID: "v", Label: "l", Properties: []*value.VertexProperty{{Key: "a", Value: "1"}, {Key: "b", Value: "2"}, {Key: "a", Value: "3"}}}
	want := `{"id":"v","label":"l","type":"vertex","properties":{"a":[{"id":null,"value":"1"},{"id":null,"value":"3"}],"b":[{"id":null,"value":"2"}]}}`
	if got, err := (Encoder{Untyped: true}).Append(nil, vertex); err != nil || string(got) != want {
		t.Errorf("got %s, %v", got, err)
	}
}

func TestANegativeDurationHasOneSign(t *testing.T) {
	if got, _ := (Encoder{Untyped: true}).Append(nil, value.DurationOf(-90500*time.Millisecond)); string(got) != `"-PT1M30.5S"` {
		t.Errorf("got %s", got)
	}
}

// Whatever is read without an error is JSON, and can be written as JSON.
func FuzzDecode(f *testing.F) {
	for text := range spellings {
		f.Add([]byte(text))
	}
	f.Add([]byte(`{"requestId":"cb682578-9d92-4499-9ebc-5c6aa73c5397","op":"eval","args":{"@type":"g:Map","@value":["gremlin","1"]}}`))
	f.Add([]byte(`["java.util.HashSet",[{"@type":"g:Tree","@value":[{"key":{"@type":"g:Edge","@value":{}},"value":{"@type":"g:Tree","@value":[]}}]}]]`))
	f.Fuzz(func(t *testing.T, text []byte) {
		decoder := Decoder{MaxDepth: 20, JavaClasses: len(text)%2 == 0}
		_, _ = decoder.DecodeRequest(text)
		_, _ = decoder.DecodeResponse(text)
		v, err := decoder.Decode(text)
		if err != nil {
			if fault.Is(err, fault.Internal) {
				t.Fatalf("an error without a code: %v", err)
			}
			return
		}
		if written, err := (Encoder{}).Append(nil, v); err != nil || !json.Valid(text) || !json.Valid(written) {
			t.Fatalf("read %q and wrote %q, %v", text, written, err)
		}
	})
}
