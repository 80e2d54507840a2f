package script_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/trellis/trellis/internal/engine"
	"github.com/trellis/trellis/internal/serving"
)

func TestAWriteThatIsNeverRunWarns(t *testing.T) {
	on := garden(t)
	for script, lines := range map[string][]int{
		"g.addV('a')\ng.V().\n  drop()\ng.addV('b')":              {1, 2},
		"if (true) {\n  g.addV('a')\n}\n1":                        {2},
		"for (i in 1..3) {\n  g.addV('a')\n}":                     {2},
		"[1, 2].each {\n  g.addV('a')\n}":                         {2},
		"def f() { g.addV('a') }\nf().iterate()\nf()\n1":          {1},
		"1\ng.V().sideEffect(__.drop())\n1":                       {2},
		"g.V()\ng.addV('a').iterate()\ng.addV('a')":               nil,
		"if (true) { g.addV('a') }":                               nil,
		"def f() { g.addV('a') }\nf().next()\nt = f()\nf()":       nil,
		"def t = g.addV('a')\nt.property('k', 1)\nt.iterate()":    nil,
		"[1, 2].collect { g.addV('a') }.each { it.iterate() }\n1": nil,
	} {
		var want []string
		for _, line := range lines {
			want = append(want, fmt.Sprintf("the traversal in line %d was never run, so it changed nothing; end it with iterate()", line))
		}
		got, err := on.Execute(t.Context(), &serving.Request{Script: script, Role: engine.RoleAdmin}, func(any, int64) error { return nil })
		if err != nil || !slices.Equal(got, want) {
			t.Errorf("%q: got %q, %v; want %q", script, got, err, want)
		}
	}
}
