package script_test

import (
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/lang/traversalop"
	"github.com/trellis/trellis/internal/serving"
	"github.com/trellis/trellis/internal/testkit/valuegen"
	"github.com/trellis/trellis/script"
	"github.com/trellis/trellis/traversal"
)

func TestBytecodeIsReadBackFromItsText(t *testing.T) {
	session := garden(t).NewSession()
	defer session.Close()
	rapid.Check(t, func(rt *rapid.T) {
		want := drawChild(rt, 2)
		want.Steps = append([]traversal.Instruction{call("inject")}, want.Steps...)
		want.Source = []traversal.Instruction{call("withStrategies", &traversal.Strategy{
			Name: "OptionsStrategy", Config: map[string]any{valuegen.Text(rt): drawArgument(rt, 1)},
		})}
		results, err := execute(t.Context(), session, serving.Request{Script: "bytecodeOf(" + want.String() + ")", Language: "gremlin-lang"})
		if err != nil {
			rt.Fatalf("%s: %v", want, err)
		}
		if got := results[0].(script.Boxed).Bytecode; dump(got) != dump(want) {
			rt.Fatalf("%s\nwas read as\n%s\nand not as\n%s", want, dump(got), dump(want))
		}
	})
}

func call(name string, args ...any) traversal.Instruction {
	return traversal.Instruction{Name: name, Args: args}
}

func drawChild(t *rapid.T, depth int) *traversal.Bytecode {
	b := &traversal.Bytecode{}
	for range rapid.IntRange(1, 3).Draw(t, "steps") {
		name := rapid.SampledFrom([]string{"constant", "is", "from", "inject"}).Draw(t, "step")
		b.Steps = append(b.Steps, call(name, drawArgument(t, depth)))
	}
	return b
}

func drawArgument(t *rapid.T, depth int) any {
	switch kind := rapid.IntRange(0, 5).Draw(t, "kind"); {
	case kind == 0 && depth > 0:
		return drawChild(t, depth-1)
	case kind == 1:
		return drawPredicate(t, 2)
	case kind == 2:
		return rapid.SampledFrom(traversalop.Tokens()).Draw(t, "token")
	case kind == 3:
		return traversal.CardinalityValue{Cardinality: traversal.Set, Value: drawValue(t, 1)}
	}
	return drawValue(t, 2)
}

func drawPredicate(t *rapid.T, depth int) *traversal.P {
	name := rapid.SampledFrom([]string{"eq", "between", "within", "containing", "not", "and", "or"}).Draw(t, "predicate")
	var args []any
	switch {
	case name == "containing":
		args = []any{valuegen.Text(t)}
	case name == "between":
		args = []any{drawValue(t, 0), drawValue(t, 0)}
	case name == "within":
		args = []any{[]any{drawValue(t, 1), drawValue(t, 1)}[:rapid.IntRange(0, 2).Draw(t, "members")]}
	case name == "eq" || depth == 0:
		name, args = "eq", []any{drawValue(t, 1)}
	case name == "not":
		args = []any{drawPredicate(t, depth-1)}
	default:
		args = []any{drawPredicate(t, depth-1), drawPredicate(t, depth-1)}
	}
	p, err := traversalop.NewPredicate(name, args...)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// drawValue draws among the values that the language has a literal for.
func drawValue(t *rapid.T, depth int) any {
	if depth > 0 {
		items := []any{drawValue(t, depth-1), drawValue(t, depth-1)}[:rapid.IntRange(0, 2).Draw(t, "size")]
		switch rapid.IntRange(0, 4).Draw(t, "shape") {
		case 0:
			return items
		case 1:
			return value.NewSet(items...)
		case 2:
			return value.MapOf(items[:len(items)&^1]...)
		}
	}
	switch v := valuegen.Scalar(t).(type) {
	case value.Date, value.Timestamp, value.Duration, value.Char, []byte, *value.Geoshape:
		return nil
	default:
		return v
	}
}

// dump writes an argument with all its types, and shares no code with its text.
func dump(v any) string {
	all := func(kind string, items ...any) string {
		parts := make([]string, len(items))
		for i, item := range items {
			parts[i] = dump(item)
		}
		return kind + "<" + strings.Join(parts, " ") + ">"
	}
	switch v := v.(type) {
	case *traversal.Bytecode:
		return all("traversal", v.Source, v.Steps)
	case []traversal.Instruction:
		var calls strings.Builder
		for _, c := range v {
			calls.WriteString(all(c.Name, c.Args...))
		}
		return calls.String()
	case *traversal.P:
		return all("P."+v.Name, v.Args...)
	case *traversal.Strategy:
		var settings []any
		for key, setting := range v.Config { // of which the test draws one
			settings = append(settings, key, setting)
		}
		return all(v.Name, settings...)
	case traversal.CardinalityValue:
		return all("cardinality", v.Cardinality, v.Value)
	case []any:
		return all("list", v...)
	case *value.Set:
		return all("set", v.Items()...)
	case *value.Map:
		return all("map", v.Keys(), v.Values())
	}
	return fmt.Sprintf("%T:%q", v, value.String(v))
}
