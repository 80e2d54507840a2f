package graphio_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/trellis/trellis"
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/graphio"
	"github.com/trellis/trellis/internal/values/valueop"
	"github.com/trellis/trellis/internal/wire/graphson"
)

// tester is a test, a benchmark or a property.
type tester interface {
	Helper()
	Cleanup(func())
	Context() context.Context
	Fatal(...any)
	Fatalf(string, ...any)
	Errorf(string, ...any)
}

var _ tester = (*testing.T)(nil)

func newGraph(t tester) *trellis.Graph {
	g, err := trellis.Open("", &trellis.Options{Memory: true})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := errors.Join(g.Check(context.Background(), func(problem string) { t.Errorf("%s", problem) }), g.Close()); err != nil {
			t.Errorf("%v", err)
		}
	})
	return g
}

func fileOf(name, content string) graphio.File {
	return graphio.File{Name: name, Size: int64(len(content)), Open: func() (io.ReadCloser, error) {
		return io.NopCloser(strings.NewReader(content)), nil
	}}
}

func eval(t tester, g *trellis.Graph, script string) []any {
	t.Helper()
	results, err := g.Eval(t.Context(), script, nil)
	if err != nil {
		t.Fatalf("%s: %v", script, err)
	}
	return results
}

func wantResults(t tester, g *trellis.Graph, script, want string) {
	t.Helper()
	var texts []string
	for _, result := range eval(t, g, script) {
		texts = append(texts, value.String(result))
	}
	if got := strings.Join(texts, " "); got != want {
		t.Errorf("%s\n got %s\nwant %s", script, got, want)
	}
}

func wantError(t tester, err error, code string, phrases ...string) {
	t.Helper()
	var coded *trellis.Error
	if !errors.As(err, &coded) || string(coded.Code) != code {
		t.Fatalf("got %#v, want the code %s", err, code)
	}
	for _, phrase := range phrases {
		if !strings.Contains(err.Error(), phrase) {
			t.Errorf("%q lacks %q", err, phrase)
		}
	}
}

// fidelity says how much of a graph a description shows.
type fidelity int

const (
	// plainly shows ids as text, and not those of properties.
	plainly fidelity = iota
	exactly
)

// describe returns a line for each element, which shows the types of its values.
func describe(t tester, g *trellis.Graph, f fidelity) []string {
	id := func(id any) string {
		if f == exactly {
			return typed(id)
		}
		return value.String(id)
	}
	var lines []string
	for _, element := range append(eval(t, g, "g.V()"), eval(t, g, "g.E()")...) {
		switch e := element.(type) {
		case *value.Vertex:
			line := fmt.Sprintf("v %s %q", id(e.ID), e.Label)
			properties := slices.Clone(e.Properties)
			slices.SortStableFunc(properties, func(a, b *value.VertexProperty) int { return strings.Compare(a.Key, b.Key) })
			for _, p := range properties {
				if line += fmt.Sprintf(" %q=%s", p.Key, typed(p.Value)); f == exactly {
					line += "#" + id(p.ID)
				}
				if len(p.Properties) > 0 {
					line += "{" + describeProperties(p.Properties) + " }"
				}
			}
			lines = append(lines, line)
		case *value.Edge:
			lines = append(lines, fmt.Sprintf("e %s %s-%q->%s%s", id(e.ID), id(e.Out.ID), e.Label, id(e.In.ID), describeProperties(e.Properties)))
		}
	}
	return lines
}

func describeProperties(properties []*value.Property) string {
	var texts []string
	for _, p := range properties {
		texts = append(texts, fmt.Sprintf(" %q=%s", p.Key, typed(p.Value)))
	}
	slices.Sort(texts)
	return strings.Join(texts, "")
}

func typed(v any) string {
	if date, ok := value.Time(v); ok {
		return "Date(" + valueop.FormatDate(date) + ")"
	}
	switch v.(type) {
	case string:
		return fmt.Sprintf("%q", v)
	case []any, []byte, *value.Set, *value.Map:
		text, _ := graphson.Encoder{}.Append(nil, v)
		return string(text)
	}
	return value.TypeName(v) + "(" + value.String(v) + ")"
}

func wantSame(t tester, got, want []string) {
	t.Helper()
	slices.Sort(got)
	slices.Sort(want)
	for i := range min(len(got), len(want)) {
		if got[i] != want[i] {
			t.Fatalf("the graphs differ:\n got %s\nwant %s", got[i], want[i])
		}
	}
	if len(got) != len(want) {
		t.Fatalf("got %d elements, want %d", len(got), len(want))
	}
}

func export(t tester, g *trellis.Graph, name string, options graphio.ExportOptions) (names []string, contents []*bytes.Buffer, _ graphio.Report, _ error) {
	report, err := g.Export(t.Context(), name, func(name string) (io.Writer, error) {
		names, contents = append(names, name), append(contents, new(bytes.Buffer))
		return contents[len(contents)-1], nil
	}, options)
	return names, contents, report, err
}

func exportedFiles(t tester, g *trellis.Graph, name string) []graphio.File {
	t.Helper()
	names, contents, _, err := export(t, g, name, graphio.ExportOptions{})
	if err != nil {
		t.Fatalf("%s: %v", name, err)
	}
	var files []graphio.File
	for i := range names {
		files = append(files, fileOf(names[i], contents[i].String()))
	}
	return files
}

func wantRoundTrip(t tester, g *trellis.Graph, name string) {
	t.Helper()
	loaded := newGraph(t)
	eval(t, loaded, "g.call('schema.configure', [nullProperties: true])")
	if _, err := loaded.Load(t.Context(), exportedFiles(t, g, name), trellis.LoadOptions{}); err != nil {
		t.Fatal(err)
	}
	f := plainly
	if strings.Contains(name, ".json") {
		f = exactly
	}
	wantSame(t, describe(t, loaded, f), describe(t, g, f))
}
