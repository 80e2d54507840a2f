package bolt

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/trellis/trellis/internal/store"
)

// Stretches of ascending writes in several spaces, with reads between them, end
// as a plain map does.
func TestLargeUpdatesAgreeWithAModel(t *testing.T) {
	s := open(t, newPath(t), tiny())
	model := map[string]string{}
	keyOf := func(t *rapid.T) (space byte, number int) {
		return rapid.ByteRange('a', 'c').Draw(t, "space"), rapid.IntRange(0, 400).Draw(t, "number")
	}
	compare := func(t *rapid.T, r store.Reader, span store.Span) {
		var got, want []string
		err := r.Scan(span, func(key, value []byte) bool {
			_, _ = r.Get([]byte("c0200")) // a nested read may move a run
			got = append(got, string(key)+"="+string(value))
			return true
		})
		for _, key := range slices.Sorted(maps.Keys(model)) {
			if key >= string(span.Start) && (span.End == nil || key < string(span.End)) {
				want = append(want, key+"="+model[key])
			}
		}
		if err != nil || !slices.Equal(got, want) {
			t.Fatalf("the span %q holds %q, %v; want %q", span.Start, got, err, want)
		}
	}
	rapid.Check(t, func(t *rapid.T) {
		type stretch struct {
			space              byte
			first, count, size int
			read               bool
		}
		stretches := rapid.SliceOfN(rapid.Custom(func(t *rapid.T) stretch {
			space, first := keyOf(t)
			return stretch{space, first, rapid.IntRange(1, 150).Draw(t, "count"), rapid.IntRange(-1, 9).Draw(t, "size"), rapid.Bool().Draw(t, "read")}
		}), 3, 9).Draw(t, "stretches")
		err := s.Update(func(w store.Writer) error {
			for _, st := range stretches {
				for i := range st.count {
					if key := fmt.Sprintf("%c%04d", st.space, st.first+i); st.size < 0 {
						w.Delete([]byte(key))
						delete(model, key)
					} else {
						model[key] = strings.Repeat("v", st.size)
						w.Put([]byte(key), []byte(model[key]))
					}
				}
				if st.read {
					compare(t, w, store.Prefix(fmt.Appendf(nil, "%c0%d", 'a'+st.count%3, st.first%5)))
				}
			}
			return nil
		})
		if err != nil {
			t.Fatal(err)
		}
		view, err := s.Snapshot()
		if err != nil {
			t.Fatal(err)
		}
		defer view.Close()
		compare(t, view, store.Span{})
	})
}
