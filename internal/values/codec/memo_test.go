package codec

import (
	"bytes"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/testkit/valuegen"
)

func TestMemoDecodesAsDecodeDoes(t *testing.T) {
	memo := Memo{calls: memoAfter} // shared, so that its slots are fought over
	rapid.Check(t, func(t *rapid.T) {
		v := valuegen.Storable(t)
		after := rapid.SliceOfN(rapid.Byte(), 0, 9).Draw(t, "after")
		for _, v := range []any{v, valuegen.Similar(t, v), v} {
			stored, err := Append(nil, v)
			if err != nil {
				t.Fatal(err)
			}
			got, rest, err := memo.Decode(slices.Clip(append(stored, after...)))
			if err != nil || !value.Same(got, v) || !bytes.Equal(rest, after) {
				t.Fatalf("%s %v came back as %s %v and %x, %v", value.TypeName(v), v, value.TypeName(got), got, rest, err)
			}
		}
	})
}
