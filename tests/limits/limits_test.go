// Package limits_test passes each limit and each role of the built command, by
// its flag, and sees that the server refuses and goes on.
package limits_test

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/gorilla/websocket"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/remote"
	"github.com/trellis/trellis/internal/wire/graphbinary"
	"github.com/trellis/trellis/internal/wire/message"
	"github.com/trellis/trellis/tests/internal/binary"
)

func TestMain(m *testing.M) { binary.Main(m) }

const (
	forever  = "while (true) {}"
	patience = time.Minute
)

type client struct {
	*testing.T
	*remote.Client
	inSession bool
}

func connect(t *testing.T, options remote.Options) client {
	t.Helper()
	c, err := remote.New(options)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { c.Close() })
	return client{T: t, Client: c}
}

func dial(t *testing.T, server *binary.Server) client {
	return connect(t, remote.Options{URL: server.URL})
}

func session(t *testing.T, server *binary.Server) client {
	c := dial(t, server)
	c.inSession = true
	return c
}

// run returns a script's results as text, or its error's code.
func (c client) run(ctx context.Context, script string) (string, error) {
	var results []any
	_, err := c.Execute(ctx, remote.Request{Script: script, InSession: c.inSession}, func(result any, _ int64) error {
		results = append(results, result)
		return nil
	})
	if err != nil {
		return string(fault.From(err).Code), err
	}
	return value.String(results), nil
}

func (c client) expect(script, want string) {
	c.Helper()
	if got, err := c.run(c.Context(), script); got != want {
		c.Errorf("%.100s\ngave %.100s (%.300v), want %s", script, got, err, want)
	}
}

func (c client) await(script, want string) {
	c.Helper()
	eventually(c.T, script+" to give "+want, func() bool {
		got, _ := c.run(c.Context(), script)
		return got == want
	})
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(patience); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("waited in vain for %s", what)
		}
	}
}

func awaitStatus(t *testing.T, server *binary.Server, field string, want float64) {
	t.Helper()
	eventually(t, fmt.Sprint(field, " ", want), func() bool {
		response, err := http.Get("http://" + server.Address + "/status")
		if err != nil {
			t.Fatal(err)
		}
		defer response.Body.Close()
		var status map[string]any
		return json.NewDecoder(response.Body).Decode(&status) == nil && status[field] == want
	})
}

// expectPeakBelow bounds the most memory that the server has had, where the system tells.
func expectPeakBelow(t *testing.T, server *binary.Server, mebibytes int) {
	t.Helper()
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", server.Process().Pid))
	found := regexp.MustCompile(`VmHWM:\s*(\d+) kB`).FindSubmatch(status)
	if found == nil {
		t.Log("this system does not tell a process's peak memory")
		return
	}
	peak, _ := strconv.Atoi(string(found[1]))
	if t.Logf("the server's peak was %d MiB", peak>>10); peak>>10 >= mebibytes {
		t.Errorf("that is not below %d MiB", mebibytes)
	}
}

func TestFlagsThatBoundOneRequest(t *testing.T) {
	const large = "('x' * 4000000).size()"
	for _, c := range []struct{ flag, script, want, otherwise string }{
		{"--max-request-size=1KiB", "1" + strings.Repeat(" ", 2000), "limit.request", "[1]"},
		{"--max-depth=20", strings.Repeat("(", 30) + "1" + strings.Repeat(")", 30), "limit.depth", "[1]"},
		{"--max-query-memory=1MiB", large, "limit.memory", "[4000000]"},
		{"--max-total-memory=1MiB", large, "limit.memory", "[4000000]"},
		{"--max-transaction-size=1KiB", "g.addV().property('k', 'x' * 2000).count()", "limit.transaction", "[1]"},
	} {
		limited := dial(t, binary.Serve(t, "--memory", c.flag))
		limited.expect(c.script, c.want)
		limited.expect("g.V().count()", "[0]")
		dial(t, binary.Serve(t, "--memory")).expect(c.script, c.otherwise)
	}
	hurried := dial(t, binary.Serve(t, "--memory", "--timeout=100ms"))
	hurried.expect(forever, "limit.time")
	hurried.expect("try { "+forever+" } catch (e) {} finally { "+forever+" }", "limit.time")
	hurried.await("1", "[1]")
}

