package gremlinserver_test

import (
	"encoding/json"
	"testing"
	"time"

	"github.com/trellis/trellis"
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/gremlinserver"
	"github.com/trellis/trellis/trellistest"
)

func serveNeptune(t *testing.T, limits gremlinserver.Limits) *trellistest.Server {
	return trellistest.NewServer(t,
		trellistest.WithOptions(trellis.Options{Dialect: "neptune"}), trellistest.WithConfig(gremlinserver.Config{Neptune: true, Limits: limits}))
}

func TestNeptuneSendsElementsAsReferences(t *testing.T) {
	server := serveNeptune(t, gremlinserver.Limits{})
	properties := func(w wire, query string) int {
		return len(w.answer(w.send(script(query))).Data[0].(*value.Vertex).Properties)
	}
	w := dial(t, server)
	got := [...]int{
		properties(w, "g.addV().property('a', 1)"), properties(w, "g.with('materializeProperties', 'all').V()"),
		properties(dial(t, server, "User-Agent", "Trellis"), "g.V()"),
	}
	if got != [...]int{0, 1, 1} {
		t.Errorf("the vertices had %v properties", got)
	}
}

func TestNeptuneCommitsASessionOfScriptsAtItsClose(t *testing.T) {
	server := serveNeptune(t, gremlinserver.Limits{})
	w := dial(t, server)
	for _, session := range []string{"good", "bad"} {
		w.expect(script("g.addV(name).iterate()", "session", session, "bindings", value.MapOf("name", session)), "[]")
	}
	w.expect(addVertexIn("bytecode"), "[1]")
	w.expectRefusal(script("g.inject(0).fail('rollback')", "session", "bad"), 595, "fail")
	w.expectRefusal(script("g.addV('after')", "session", "bad"), 597, "closed")
	w.expect(countVertices(), "[0]")
	for _, session := range []string{"bad", "bytecode", "good", "never opened"} {
		w.expect(newRequest("close", "session", session), "[]")
	}
	w.expect(script("g.V().label()"), "[good]")

	hasty := dial(t, server)
	hasty.expect(script("g.addV('hasty').iterate()", "session", "s"), "[]")
	hasty.send(newRequest("close", "session", "s"))
	hasty.Close()
	eventually(t, "the commit", func() bool { return len(w.answer(w.send(script("g.V().hasLabel('hasty')"))).Data) == 1 })
}

func TestNeptuneSaysWhenACloseDoesNotCommit(t *testing.T) {
	w := dial(t, serveNeptune(t, gremlinserver.Limits{}))
	for _, session := range []string{"a", "b"} {
		w.expect(script("g.V().count().addV().count()", "session", session), "[1]")
	}
	w.expect(newRequest("close", "session", "a"), "[]")
	var said struct{ Code, DetailedMessage string }
	refusal := w.expectRefusal(newRequest("close", "session", "b"), 596, "conflict")
	if err := json.Unmarshal([]byte(refusal.Message), &said); err != nil || said.Code != "ConcurrentModificationException" || said.DetailedMessage == "" {
		t.Errorf("the message is %s", refusal.Message)
	}

	server := serveNeptune(t, gremlinserver.Limits{SessionTimeout: 20 * time.Millisecond})
	w = dial(t, server)
	w.expect(script("g.addV().count()", "session", "s"), "[1]")
	awaitStatus(t, server, "sessions", 0)
	w.expectRefusal(newRequest("close", "session", "s"), 597, "closed")
}

func TestNeptunesNamesForErrors(t *testing.T) {
	base := serveNeptune(t, gremlinserver.Limits{}).HTTPURL
	const twice = `{"gremlin": "g.addV().property(id, 'a').addV().property(id, 'a')"}`
	fetch(t, base, twice).expect(t, 400, `"code":"ConstraintViolationException"`)
	fetch(t, base, twice).expect(t, 400, `"trellisCode":"idInUse"`)
	fetch(t, base, twice, "X-Requested-With", "workbench").expect(t, 500, `"code":"idInUse"`)
	fetch(t, base, `{"gremlin": "g.V("}`).expect(t, 400, `"code":"MalformedQueryException"`)
	fetch(t, base, `{"gremlin": "`+forever+`", "evaluationTimeout": 1}`).expect(t, 500, `"code":"TimeLimitExceededException"`)
	fetch(t, base, `{}`).expect(t, 400, `"code":"BadRequestException"`)
}

func TestAnIDInUseTakesAFurtherLabel(t *testing.T) {
	server := serveNeptune(t, gremlinserver.Limits{})
	w := dial(t, server)
	w.expect(script(`g.addV('a').property(id, 'v').property('k', 1).property('k', 2, 'meta', true).as('v').
		addE('loop').property(id, 'e1').to('v').addV('other').property(id, 'w').as('w').
		addE('in').property(id, 'e2').property('p', 3).to('v').addE('out').property(id, 'e3').from('v').to('w').iterate()`), "[]")
	w.expect(script("g.addV('b::a').property(id, 'v').property('k', 2).property('k', 3).label()"), "[a::b]")
	w.expect(script("g.V().hasLabel('a').hasLabel('b').properties().union(value(), values('meta'))"), "[1, 2, true, 3]")
	w.expect(script("g.E().order().by(id)"), "[e[e1][v-loop->v], e[e2][w-in->v], e[e3][v-out->w]]")
	w.expect(script("g.E('e2').values('p')"), "[3]")
	w.expectRefusal(script("g.addV('b').property(id, 'v')"), 597, "idInUse")
	w.expectRefusal(script("g.addV('c').property(id, 'v').fail()"), 595, "fail")
	w.expect(script("g.V().label().order()"), "[a::b, other]")
	fetch(t, server.HTTPURL+"/pg/statistics/summary", "").expect(t, 200, `"nodeLabels":["a","b","other"]`)

	dial(t, trellistest.NewServer(t)).expectRefusal(script("g.addV('a').property(id, 'v').addV('b').property(id, 'v')"), 597, "idInUse")
}

func TestNeptunesOtherPathsAreNotRunAsQueries(t *testing.T) {
	base := trellistest.NewServer(t).HTTPURL
	fetch(t, base+"/gremlin/explain", `{"gremlin": "g.V().out('knows').toList();"}`).expect(t, 200, "as written")
	fetch(t, base+"/gremlin/profile", `{"gremlin": "g.V().out() // why slow?"}`).expect(t, 200, ">TOTAL")
	fetch(t, base+"/gremlin/explain", `{"gremlin": "g.addV().iterate(); g.V()"}`).expect(t, 200, "as written")
	fetch(t, base+"/gremlin/explain", `{"gremlin": "g.addV()"}`).expect(t, 200, "addV()")
	fetch(t, base+"?gremlin=g.V().count()", "", "Accept", "text/plain").expect(t, 200, "==>0")
	fetch(t, base+"/openCypher", "query=MATCH (n) RETURN n").expect(t, 400, "Gremlin only")
	fetch(t, base+"/loader/123", "").expect(t, 400, "trellis load")
}
