package gremlinserver_test

import (
	"encoding/base64"
	"fmt"
	"strings"
	"testing"

	"github.com/gorilla/websocket"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/engine"
	"github.com/trellis/trellis/internal/wire/message"
	"github.com/trellis/trellis/traversal"
	"github.com/trellis/trellis/trellistest"
)

// These tests replay what Gremlin.Net's source shows it to do. The driver itself is not run.

// dialDotnet opens a socket of the driver's pool, which compresses its requests.
func dialDotnet(t *testing.T, server *trellistest.Server, version string) wire {
	return dialWith(t, websocket.Dialer{EnableCompression: true}, server.URL, "User-Agent", "app gremlin-dotnet."+version+" .NET_8.0 Linux.6 X64")
}

// logIn answers the challenge under a new id, at which the driver expects nothing.
func (w wire) logIn(processor string, first *message.Request, more ...any) {
	w.Helper()
	if challenge := w.answer(w.send(first)); challenge.Status != message.Authenticate {
		w.Fatalf("got %d, want a challenge", challenge.Status)
	}
	login := newRequest("authentication", append(more, "sasl", base64.StdEncoding.EncodeToString([]byte("\x00admin\x00"+password)))...)
	login.Processor = processor
	w.send(login)
}

// Its transactions spread over the pool, and it never closes them.
func TestDotnetTransactionsShareSockets(t *testing.T) {
	config := withUsers(t, engine.RoleAdmin)
	config.Limits.Sessions = 2
	server := serve(t, config)
	first, second := dialDotnet(t, server, "3.8.1"), dialDotnet(t, server, "3.8.1")
	for _, w := range []wire{first, second} {
		request := countVertices()
		w.logIn("traversal", request)
		w.check(w.answer(request), "[0]")
	}
	for i := range 5 {
		kept, dropped := fmt.Sprint("kept", i), fmt.Sprint("dropped", i)
		first.expect(addVertexIn(kept), "[1]")
		first.expect(addVertexIn(dropped), "[1]")
		second.expect(addVertexIn(kept), "[1]")
		second.expect(txEnd("rollback", dropped), "[]")
		second.expect(txEnd("commit", kept), "[]")
	}
	first.expect(countVertices(), "[10]")
}

// Its script sessions put even the login in the session, and hang up right after close.
func TestDotnetScriptSession(t *testing.T) {
	server := serve(t, withUsers(t, engine.RoleAdmin))
	for range 2 { // the second finds the id free
		w, request := dialDotnet(t, server, "3.8.1"), script("x = 20", "session", "s")
		w.logIn("session", request, "session", "s")
		w.check(w.answer(request), "[20]")
		w.expect(script("x + 22", "session", "s"), "[42]")
		w.send(newRequest("close", "session", "s"))
		w.Close()
		awaitStatus(t, server, "sessions", 0, "Authorization", "Basic "+base64.StdEncoding.EncodeToString([]byte("admin:"+password)))
	}
}

func TestDotnetReachesTheSchemaThroughCall(t *testing.T) {
	w := dialDotnet(t, trellistest.NewServer(t), "3.8.1")
	call := func(service string, parameters ...any) traversal.Instruction {
		return traversal.Instruction{Name: "call", Args: []any{service, value.MapOf(parameters...)}}
	}
	code := &traversal.Bytecode{Steps: []traversal.Instruction{
		call("schema.addVType", "name", "person"), call("schema.propertyType", "name", "age"),
		call("schema.constraint", "key", "type", "value", "Integer"), {Name: "discard"},
	}}
	// An id that the user has chosen stays an argument, and the answer goes by the envelope's.
	w.expect(newRequest("bytecode", "gremlin", code, "aliases", value.MapOf("g", "g"), "requestId", script("").ID.UUID), "[]")
	w.expectRefusal(bytecode(g.AddV("person").Property("age", "old")), 500, "schema.type")
}

// One value that it cannot read fails every request on the socket.
func TestDotnetGetsOnlyWhatItCanRead(t *testing.T) {
	server := trellistest.NewServer(t)
	const query = `[g.inject(1).tree().next(), g.E().subgraph('s').cap('s').next(), g.inject(1).profile().next(), ` +
		`datetime('9999-12-31T23:00:00-05:00'), datetime('2020-01-01T00:00:00Z'), g.inject(1).groupCount().by(constant(null)).next()]`
	for version, date := range map[string]string{"3.8.1": "DateTime", "3.7.4": "Date"} {
		w := dialDotnet(t, server, version)
		var got []string
		data := w.answer(w.send(script(query))).Data
		for _, result := range data {
			got = append(got, value.TypeName(result))
		}
		if want := "Map Map Map String " + date + " Map"; strings.Join(got, " ") != want || !data[5].(*value.Map).Has("null") {
			t.Errorf("%s got %v: %v", version, got, data)
		}
	}

	w := dialDotnet(t, server, "3.6.8")
	w.sendRaw(websocket.BinaryMessage, prefixed("application/vnd.gremlin-v3.0+json", []byte(
		`{"requestId":{"@type":"g:UUID","@value":"cb682578-9d92-4499-9ebc-5c6aa73c5397"},"op":"eval","processor":"",
		"args":{"gremlin":"[g.inject(1).profile().next(), String.class, Order.desc]"}}`)))
	_, frame := w.receiveRaw()
	for _, unknown := range []string{"g:TraversalMetrics", "g:Metrics", "g:Class", "g:Order"} {
		if text := string(frame); !strings.Contains(text, `"desc"`) || strings.Contains(text, unknown) {
			t.Fatalf("GraphSON came as %s", frame)
		}
	}
}
