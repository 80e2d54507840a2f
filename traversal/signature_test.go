package traversal

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/trellis/trellis/internal/lang/signature"
)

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
	steps := slices.DeleteFunc(signature.StepNames(), func(name string) bool { return name == "program" })
	for _, pair := range [][2][]string{
		{builtBy(t, Anon, lastStep), steps},
		{builtBy(t, NewSource(nil), lastStep), slices.DeleteFunc(signature.StepNames(), func(name string) bool { return !signature.IsStart(name) })},
		{builtBy(t, NewSource(nil), func(built *Source) Instruction { return built.calls[0] }), signature.SourceNames()},
	} {
		if !slices.Equal(pair[0], pair[1]) {
			t.Errorf("the builder has %v,\nand the signatures %v", pair[0], pair[1])
		}
	}
}
