package syntax

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/testkit/outside"
	"github.com/trellis/trellis/internal/testkit/textcase"
)

func parseCases(language Language) func(*testing.T, string) string {
	return func(t *testing.T, input string) string {
		script, err := Parse(t.Context(), input, Options{Language: language})
		if err != nil {
			checkPlaced(t, err)
			return fmt.Sprintf("error %s: %v", fault.From(err).Code, err)
		}
		return showAll(reflect.ValueOf(script.Body.Statements), "\n")
	}
}

func checkPlaced(t *testing.T, err error) {
	var coded *fault.Error
	if !errors.As(err, &coded) || coded.Line < 1 || coded.Column < 1 ||
		!strings.HasSuffix(coded.Message, fmt.Sprintf("(line %d, column %d)", coded.Line, coded.Column)) {
		t.Errorf("%#v lacks its place", err)
	}
}

func TestGroovy(t *testing.T) { textcase.Run(t, "testdata/groovy_*.txt", parseCases(Groovy)) }

func TestGremlinLang(t *testing.T) {
	textcase.Run(t, "testdata/gremlin_lang.txt", parseCases(GremlinLang))
}

func TestParsingStopsAtAnyTokenOnceCanceled(t *testing.T) {
	const text = `import a.b; def f(int x = 1) { for (i in 1..<x) { try { y = [k: "${i}a$x"] } catch (e) { break } } }
		if (!f(2) && x ==~ /a/) g.V().has('k', -1.5d).map { a, b -> (long) a[0] ?: new Date() } else assert x : 'no'`
	if _, err := Parse(t.Context(), text, Options{}); err != nil {
		t.Fatal(err)
	}
	canceled, cancel := context.WithCancel(t.Context())
	cancel()
	for early := range len(text) {
		padded := strings.Repeat(";", tokensPerCheck-early) + text + strings.Repeat(";", tokensPerCheck)
		if _, err := Parse(canceled, padded, Options{}); !fault.Is(err, fault.Canceled) {
			t.Errorf("canceled %d tokens into the text: %v", early, err)
		}
	}
}

func TestLengthIsNotDepth(t *testing.T) {
	const n = 15_000
	for name, text := range map[string]string{
		"chain":      "g" + strings.Repeat(".addV('a').property('k', 1)", n),
		"sum":        "1" + strings.Repeat(" + 2 * 3", n),
		"else if":    "if (a) 1" + strings.Repeat(" else if (b) 2", n),
		"statements": strings.Repeat("x = 1\n", n),
		"list":       "[" + strings.Repeat("1, ", n) + "]",
	} {
		if _, err := Parse(t.Context(), text, Options{MaxDepth: 5}); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestNestingIsLimited(t *testing.T) {
	for _, opening := range []string{"(", "[", "{", "not(", "-", "!", "(int) ", "x = ", "a ? b : ", `"${`, "if (a) ", "while (a) {", "try {", "f(x -> ", "[a:", "x["} {
		_, err := Parse(t.Context(), strings.Repeat(opening, 100_000), Options{})
		if !fault.Is(err, fault.LimitDepth) {
			t.Errorf("%q, repeated: %v", opening, err)
		}
	}
}

var (
	docString = regexp.MustCompile(`(?s)(?:the traversal of|the graph initializer of)\s*"""(.*?)"""`)
	countLine = regexp.MustCompile(`(?m)^\s*And the graph should return \d+ for count of "(.*)"\s*$`)
)

func TestEveryConformanceTraversalParses(t *testing.T) {
	var texts []string
	err := filepath.WalkDir(outside.Path(t, "tinkerpop/features"), func(path string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(path) != ".feature" {
			return err
		}
		data, err := os.ReadFile(path)
		for _, match := range docString.FindAllSubmatch(data, -1) {
			texts = append(texts, string(match[1]))
		}
		for _, match := range countLine.FindAllSubmatch(data, -1) {
			texts = append(texts, strings.ReplaceAll(string(match[1]), `\"`, `"`))
		}
		return err
	})
	if err != nil || len(texts) < 2000 {
		t.Fatalf("found %d traversals: %v", len(texts), err)
	}
	for _, text := range texts {
		for _, language := range []Language{Groovy, GremlinLang} {
			if script, err := Parse(t.Context(), text, Options{Language: language}); err != nil {
				t.Errorf("%s: %v", text, err)
			} else if len(script.Body.Statements) != 1 {
				t.Errorf("%s is read as %s", text, show(script.Body))
			}
		}
	}
	t.Logf("%d traversals", len(texts))
}

func FuzzParse(f *testing.F) {
	paths, _ := filepath.Glob("testdata/*.txt")
	for _, path := range paths {
		for _, c := range textcase.Read(f, path) {
			f.Add(c.Input)
		}
	}
	f.Fuzz(func(t *testing.T, text string) {
		for _, language := range []Language{Groovy, GremlinLang} {
			script, err := Parse(t.Context(), text, Options{Language: language})
			if err != nil {
				checkPlaced(t, err)
				continue
			}
			Walk(script.Body, func(node Node) {
				if pos := node.Position(); pos < 0 || int(pos) > len(script.Text) {
					t.Errorf("%s is at %d, outside the text", show(node), pos)
				}
			})
		}
	})
}

func BenchmarkParse(b *testing.B) {
	const text = `g.V().has('airport','code','AUS').repeat(out('route').simplePath()).until(has('code','WLG')).limit(10).path().by('code')`
	b.SetBytes(int64(len(text)))
	b.ReportAllocs()
	for b.Loop() {
		if _, err := Parse(b.Context(), text, Options{}); err != nil {
			b.Fatal(err)
		}
	}
}
