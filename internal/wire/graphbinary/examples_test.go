package graphbinary

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/testkit/outside"
)

// Each of TinkerPop's examples is read, and written back byte for byte, or else
// refused by the name of its type.
func TestTinkerPopExamples(t *testing.T) {
	files, _ := filepath.Glob(filepath.Join(outside.Path(t, "tinkerpop/graphbinary"), "*.gbin"))
	if len(files) < 60 {
		t.Fatalf("found %d examples", len(files))
	}
	for _, file := range files {
		name := strings.TrimSuffix(filepath.Base(file), "-v1.gbin")
		t.Run(name, func(t *testing.T) {
			want, err := os.ReadFile(file)
			if err != nil {
				t.Fatal(err)
			}
			v, err := Decoder{}.Decode(want)
			if foreign, ok := foreignTypes[want[0]]; ok {
				if !strings.EqualFold(foreign, name) || !fault.Is(err, fault.Unsupported) || !strings.Contains(err.Error(), foreign) {
					t.Fatalf("got %v, want a refusal of %s", err, name)
				}
				return
			}
			if err != nil {
				t.Fatal(err)
			}
			if name == "instant" {
				if at := time.Date(2016, 12, 14, 16, 39, 19, 349e6, time.UTC); v != at {
					t.Errorf("read %v, want %v", v, at)
				}
				return // it is written as an OffsetDateTime
			}
			if name == "binding" {
				want = want[len("\x14\x00\x00\x00\x00\x01x"):] // only its value is kept
			}
			if got, err := (Encoder{}).Append(nil, v); err != nil || !bytes.Equal(got, want) {
				t.Errorf("wrote %q, %v\nwant  %q", got, err, want)
			}
		})
	}
}