// Each of these would match for hours, and none may give the answer of a match cut short.
func TestASlowRegularExpressionIsStopped(t *testing.T) {
	const given = "p = '(a?){1000}' * 50 + 'b'; s = 'a' * 5000000; "
	c := dial(t, binary.Serve(t, "--memory", "--timeout=300ms"))
	for _, script := range []string{
		"s ==~ '.*' + p", "s.find(p)", "s.split(p)", "s.replaceAll(p + '|a', '')", "notRegex(p).test(s)",
		"g.inject(s).is(regex(p)).count()", "g.inject(s).is(notRegex(p)).next()", "g.inject(s).is(textNotRegex('.*' + p)).fail()",
		"g.inject([s: s, p: p]).where('s', notRegex('p')).count()",
		"g.addV().property('k', s).iterate(); g.V().has('k', notRegex(p)).addV().iterate()",
		"g.addV().property('k', s).iterate(); g.call('tinker.search', [search: p]).count()",
	} {
		c.expect(given+script, "limit.time")
	}
	c.await("g.V().count()", "[0]")
}

func TestAnErrorAfterTheCommitSaysSo(t *testing.T) {
	const endlessly = ".constant(1).repeat(union(identity(), identity()).barrier()).times(50)"
	server := binary.Serve(t, "--memory", "--timeout=500ms", "--max-query-memory=1MiB")
	c := dial(t, server)
	for _, use := range []struct {
		start                        string
		inSession, commit, committed bool
	}{
		{start: "g.addV()", committed: true},
		{start: "g.addV()", inSession: true, commit: true, committed: true},
		{start: "g.inject(1)"},
		{start: "g.inject(1).coalesce(identity(), addV())"},
		{start: "g.addV()", inSession: true},
	} {
		request := remote.Request{Script: use.start + endlessly, InSession: use.inSession, Commit: use.commit}
		_, err := c.Execute(t.Context(), request, func(any, int64) error { return nil })
		said := strings.Count(fmt.Sprint(err), "have been committed") == 1
		if !fault.Is(err, fault.LimitTime) || errors.Is(err, fault.ErrCommitted) != use.committed || said != use.committed {
			t.Errorf("%+v: got %v", use, err)
		}
	}
	response, err := http.Post("http://"+server.Address, "application/json", strings.NewReader(`{"gremlin": "g.addV()`+endlessly+`"}`))
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	if body, _ := io.ReadAll(response.Body); !bytes.Contains(body, []byte(`"committed":true`)) {
		t.Errorf("got %.300s", body)
	}
	c.expect("g.V().count()", "[3]")
}

func TestTextsThatAreCompiledAreBounded(t *testing.T) {
	c := dial(t, binary.Serve(t, "--memory"))
	for _, use := range []struct{ script, ordinary, want string }{
		{"'b' ==~ 'a|' * %d + 'b'", "100000", "[true]"},
		{"'b' ==~ 'a{0,1000}' * (%d).intdiv(100) + 'b'", "1000", "[true]"},
		{"g.inject(1).math('1+' * %d + '1')", "100000", "[100001.0]"},
		{"g.inject([a: 1]).format('%{a}' * %d).length()", "50000", "[50000]"},
	} {
		c.expect(strings.Replace(use.script, "%d", use.ordinary, 1), use.want)
		c.expect(strings.Replace(use.script, "%d", "200000", 1), "argument")
	}
}

