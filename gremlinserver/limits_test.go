package gremlinserver_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/gorilla/websocket"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/gremlinserver"
	"github.com/trellis/trellis/traversal"
	"github.com/trellis/trellis/trellistest"
)

func TestLimitOnRequestSize(t *testing.T) {
	server := serveWithin(t, gremlinserver.Limits{RequestBytes: 10_000})
	large := "'" + strings.Repeat("x", 1<<20) + "'"
	// Compressed, the request is far smaller than the limit.
	for _, compressed := range []bool{false, true} {
		w := dialWith(t, websocket.Dialer{EnableCompression: compressed}, server.URL)
		w.expectRefusal(script(large), 499, "limit.request")
		w.expect(script("1"), "[1]")
	}
	fetch(t, server.HTTPURL, `{"gremlin": "`+large[:20_000]+`"}`).expect(t, 413, "limit.request")
}

func TestLimitOnDepth(t *testing.T) {
	w := dial(t, serveWithin(t, gremlinserver.Limits{Depth: 20}))
	var deep any
	for range 30 {
		deep = []any{deep}
	}
	w.expectRefusal(script("x", "bindings", value.MapOf("x", deep)), 499, "limit.depth")
	w.expectRefusal(script(strings.Repeat("[", 30)+strings.Repeat("]", 30)), 597, "limit.depth")
	w.expect(script("[[1]]"), "[[1]]")
}

func TestLongChainsAndManyBindingsAreOrdinary(t *testing.T) {
	w := dial(t, trellistest.NewServer(t))
	chain, bindings := &traversal.Bytecode{Steps: []traversal.Instruction{{Name: "inject", Args: []any{"x"}}}}, value.NewMap()
	for i := range 15_000 {
		chain.Steps = append(chain.Steps, traversal.Instruction{Name: "constant", Args: []any{int32(i)}})
		bindings.Set(fmt.Sprint("b", i), int32(i))
	}
	w.expect(newRequest("bytecode", "gremlin", chain), "[14999]")
	w.expect(script("b14999", "bindings", bindings), "[14999]")
}

func TestLimitOnTime(t *testing.T) {
	server := serveWithin(t, gremlinserver.Limits{Timeout: 50 * time.Millisecond})
	w := dial(t, server)
	w.expectRefusal(script(forever), 598, "limit.time")
	w.expectRefusal(bytecode(g.Inject(1).Repeat(g.Identity()).Emit().Count()), 598, "limit.time")
	fetch(t, server.HTTPURL, `{"gremlin": "`+forever+`"}`).expect(t, 500, "limit.time")
	asked := w.expectRefusal(script("g.with('evaluationTimeout', 70); "+forever, "evaluationTimeout", int32(60)), 598, "limit.time")
	if !strings.Contains(asked.Message, "70 ms") {
		t.Errorf("with() did not set the limit: %s", asked.Message)
	}
}

func TestLimitsOnMemory(t *testing.T) {
	const gathers = "g.inject(1).repeat(math('_ + 1')).emit().fold()"
	for says, limits := range map[string]gremlinserver.Limits{
		"the request needs more":    {QueryMemory: 1 << 20},
		"running requests together": {TotalMemory: 1 << 20},
	} {
		server := serveWithin(t, limits)
		w := dial(t, server)
		for _, greedy := range []string{gathers, "s = 'x'; while (true) { s += s }"} {
			if response := w.expectRefusal(script(greedy), 597, "limit.memory"); !strings.Contains(response.Message, says) {
				t.Errorf("got %q, want %q", response.Message, says)
			}
		}
		// HTTP holds its whole answer, which a socket would stream.
		fetch(t, server.HTTPURL, `{"gremlin": "g.inject(1).repeat(identity()).emit()"}`).expect(t, 500, "limit.memory")
		w.expect(script("(1..1000).size()"), "[1000]")
	}
}

func TestLimitOnATransaction(t *testing.T) {
	w := dial(t, serveWithin(t, gremlinserver.Limits{TransactionBytes: 1 << 16}))
	w.expectRefusal(bytecode(g.Inject(1).Repeat(g.AddV()).Times(100_000)), 500, "limit.transaction")
	w.expect(countVertices(), "[0]")
}

