package geo

import (
	"testing"

	"github.com/trellis/trellis/internal/fault"
)

var wellKnownTexts = []string{
	"POINT (1.5 -2)", "ENVELOPE (170, -170, 5, -5)", "LINESTRING (1 2, 3 4)", "POLYGON ((0 0, 3 0, 3 4, 0 0))",
	"MULTIPOINT ((1 2), (3 4))", "MULTILINESTRING ((1 2, 3 4), (5 6, 7 8))", "BUFFER (POINT (1 2), 0.5)",
	"MULTIPOLYGON (((0 0, 3 0, 3 4, 0 0)), ((5 5, 6 5, 6 7, 5 5)))",
	"GEOMETRYCOLLECTION (POINT (1 2), GEOMETRYCOLLECTION (ENVELOPE (1, 3, 4, 2), LINESTRING (5 6, 7 8)))",
}

func TestWKTReadsBack(t *testing.T) {
	for _, text := range wellKnownTexts {
		if shape, err := ParseWKT(text); err != nil || shape.String() != text {
			t.Errorf("%s gives %v, %v", text, shape, err)
		}
	}
}

func TestBadWKTIsRefused(t *testing.T) {
	for _, text := range []string{
		"", "POINT", "POINT EMPTY", "POINT (1)", "POINT (1 2 3)", "POINT (1 91)", "POINT (1 2) x", "ENVELOPE (1, 2, 3)", "LINESTRING (1 2)",
		"POLYGON ((0 0, 3 0, 3 4))", "BUFFER (POINT (1 2), -1)", "GEOMETRYCOLLECTION ()", "MULTIPOLYGON EMPTY",
	} {
		if shape, err := ParseWKT(text); !fault.Is(err, fault.Argument) {
			t.Errorf("%q gives %v, %v", text, shape, err)
		}
	}
}

func FuzzParseWKT(f *testing.F) {
	for _, text := range wellKnownTexts {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		shape, err := ParseWKT(text)
		if err != nil {
			return
		}
		if again, err := ParseWKT(shape.String()); err != nil || again.Kind != shape.Kind {
			t.Errorf("%q gives %v, which gives %v, %v", text, shape, again, err)
		}
	})
}