func TestFlagsThatBoundClients(t *testing.T) {
	server := binary.Serve(t, "--memory", "--max-sessions=1", "--max-running=1", "--max-queued=1", "--timeout=1h")
	session(t, server).expect("1", "[1]")
	session(t, server).expect("1", "limit.sessions")

	ctx, leave := context.WithCancel(t.Context())
	defer leave()
	for _, field := range []string{"running", "waiting"} {
		busy := dial(t, server)
		go func() { _, _ = busy.run(ctx, forever) }() // it ends canceled
		awaitStatus(t, server, field, 1)
	}
	dial(t, server).expect("1", "limit.queue")
	leave()
	dial(t, server).await("1", "[1]")

	server = binary.Serve(t, "--memory", "--max-connections=1")
	first := dial(t, server)
	first.expect("1", "[1]")
	dial(t, server).expect("1", "limit.connections")
	first.Close()
	dial(t, server).await("1", "[1]")
}

func TestFlagsThatBoundSilence(t *testing.T) {
	server := binary.Serve(t, "--memory", "--session-timeout=50ms")
	idle := session(t, server)
	idle.expect("g.addV().count()", "[1]")
	awaitStatus(t, server, "sessions", 0)
	idle.expect("g.tx().commit()", "closed")
	dial(t, server).expect("g.V().count()", "[0]")

	conn, err := net.Dial("tcp", binary.Serve(t, "--memory", "--stall-timeout=50ms").Address)
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	fmt.Fprint(conn, "POST / HTTP/1.1\r\nHost: localhost\r\nContent-Length: 100\r\n\r\n{")
	_ = conn.SetReadDeadline(time.Now().Add(patience / 2))
	if _, err := io.ReadAll(conn); err != nil {
		t.Errorf("a client that stalled was not dropped: %v", err)
	}
}

func TestWhatIsOrdinaryNeedsNoFlag(t *testing.T) {
	c := dial(t, binary.Serve(t, "--memory"))
	c.expect("g"+strings.Repeat(".addV().property('k', 1)", 7500)+".count()", "[1]")
	bindings, names := map[string]any{}, make([]string, 10_000)
	for i := range names {
		names[i] = fmt.Sprint("b", i)
		bindings[names[i]] = int64(i + 1)
	}
	var count any
	request := remote.Request{Script: "g.V(" + strings.Join(names, ",") + ").count()", Bindings: bindings}
	if _, err := c.Execute(t.Context(), request, func(result any, _ int64) error { count = result; return nil }); err != nil || count != int64(7500) {
		t.Errorf("10,000 bindings gave %v, %v", count, err)
	}
}

func TestAChainTooLongForTheStackIsRefused(t *testing.T) {
	c := dial(t, binary.Serve(t, "--memory", "--timeout=1m"))
	c.expect("g.inject(1)"+strings.Repeat(".is(1)", 200_000), "limit.depth")
	c.expect("t = __.is(1); 18.times { t = t.clone().map(t) }; g.inject(1).map(t)", "limit.depth")
	dial(t, small(t)).expect("g.inject(1)"+strings.Repeat(".is(1)", 20_000), "limit.memory")
}

// small is a server whose memory should stay near 32 + 8 + 64 MiB.
func small(t *testing.T, flags ...string) *binary.Server {
	return binary.Serve(t, append(flags, "--data", t.TempDir(), "--max-total-memory=32MiB", "--cache-size=8MiB", "--timeout=1m")...)
}

const smallPeak = 200

func TestRunawayScriptsAreRefused(t *testing.T) {
	server := small(t)
	c := dial(t, server)
	for script, want := range map[string]string{
		"def f(n) { f(n + 1) }; f(0)":                                         "limit.depth",
		"def f(n) { g.inject(n).map { f(it.get()) }.next() }; f(0)":           "limit.depth",
		"s = 'x'; while (true) { s += s }":                                    "limit.memory",
		"l = [1]; while (true) { l = l + l }":                                 "limit.memory",
		"g.inject('x').repeat(concat(identity())).times(40).length()":         "limit.memory",
		"g.inject(1).repeat(math('_ + 1')).emit().fold()":                     "limit.memory",
		"g.inject(1).repeat(addV().property('k', 'x' * 1000)).emit().count()": "limit.memory",
	} {
		c.expect(script, want)
	}
	c.expect("g.V().count()", "[0]")
	expectPeakBelow(t, server, smallPeak)
}

