package traversal

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/trellis/trellis/datagraph/value"
)

func TestFormsAreWellWritten(t *testing.T) {
	for _, signatures := range []map[string]signature{stepSignatures, sourceSignatures} {
		for _, s := range signatures {
			for _, form := range s.forms {
				for i, p := range form {
					if slices.ContainsFunc(p.types, func(matches test) bool { return matches == nil }) || p.repeated && i < len(form)-1 {
						t.Errorf("%s: parameter %d has an unknown type, or repeats before the end", s.usage, i)
					}
				}
			}
		}
	}
}

func TestCheck(t *testing.T) {
	child := &Bytecode{}
	call := func(name string, args ...any) Instruction { return Instruction{name, args} }
	for _, step := range []Instruction{
		call("limit", int8(1)), call("limit", Local, int64(1)), call("tail"), call("tail", Local), call("has", "k", child),
		call("has", nil, "k", nil), call("by", Desc), call("by", Values, Desc), call("by", Lambda{}), call("select", PopAll, "a", "b"),
		call("property", Single, "k", "v", "meta", "v"), call("property", value.NewMap()), call("to", Out, "knows"), call("none"),
		call("aggregate", Local, "x"), call("option", OnMatch, value.NewMap(), Set), call("call"), call("valueMap", true, "name"),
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

// sample returns an argument of the Go type, or for an interface a string.
func sample(t reflect.Type) reflect.Value {
	for _, v := range []any{Anon.Out(), Eq(1), Out, Day, 1, int64(1), 0.5, true} {
		if reflect.TypeOf(v) == t {
			return reflect.ValueOf(v)
		}
	}
	return reflect.ValueOf("a")
}

// builtBy calls each method that returns the type, and gives the names of the
// instructions that they append.
func builtBy[R any](t *testing.T, receiver any, appended func(R) Instruction) (names []string) {
	v := reflect.ValueOf(receiver)
	for i := range v.NumMethod() {
		name, method := v.Type().Method(i).Name, v.Method(i).Type()
		if method.NumOut() != 1 || method.Out(0) != reflect.TypeFor[R]() || name == "Step" || name == "WithContext" {
			continue
		}
		var args []reflect.Value
		for j := range method.NumIn() {
			if j < method.NumIn()-1 || !method.IsVariadic() {
				args = append(args, sample(method.In(j)))
			}
		}
		built := appended(v.Method(i).Call(args)[0].Interface().(R))
		if !strings.EqualFold(built.Name, name) || len(built.Args) != len(args) {
			t.Errorf("%s appends %v", name, built)
		}
		names = append(names, built.Name)
	}
	slices.Sort(names)
	return names
}

func TestBuilderAndSignaturesAgree(t *testing.T) {
	lastStep := func(built *Traversal) Instruction { return built.step }
	// A vertex program is a Java object, which Go has no way to give.
	steps := slices.DeleteFunc(StepNames(), func(name string) bool { return name == "program" })
	for _, pair := range [][2][]string{
		{builtBy(t, Anon, lastStep), steps},
		{builtBy(t, NewSource(nil), lastStep), slices.Sorted(slices.Values(startSteps))},
		{builtBy(t, NewSource(nil), func(built *Source) Instruction { return built.calls[0] }), SourceNames()},
	} {
		if !slices.Equal(pair[0], pair[1]) {
			t.Errorf("the builder has %v,\nand the signatures %v", pair[0], pair[1])
		}
	}
}
