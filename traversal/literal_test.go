package traversal_test

import (
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/lang/syntax"
	"github.com/trellis/trellis/internal/lang/traversalop"
	"github.com/trellis/trellis/internal/testkit/valuegen"
	"github.com/trellis/trellis/traversal"
)

func TestLiteralsParse(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := traversal.NewSource(nil).Inject(valuegen.Storable(t)).Is(traversal.Within(valuegen.Storable(t))).String()
		if _, err := syntax.Parse(t.Context(), text, syntax.Options{Language: syntax.GremlinLang}); err != nil {
			t.Fatalf("%s: %v", text, err)
		}
	})
}

func TestNumbersAndStringsParseBackTheSame(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		for _, v := range []any{valuegen.Number(t), valuegen.Text(t), rapid.String().Draw(t, "any text")} {
			text := traversalop.Literal(v)
			if text == "NaN" || text == "Infinity" || text == "-Infinity" || strings.HasPrefix(text, "Float.") {
				continue // these are names, which package script's tests read back
			}
			script, err := syntax.Parse(t.Context(), text, syntax.Options{Language: syntax.GremlinLang})
			if err != nil {
				t.Fatalf("%s: %v", text, err)
			}
			var parsed any
			syntax.Walk(script.Body, func(node syntax.Node) {
				if literal, ok := node.(*syntax.Literal); ok {
					parsed = literal.Value
				}
			})
			if !value.Same(parsed, v) {
				t.Fatalf("%s was read as %s", text, traversalop.Literal(parsed))
			}
		}
	})
}
