package gremlinserver_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/trellis/trellis/gremlinserver"
	"github.com/trellis/trellis/internal/wire/message"
	"github.com/trellis/trellis/trellistest"
)

func addVertexIn(session string) *message.Request {
	return bytecode(g.AddV().Count(), "session", session)
}
func countVertices() *message.Request { return bytecode(g.V().Count()) }

func TestASessionKeepsItsVariablesAndItsOrder(t *testing.T) {
	server := trellistest.NewServer(t)
	w := dial(t, server)
	requests := []*message.Request{w.send(script("n = 0", "session", "s"))}
	for range 100 {
		requests = append(requests, w.send(script("n += 1", "session", "s")))
	}
	for i, request := range requests {
		w.check(w.answer(request), fmt.Sprintf("[%d]", i))
	}
	w.expect(newRequest("close", "session", "s"), "[]")
	w.expect(newRequest("close", "session", "never opened"), "[]")
	if response := w.answer(w.send(script("n", "session", "s"))); response.Status != message.EvaluationError {
		t.Errorf("a closed session still gave %v", response.Data)
	}
}

func TestASessionCommitsOnlyWhenToldTo(t *testing.T) {
	w := dial(t, trellistest.NewServer(t))
	w.expect(script("g.addV().count()", "session", "s"), "[1]")
	w.expect(countVertices(), "[0]")
	w.expect(script("g.tx().commit()", "session", "s"), "[null]")
	w.expect(countVertices(), "[1]")
	w.expect(script("g.addV().count()", "session", "s", "manageTransaction", true), "[1]")
	w.expect(countVertices(), "[2]")
	w.expect(addVertexIn("s"), "[1]")
	w.expect(newRequest("close", "session", "s"), "[]")
	w.expect(countVertices(), "[2]")
}

func TestATransactionThatLosesMayBeRetried(t *testing.T) {
	w := dial(t, trellistest.NewServer(t))
	for _, session := range []string{"a", "b"} {
		w.expect(bytecode(g.V().Count(), "session", session), "[0]")
		w.expect(addVertexIn(session), "[1]")
	}
	w.expect(txEnd("commit", "a"), "[]")
	w.expectRefusal(txEnd("commit", "b"), 596, "conflict")
	w.expect(countVertices(), "[1]")
}

func TestAnAbandonedTransactionIsRolledBackAndCannotGoOn(t *testing.T) {
	for name, limits := range map[string]gremlinserver.Limits{"its socket closes": {}, "it lies unused": {SessionTimeout: 20 * time.Millisecond}} {
		t.Run(name, func(t *testing.T) {
			server := serveWithin(t, limits)
			owner, other := dial(t, server), dial(t, server)
			owner.expect(addVertexIn("s"), "[1]")
			if limits.SessionTimeout == 0 {
				owner.Close()
			}
			awaitStatus(t, server, "sessions", 0)
			other.expectRefusal(addVertexIn("s"), 500, "closed")
			other.expectRefusal(txEnd("commit", "s"), 500, "closed")
			other.expect(countVertices(), "[0]")
		})
	}
}

func TestARequestThatGivesUpInLineDoesNotLetTheNextOvertake(t *testing.T) {
	w := dial(t, trellistest.NewServer(t))
	start := time.Now()
	slow := w.send(script(forever, "session", "s", "evaluationTimeout", int64(300)))
	impatient := w.send(script("2", "session", "s", "evaluationTimeout", int64(1)))
	w.expect(script("3", "session", "s"), "[3]")
	if took := time.Since(start); took < 300*time.Millisecond {
		t.Errorf("the last request ran after %v, while the first was running", took)
	}
	w.checkRefusal(w.answer(impatient), 598, "limit.time")
	w.checkRefusal(w.answer(slow), 598, "limit.time")
}
