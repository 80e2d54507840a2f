package graphson

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/testkit/outside"
	"github.com/trellis/trellis/internal/wire/graphbinary"
	"github.com/trellis/trellis/internal/wire/message"
)

var foreignExamples = []string{
	"inetaddress", "localdate", "localdatetime", "localtime", "monthday", "offsettime", "period",
	"year", "yearmonth", "zoneddatetime", "zoneoffset",
}

var encoders = map[string]Encoder{
	"v3": {Version: V3}, "v2": {Version: V2},
	"v3-no-types": {Version: V3, Untyped: true}, "v2-no-types": {Version: V2, Untyped: true},
}

func example(t *testing.T, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(outside.Path(t, "tinkerpop/"+name))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// rewrite reads a value or message, and writes it with the encoder.
func rewrite(name string, data []byte, e Encoder) ([]byte, error) {
	switch {
	case strings.HasPrefix(name, "session") || name == "authenticationresponse":
		request, err := Decoder{}.DecodeRequest(data)
		if err != nil {
			return nil, err
		}
		return e.AppendRequest(nil, request)
	case name == "standardresult" || name == "authenticationchallenge":
		response, err := Decoder{}.DecodeResponse(data)
		if err != nil || response.Data == nil {
			written, _ := e.AppendResponse(nil, response, nil)
			return written, err
		}
		var batch message.Batch
		for _, result := range response.Data {
			if err := e.Add(&batch, result); err != nil {
				return nil, err
			}
		}
		return e.AppendResponse(nil, response, &batch)
	}
	v, err := Decoder{}.Decode(data)
	if err != nil {
		return nil, err
	}
	return e.Append(nil, v)
}

// plain reads JSON with another reader than ours, and keeps each number's digits.
func plain(t *testing.T, text []byte) (v any) {
	t.Helper()
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.UseNumber()
	if err := decoder.Decode(&v); err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return v
}

// Each of TinkerPop's examples is read in its typed form and written back the
// same, in its untyped form too, or else refused by the name of its type.
func TestTinkerPopExamples(t *testing.T) {
	for form, encoder := range encoders {
		files, _ := filepath.Glob(filepath.Join(outside.Path(t, "tinkerpop/graphson"), "*-"+form+".json"))
		if len(files) < 10 {
			t.Fatalf("found %d examples of %s", len(files), form)
		}
		for _, file := range files {
			name := strings.TrimSuffix(filepath.Base(file), "-"+form+".json")
			t.Run(name+"-"+form, func(t *testing.T) {
				got, err := rewrite(name, example(t, "graphson/"+name+"-"+form[:2]+".json"), encoder)
				if slices.Contains(foreignExamples, name) {
					if !fault.Is(err, fault.Unsupported) || !strings.Contains(strings.ToLower(err.Error()), name) {
						t.Fatalf("got %v, want a refusal of %s", err, name)
					}
					return
				}
				if err != nil {
					t.Fatal(err)
				}
				want := example(t, "graphson/"+filepath.Base(file))
				if name == "instant" {
					want = []byte(strings.Replace(string(want), typeInstant, typeOffsetDateTime, 1))
				}
				if name == "binding" {
					want = []byte(`{"@type":"g:Int32","@value":1}`) // only its value is kept
				}
				if !reflect.DeepEqual(plain(t, got), plain(t, want)) {
					t.Errorf("wrote %s\nwant %s", got, want)
				}
			})
		}
	}
}

// A round trip would not notice a reader and a writer that are wrong alike.
func TestExamplesMeanWhatTheyDoInGraphBinary(t *testing.T) {
	for name, want := range map[string]string{
		"bigdecimal": "123456789987654321123456789987654321", "biginteger": "123456789987654321123456789987654321",
		"duration": "PT120H", "offsetdatetime": "2007-12-03T10:15:30+01:00", "edge": "e[13][1-develops->10]",
		"path": "path[v[1], v[10], v[11]]", "bulkset": "{marko=1, josh=2}", "char": "x", "short": "100",
		"vertexproperty": "vp[name->marko]", "float": "100.0", "uuid": "41d2e28a-20a4-4ab0-b379-d810dede3786",
	} {
		fromText, textErr := Decoder{}.Decode(example(t, "graphson/"+name+"-v3.json"))
		fromBytes, bytesErr := graphbinary.Decoder{}.Decode(example(t, "graphbinary/"+name+"-v1.gbin"))
		if textErr != nil || bytesErr != nil || !value.Same(fromText, fromBytes) || value.String(fromText) != want {
			t.Errorf("%s: read %v (%v) and %v (%v), want %s", name, fromText, textErr, fromBytes, bytesErr, want)
		}
	}
}
