package graphio_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/trellis/trellis"
	"github.com/trellis/trellis/graphio"
	"github.com/trellis/trellis/internal/testkit/textcase"
)

// loadCase is a load as testdata spells it:
//
//	before: a script, if the graph is not to be empty
//	options: LoadOptions, as JSON
//	== name.csv
//	its lines, in which → is a tab and a lone ¶ an empty line
type loadCase struct {
	before  string
	options trellis.LoadOptions
	names   []string
	texts   []string
}

func parseCase(t testing.TB, input string) (c loadCase) {
	for line := range strings.Lines(input + "\n") {
		if name, ok := strings.CutPrefix(line, "== "); ok {
			c.names, c.texts = append(c.names, strings.TrimSpace(name)), append(c.texts, "")
		} else if len(c.texts) > 0 {
			c.texts[len(c.texts)-1] += strings.NewReplacer("→", "\t", "¶\n", "\n").Replace(line)
		} else if script, ok := strings.CutPrefix(line, "before: "); ok {
			c.before += script
		} else {
			decoder := json.NewDecoder(strings.NewReader(strings.TrimPrefix(line, "options: ")))
			decoder.DisallowUnknownFields()
			if err := decoder.Decode(&c.options); err != nil {
				t.Fatalf("%s: %v", line, err)
			}
		}
	}
	return c
}

// outcome loads the files, and returns the notes and the graph, or the error.
// A failure must leave the graph as it was, and a dry run must foretell it all.
func (c loadCase) outcome(t *testing.T) string {
	var files []graphio.File
	for i, name := range c.names {
		files = append(files, fileOf(name, c.texts[i]))
	}
	load := func(dryRun bool) (*trellis.Graph, graphio.Report, error) {
		g, options := newGraph(t), c.options
		state := func() []string {
			return append(describe(t, g, exactly), fmt.Sprint(eval(t, g, "schema.traversal().V().elementMap()")))
		}
		eval(t, g, c.before)
		before := state()
		options.DryRun = dryRun
		report, err := g.Load(t.Context(), files, options)
		if dryRun || err != nil {
			wantSame(t, state(), before)
		}
		return g, report, err
	}
	_, dryReport, dryErr := load(true)
	g, report, err := load(false)
	if foretold, got := fmt.Sprint(dryReport, dryErr), fmt.Sprint(report, err); foretold != got {
		t.Errorf("the dry run gave %s, but the load %s", foretold, got)
	}
	var coded *trellis.Error
	if errors.As(err, &coded) {
		return fmt.Sprintf("error %s: %v", coded.Code, err)
	} else if err != nil {
		t.Fatal(err)
	}
	var notes []string
	for _, note := range report.Notes {
		notes = append(notes, "note: "+note)
	}
	elements := describe(t, g, plainly)
	slices.Sort(elements)
	return strings.Join(append(notes, elements...), "\n")
}

func TestCases(t *testing.T) {
	textcase.Run(t, "testdata/*.txt", func(t *testing.T, input string) string { return parseCase(t, input).outcome(t) })
}
