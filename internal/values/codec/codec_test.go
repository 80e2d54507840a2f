package codec

import (
	"bytes"
	"encoding/hex"
	"math"
	"math/big"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"
	"pgregory.net/rapid"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/testkit/valuegen"
	"github.com/trellis/trellis/internal/values/valuebase"
	"github.com/trellis/trellis/internal/values/valueop"
)

// These bytes are in users' files. A change here needs a new format version.
func TestFormatIsPinned(t *testing.T) {
	decimal, _ := value.ParseDecimal("1.50")
	point, _ := value.GeoshapeOf(1, 2)
	bulks, tree := value.NewBulkSet(), value.NewTree()
	bulks.Add(true, 2)
	tree.Child(nil)
	for _, c := range []struct {
		v           any
		stored, key string
	}{
		{nil, "00", "10"},
		{false, "01", "11 00"},
		{int8(1), "03 01", "12 bff0000000000000 01"},
		{int16(1), "04 0001", "12 bff0000000000000 01"},
		{int32(1), "41", "12 bff0000000000000 01"},
		{int64(1), "61", "12 bff0000000000000 01"},
		{int32(128), "09 0080", "12 c060000000000000 01"},
		{int64(-1), "0c ff", "12 400fffffffffffff 01"},
		{float32(1), "05 3f800000", "12 bff0000000000000 01"},
		{1.5, "06 3ff8000000000000", "12 bff8000000000000 01"},
		{decimal, "23 03 04 00 96", "12 bff8000000000000 01"},
		{big.NewInt(-1), "22 02 01 01", "12 400fffffffffffff 01"},
		{value.Date(1000), "14 00000000000003e8", "13 8000000000000001 00000000 80000000"},
		{value.Timestamp(1000), "15 00000000000003e8", "13 8000000000000001 00000000 80000000"},
		{time.Unix(1, 2).In(valuebase.Zone(60)), "24 03 02 04 78", "13 8000000000000001 00000002 8000003c"},
		{"a\x00😀", "86 61 00 f09f9880", "14 61 00ff ee9f9880 0001"},
		{uuid.UUID{15: 1}, "07 0000000000000000 0000000000000001", "15 8000000000000000 8000000000000001"},
		{&value.Path{Objects: []any{nil}, Labels: [][]string{{"a"}}}, "2a 05 00 25028161", "1a 02 10 01"},
		{value.NewSet(true, nil), "26 02 02 00", "1b 02 10 02 1101 01"},
		{bulks, "29 02 02 62", "1b 02 1101 02 1101 01"},
		{[]any{true, nil}, "25 02 02 00", "1c 02 1101 02 10 01"},
		{value.MapOf(true, nil), "27 02 02 00", "1d 02 1e 02 1101 02 10 01 01"},
		{tree, "2b 03 00 2b00", "1d 02 1e 02 10 02 1d01 01 01"},
		{value.Entry{}, "28 02 00 00", "1e 02 10 02 10 01"},
		{value.Char('a'), "16 00000061", "1f 80000061"},
		{[]byte{0xf0}, "21 01 f0", "20 f0 0001"},
		{value.Duration{Seconds: 1, Nanos: 2}, "17 0000000000000001 00000002", "21 8000000000000001 00000002"},
		{point, "2c 13 40 063ff0000000000000 064000000000000000", "22"},
	} {
		stored, err := Append(nil, c.v)
		key, _ := AppendKey(nil, c.v)
		if err != nil || hex.EncodeToString(stored) != strings.ReplaceAll(c.stored, " ", "") ||
			hex.EncodeToString(key) != strings.ReplaceAll(c.key, " ", "") {
			t.Errorf("%s %v: stored as %x with key %x, %v", value.TypeName(c.v), c.v, stored, key, err)
		}
	}
	if stored, _ := Append(nil, strings.Repeat("a", 128)); !bytes.HasPrefix(stored, []byte{0x20, 0x80, 0x01, 'a'}) {
		t.Errorf("long text is stored as %x", stored)
	}
}

func TestValuesComeBackAsTheyWere(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		v := valuegen.Storable(t)
		stored, err := Append([]byte("<"), v)
		if err != nil {
			t.Fatal(err)
		}
		stored = append(stored[1:], '>')
		checkReaders(t, stored, v)
		got, rest, err := Decode(stored)
		skipped, _ := Skip(stored)
		if err != nil || string(rest) != ">" || string(skipped) != ">" {
			t.Fatalf("%v: left %q and %q, %v", v, rest, skipped, err)
		}
		clear(stored)
		if !value.Same(got, v) || value.String(got) != value.String(v) {
			t.Fatalf("%#v came back as %#v", v, got)
		}
	})
}