func TestIdleSessionsShareTheMemory(t *testing.T) {
	for _, holds := range []string{"x = 'x' * 5000000; 1", "g.addV().property('k', 'x' * 5000000).count()"} {
		server := small(t)
		var holders []client
		for {
			holder := session(t, server)
			if got, err := holder.run(t.Context(), holds); got == "limit.memory" {
				break
			} else if err != nil || len(holders) == 7 {
				t.Fatalf("%s: session %d got %v", holds, len(holders)+1, err)
			}
			holders = append(holders, holder)
		}
		for _, holder := range holders {
			holder.Close()
		}
		awaitStatus(t, server, "sessions", 1)
		dial(t, server).await("('x' * 20000000).size()", "[20000000]")
		expectPeakBelow(t, server, smallPeak)
	}
}

func TestFramesThatLie(t *testing.T) {
	server := small(t, "--max-request-size=1MiB")
	socket, _, err := (&websocket.Dialer{EnableCompression: true}).Dial(server.URL, nil)
	if err != nil {
		t.Fatal(err)
	}
	defer socket.Close()
	request, err := graphbinary.Encoder{}.AppendRequest(append([]byte{byte(len(graphbinary.MediaType))}, graphbinary.MediaType...),
		&message.Request{Op: "eval", Args: value.MapOf("gremlin", "")})
	if err != nil {
		t.Fatal(err)
	}
	expectCode := func(want string, parts ...[]byte) {
		t.Helper()
		w, _ := socket.NextWriter(websocket.BinaryMessage)
		for _, part := range parts {
			_, _ = w.Write(part) // Close tells
		}
		if err := w.Close(); err != nil {
			t.Fatal(err)
		}
		if _, frame, err := socket.ReadMessage(); err != nil || !bytes.Contains(frame, []byte(want)) {
			t.Errorf("got %q, %v, want %s", frame, err, want)
		}
	}
	start := request[:len(request)-6]                         // up to the script's type, flag and length
	for _, typeCode := range []byte{0x03, 0x09, 0x0a, 0x25} { // String, List, Map, Binary
		expectCode("input", start, []byte{typeCode, 0, 0x7f, 0xff, 0xff, 0xff})
	}
	parts, zeros := [][]byte{request}, make([]byte, 1<<20)
	for range 256 { // which compress to a quarter of the limit
		parts = append(parts, zeros)
	}
	expectCode("limit.request", parts...)

	// A frame that claims a terabyte, and ends.
	fmt.Fprint(socket.NetConn(), "\x82\xff\x00\x00\x01\x00\x00\x00\x00\x00mask...")
	socket.Close()
	dial(t, server).expect("1", "[1]")
	expectPeakBelow(t, server, smallPeak)
}

func TestAnAbandonedSessionDoesNotGrowTheFileWithoutEnd(t *testing.T) {
	dir := t.TempDir()
	server := binary.Serve(t, "--data", dir)
	writer, abandoned := dial(t, server), session(t, server)
	writer.expect("g.addV().property(T.id, 1).count()", "[1]")
	abandoned.expect("g.addV().count()", "[1]")
	const rewrites, size = 50, 4 << 20
	for i := range rewrites {
		writer.expect(fmt.Sprintf("g.V(1).property('k', '%02d' * %d).count()", i, size/2), "[1]")
	}
	if info, err := os.Stat(filepath.Join(dir, "g.trellis")); err != nil || info.Size() > rewrites*size/2 {
		t.Errorf("the file is %+v, %v", info, err)
	}
	abandoned.expect("g.V().count().next(); g.tx().commit()", "conflict")
	writer.expect("g.V().count()", "[1]")
}
