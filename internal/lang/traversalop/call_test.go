package traversalop

import (
	"strings"
	"testing"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/lang/invoke"
	"github.com/trellis/trellis/traversal"
)

func TestCheck(t *testing.T) {
	child := &traversal.Bytecode{}
	call := func(name string, args ...any) traversal.Instruction {
		return traversal.Instruction{Name: name, Args: args}
	}
	for _, step := range []traversal.Instruction{
		call("limit", int8(1)), call("limit", traversal.Local, int64(1)), call("tail"), call("tail", traversal.Local), call("has", "k", child),
		call("has", nil, "k", nil), call("by", traversal.Desc), call("by", traversal.Values, traversal.Desc), call("by", invoke.Lambda{}), call("select", traversal.PopAll, "a", "b"),
		call("property", traversal.Single, "k", "v", "meta", "v"), call("property", value.NewMap()), call("to", traversal.Out, "knows"), call("none"),
		call("aggregate", traversal.Local, "x"), call("option", traversal.OnMatch, value.NewMap(), traversal.Set), call("call"), call("valueMap", true, "name"),
	} {
		if err := Check(step); err != nil {
			t.Errorf("%v: %v", step, err)
		}
	}
	for want, err := range map[string]error{
		"limit() cannot take (String); call it as limit([Scope], count integer)":           Check(call("limit", "1")),
		"fold() cannot take (null); call it as fold() or fold(seed any, Operator|closure)": Check(call("fold", nil)),
		"has() cannot take ()":                            Check(call("has")),
		"out() cannot take (String, traversal)":           Check(call("out", "a", child)),
		"there is no step vlaues(); did you mean values?": Check(call("vlaues")),
		"withSack() configures the source":                Check(call("withSack", 1.0)),
		"a traversal source has no v(); did you mean V?":  CheckSource(call("v")),
		"withBulk() cannot take ()":                       CheckSource(call("withBulk")),
	} {
		if err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