func checkReaders(t *rapid.T, stored []byte, v any) {
	number := valueop.NumberTypeOf(v)
	if n, ok := Int(stored); ok != (number >= valueop.Byte && number <= valueop.Long) || ok && !value.Equal(n, v) {
		t.Fatalf("Int of %v is %v, %v", v, n, ok)
	}
	if f, ok := Float(stored); ok != (number == valueop.Float || number == valueop.Double) || ok && value.Order(f, v) != 0 {
		t.Fatalf("Float of %v is %v, %v", v, f, ok)
	}
	if text, ok := Text(stored); ok != (valueop.FamilyOf(v) == valuebase.StringFamily) || ok && string(text) != v {
		t.Fatalf("Text of %v is %q, %v", v, text, ok)
	}
}

func TestDamageIsReported(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		stored, _ := Append(nil, valuegen.Storable(t))
		at := rapid.IntRange(0, len(stored)-1).Draw(t, "at")
		if v, _, err := Decode(stored[:at]); !fault.Is(err, fault.Corrupt) {
			t.Fatalf("a cut value read as %v, %v", v, err)
		}
		for c := range 256 {
			stored[at] = byte(c)
			if _, _, err := Decode(stored); err != nil && !fault.Is(err, fault.Corrupt) {
				t.Fatal(err)
			}
		}
	})
}

func nest(v any, depth int) any {
	for range depth {
		v = []any{v}
	}
	return v
}

func TestWhatCannotBeStored(t *testing.T) {
	for want, v := range map[string]any{
		"of type Vertex": value.MapOf("a", &value.Vertex{}), "of type Class": value.Class("x"), "nest": nest(nil, valuebase.MaxDepth+1),
	} {
		if dst, err := Append([]byte("kept"), v); err == nil || !strings.Contains(err.Error(), want) || string(dst) != "kept" {
			t.Errorf("got %q, %v, want an error with %q", dst, err, want)
		}
	}
	deepest, _ := Append(nil, nest(nil, valuebase.MaxDepth))
	if _, _, err := Decode(deepest); err != nil {
		t.Errorf("the deepest value that can be stored cannot be read: %v", err)
	}
}

func TestKeysAgreeWithValues(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		first := valuegen.Storable(t)
		values := []any{first, nest(first, 120)}
		for range 4 {
			similar := valuegen.Similar(t, first)
			values = append(values, similar, nest(similar, 120), valuegen.Scalar(t), []any{valuegen.Number(t), valuegen.Number(t)})
		}
		for _, a := range values {
			for _, b := range values {
				checkKeys(t, a, b)
			}
		}
	})
}

func checkKeys(t *rapid.T, a, b any) {
	x, exact := AppendKey(nil, a)
	y, _ := AppendKey([]byte("before"), b)
	y = y[len("before"):]
	order := bytes.Compare(x, y)
	low, high := KeyFamily(a)
	inFamily := bytes.Compare(low, y) <= 0 && bytes.Compare(y, high) < 0
	_, comparable := value.Compare(a, b)
	for problem, found := range map[string]bool{
		"too long":                    len(x) > MaxKeyLength,
		"equal values, other keys":    value.Equal(a, b) && order != 0,
		"exact key, other values":     exact && order == 0 && !value.Equal(a, b),
		"against the order":           order != 0 && order != value.Order(a, b),
		"a prefix":                    order != 0 && bytes.HasPrefix(x, y),
		"outside the family":          comparable && !inFamily,
		"in the family, incomparable": inFamily && !comparable && valueop.FamilyOf(a) <= valuebase.UUIDFamily,
	} {
		if found {
			t.Fatalf("%s: %v has %x, and %v has %x", problem, a, x, b, y)
		}
	}
}

func TestPrefixFindsEveryString(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		prefix := valuegen.Text(t)
		for _, text := range []string{prefix + valuegen.Text(t), valuegen.Text(t)} {
			key, exact := AppendKey(nil, text)
			found, want := bytes.HasPrefix(key, AppendKeyPrefix(nil, prefix)), strings.HasPrefix(text, prefix)
			if want && !found || exact && found && !want {
				t.Fatalf("%q with prefix %q: found %v", text, prefix, found)
			}
		}
	})
}

func TestKeyOfAHugeBulkIsCut(t *testing.T) {
	set := value.NewBulkSet()
	set.Add(nil, math.MaxInt64)
	if key, exact := AppendKey(nil, set); exact || len(key) > MaxKeyLength {
		t.Errorf("got %d bytes, exact %v", len(key), exact)
	}
}

func BenchmarkSkipAndRead(b *testing.B) {
	name, _ := Append(nil, "marko")
	age, _ := Append(nil, int32(290))
	record := slices.Concat(name, age)
	for b.Loop() {
		rest, _ := Skip(record)
		Int(rest)
	}
}
