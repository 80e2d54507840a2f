package script_test

import (
	"context"
	"flag"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/serving"
	"github.com/trellis/trellis/script"
)

var callsPerMethod = flag.Int("calls", 3, "how often TestAwkwardArguments calls each method")

// awkward holds, for each kind of parameter, arguments at the edges.
var awkward = map[rune][]string{
	'b': {"true", "false"},
	'c': {"[]", "[1, 'a', null]", "[[1, 2], [3]]", "[2, 1] as Set", "3..1", "0..<0", "x", "g.V()", "[1].iterator()", "g.V().out().path().next()"},
	'd': {"datetime()", "new Date(Long.MIN_VALUE)"},
	'f': {"{ it }", "{ a, b -> b }", "{ -> 1 }", "{ null }", "{ x.clear(); 1 }", "{ a, b -> x.clear(); 1 }", "{ x << 1 }", "{ [it, it] }"},
	'i': {"0", "1", "-1", "2", "7", "Long.MAX_VALUE", "Long.MIN_VALUE", "Integer.MIN_VALUE", "1b", "2n"},
	'm': {"[:]", "[a: 1, (T.id): null]"},
	'n': {"0", "-1", "1.5", "NaN", "-Infinity", "0.0m", "2.50m", "3f", "Long.MIN_VALUE", "99999999999999999999"},
	'p': {"gt(1)"},
	's': {"''", "'a'", "'name'", "'😀é'", "'%'", "'%5'", "'%s %d'", "'('", "'(a)|'", `'$'`, "\"'\"", "'gardener'"},
	'v': {"g.V().next()", "schema.vertexType('plant')"},
	'D': {"OUT", "BOTH"},
}

var receivers = append([]string{
	"null", "''", "'a😀b'", "[3, 1, 2]", "[b: 1, a: [2]]", "[a: 1].entrySet()[0]", "1..5", "T.id", "UUID()", "{ it }", "gt(1)",
	"g", "graph", "g.tx()", "schema", "out()", "g.E().next()", "g.V().properties().next()", "g.E().properties().next()",
	"g.V().out().tree().next()", "g.inject(1, 1).toBulkSet()", "g.E().subgraph('s').cap('s').next()",
	"schema.edgeType('grows')", "schema.edgeType('grows').edgeRoles()[0]", "schema.vertexType('plant').propertyType('name')",
	"Optional.empty()", "Optional.of(1)", "new Exception()", "new Random()", "new StringBuilder()", "new SimpleDateFormat('d')",
	"Duration.ofDays(1)", "SubgraphStrategy", "SubgraphStrategy.build()", "System.out", "traversal()",
	"graph.openManagement()", "graph.makePropertyKey('k')", "graph.makeEdgeLabel('e')", "graph.getPropertyKey('name')",
	"graph.getEdgeLabel('grows')", "graph.openManagement().buildIndex('i', Vertex)", "Mapping.TEXT", "Geoshape.box(1, 2, 3, 4)",
}, script.ClassNames()...)

// Every method must answer arguments that it accepts with a value or a coded error.
func TestAwkwardArguments(t *testing.T) {
	session := garden(t).NewSession()
	defer session.Close()
	random := rand.New(rand.NewPCG(uint64(*callsPerMethod), 0))
	all := append([]string(nil), receivers...)
	for _, kind := range "cdnv" {
		all = append(all, awkward[kind]...)
	}
	calls := 0
	for _, receiver := range all {
		signatures, err := execute(t.Context(), session, serving.Request{Script: "x = []; signatures(" + receiver + ")"})
		if err != nil {
			t.Fatalf("%s: %v", receiver, err)
		}
		for _, signature := range signatures {
			name, takes := signature.([]any)[0].(string), signature.([]any)[1].(string)
			for range min(*callsPerMethod, 1+len(takes)**callsPerMethod) {
				calls++
				try(t, session, "x = []; x = ("+receiver+"); x."+name+"("+arguments(random, takes)+")")
			}
		}
	}
	t.Logf("%d calls", calls)
}

func TestAwkwardOperands(t *testing.T) {
	session := garden(t).NewSession()
	defer session.Close()
	random := rand.New(rand.NewPCG(uint64(*callsPerMethod), 1))
	operators := strings.Fields("+ - * / % ** << >> >>> & | ^ < <=> == === in .. ..< =~ ==~ ?:")
	classes := strings.Fields("int char byte[] String[] Set Map Date BigDecimal VertexType")
	for range 100 * *callsPerMethod {
		left, right := "x = []; x = ("+arguments(random, "a")+"); ", "("+arguments(random, "a")+")"
		try(t, session, left+"x "+pick(random, operators)+" "+right)
		try(t, session, left+"x as "+pick(random, classes))
		try(t, session, left+pick(random, []string{"x[" + right + "]", "x[" + right + "] = 1", "-x", "~x", "x.name", "x*.size()"}))
	}
}

func pick(random *rand.Rand, from []string) string { return from[random.IntN(len(from))] }

func arguments(random *rand.Rand, takes string) string {
	var args []string
	for _, kind := range takes {
		switch last := len(args) - 1; {
		case kind == 'a':
			args = append(args, pick(random, awkward[rune("cccfiimnss"[random.IntN(10)])]))
			if random.IntN(4) == 0 {
				args[last+1] = pick(random, receivers[:25])
			}
		case kind != '?' && kind != '*':
			args = append(args, pick(random, awkward[kind]))
		case random.IntN(2) == 0:
			args = args[:last]
		case kind == '*':
			args = append(args, args[last])
		}
	}
	return strings.Join(args, ", ")
}

// try runs a script and rolls back what it wrote.
func try(t *testing.T, session *serving.Session, text string) {
	defer func() {
		if cause := recover(); cause != nil {
			t.Errorf("%s: panic: %v", text, cause)
		}
	}()
	ctx, cancel := context.WithTimeout(t.Context(), 10*time.Millisecond)
	defer cancel()
	_, err := execute(ctx, session, serving.Request{Script: text, Limits: serving.Limits{Memory: 1 << 20}})
	if fault.Is(err, fault.Internal) || fault.Is(err, fault.Syntax) {
		t.Errorf("%s: %v", text, err)
	}
	if _, err := execute(t.Context(), session, serving.Request{Script: "g.tx().rollback()"}); err != nil {
		t.Fatal(err)
	}
}