func TestLimitOnSessions(t *testing.T) {
	w := dial(t, serveWithin(t, gremlinserver.Limits{Sessions: 1}))
	w.expect(script("1", "session", "a"), "[1]")
	w.expectRefusal(script("1", "session", "b"), 429, "limit.sessions")
	w.expect(newRequest("close", "session", "a"), "[]")
	w.expect(script("1", "session", "b"), "[1]")
}

func TestLimitOnConnections(t *testing.T) {
	server := serveWithin(t, gremlinserver.Limits{Connections: 1})
	w := dial(t, server)
	w.expect(script("1"), "[1]")
	fetch(t, server.HTTPURL+"?gremlin=1", "").expect(t, 503, "limit.connections")
	w.Close()
	eventually(t, "room for a connection", func() bool { return fetch(t, server.HTTPURL+"?gremlin=1", "").StatusCode == 200 })
}

func TestLimitOnTheQueue(t *testing.T) {
	server := serveWithin(t, gremlinserver.Limits{Running: 1, Queued: 1})
	busy, w := dial(t, server), dial(t, server)
	busy.send(script(forever))
	awaitStatus(t, server, "running", 1)
	queued := w.send(script("1"))
	w.expectRefusal(script("2"), 429, "limit.queue")
	fetch(t, server.HTTPURL+"?gremlin=3", "").expect(t, 429, "limit.queue")
	busy.Close()
	w.check(w.answer(queued), "[1]")
}

func TestAClientThatLeavesCancelsItsQuery(t *testing.T) {
	server := serveWithin(t, gremlinserver.Limits{Timeout: time.Hour})
	w := dial(t, server)
	w.send(script(forever))
	ctx, leave := context.WithCancel(t.Context())
	request := must(http.NewRequestWithContext(ctx, http.MethodPost, server.HTTPURL, strings.NewReader(`{"gremlin": "`+forever+`"}`)))
	left := make(chan error)
	go func() {
		_, err := http.DefaultClient.Do(request)
		left <- err
	}()
	awaitStatus(t, server, "running", 2)
	w.Close()
	if leave(); !errors.Is(<-left, context.Canceled) {
		t.Error("the query ended by itself")
	}
	awaitStatus(t, server, "running", 0)
}

func TestASlowReaderDoesNotGrowTheHeapAndIsDroppedInTheEnd(t *testing.T) {
	heap := func() int64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	server := serveWithin(t, gremlinserver.Limits{Timeout: time.Hour, StallTimeout: time.Second})
	w := dial(t, server)
	before := heap()
	w.send(bytecode(g.Inject(strings.Repeat("x", 10_000)).Repeat(g.Identity()).Emit()))
	w.receive()
	eventually(t, "the end of the query", func() bool {
		if grown := heap() - before; grown > 16<<20 {
			t.Fatalf("the heap grew by %d bytes", grown)
		}
		time.Sleep(100 * time.Millisecond)
		return fetch(t, server.HTTPURL+"/status", "").fields["running"] == 0.0
	})
}

func TestAClientThatStallsInARequestIsDropped(t *testing.T) {
	server := serveWithin(t, gremlinserver.Limits{StallTimeout: 50 * time.Millisecond})
	conn := must(net.Dial("tcp", server.Address))
	defer conn.Close()
	fmt.Fprint(conn, "POST / HTTP/1.1\r\nHost: localhost\r\nContent-Length: 100\r\n\r\n{")
	w := dial(t, server)
	time.Sleep(150 * time.Millisecond) // a socket may be silent between requests
	w.expect(script("1"), "[1]")
	fmt.Fprint(w.NetConn(), "\x82\xe4maskonly the start of 100 bytes")
	for _, stalled := range []net.Conn{conn, w.NetConn()} {
		_ = stalled.SetReadDeadline(time.Now().Add(patience))
		if _, err := io.ReadAll(stalled); err != nil {
			t.Errorf("the connection was not closed: %v", err)
		}
	}
}
