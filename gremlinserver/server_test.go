package gremlinserver_test

import (
	"context"
	"crypto/rand"
	"encoding/binary"
	"errors"
	"io"
	"log/slog"
	"net"
	"net/http"
	"testing"
	"time"

	"github.com/gorilla/websocket"

	"github.com/trellis/trellis"
	"github.com/trellis/trellis/gremlinserver"
	"github.com/trellis/trellis/steps"
	"github.com/trellis/trellis/trellistest"
)

func TestShutdownDrainsAndRollsBack(t *testing.T) {
	server := trellistest.NewServer(t)
	w := dial(t, server)
	w.expect(addVertexIn("open"), "[1]")
	slow := w.send(script(forever, "evaluationTimeout", int64(1000)))
	awaitStatus(t, server, "running", 1)
	ended := make(chan error)
	go func() { ended <- server.Shutdown(t.Context()) }()
	eventually(t, "the listener closed", func() bool {
		conn, err := net.Dial("tcp", server.Address)
		if err == nil {
			conn.Close()
		}
		return err != nil
	})
	w.expectRefusal(script("1"), 596, "unavailable")
	w.checkRefusal(w.answer(slow), 598, "limit.time")
	if _, _, err := w.ReadMessage(); !websocket.IsCloseError(err, websocket.CloseGoingAway) {
		t.Errorf("the socket ended with %v", err)
	}
	if err := <-ended; err != nil {
		t.Error(err)
	}
	dialWith(t, websocket.Dialer{}, serveAgain(t, server, nil)).expect(countVertices(), "[0]")
}

func TestShutdownCancelsWhatOutlastsIt(t *testing.T) {
	server := trellistest.NewServer(t)
	w := dial(t, server)
	endless := w.send(script(forever))
	awaitStatus(t, server, "running", 1)
	ctx, stop := context.WithTimeout(t.Context(), 10*time.Millisecond)
	defer stop()
	if err := server.Shutdown(ctx); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("Shutdown gave %v", err)
	}
	w.checkRefusal(w.answer(endless), 596, "unavailable")
}

func TestAPanicFailsOnlyItsRequest(t *testing.T) {
	var log logBuffer
	broken := &steps.Service{Name: "broken", Starts: true, Call: func(*steps.ServiceCall) error { panic("oops") }}
	server := trellistest.NewServer(t, trellistest.WithOptions(trellis.Options{Services: []*steps.Service{broken}}),
		trellistest.WithConfig(gremlinserver.Config{Logger: slog.New(slog.NewTextHandler(&log, nil))}))
	w := dial(t, server)
	w.expectRefusal(bytecode(g.Call("broken")), 500, "internal")
	w.expectRefusal(bytecode(g.Call("broken"), "session", "s"), 500, "internal")
	w.expect(addVertexIn("s"), "[1]")
	w.expect(bytecode(g.AddV().Count()), "[1]")
	if !log.has("oops") || !log.has("server_test.go") {
		t.Errorf("the log lacks the panic or its stack: %s", &log.text)
	}
}

// serveAgain starts another server on the same database, and returns its URL. Its
// clients seem to be at the address, if one is given.
func serveAgain(t *testing.T, first *trellistest.Server, clientsAt net.Addr) string {
	listener := must(net.Listen("tcp", "127.0.0.1:0"))
	url := "ws://" + listener.Addr().String()
	if clientsAt != nil {
		listener = disguisedListener{listener, clientsAt}
	}
	server := must(gremlinserver.New(first.DB, gremlinserver.Config{AllowAnonymous: true}))
	go func() { _ = server.Serve(listener) }()
	t.Cleanup(func() { _ = server.Shutdown(context.Background()) })
	return url
}

// Java's driver cannot join fragments.
func TestAResponseIsOneFrameCompressedOrNot(t *testing.T) {
	url := serveAgain(t, trellistest.NewServer(t), &net.TCPAddr{IP: net.IPv4(192, 0, 2, 1)})
	w := dialWith(t, websocket.Dialer{EnableCompression: true}, url)
	const final, compressed = 0x80, 0x40
	for size, want := range map[int]byte{10: final, 250_000: final | compressed, 3_000_000: final} {
		noise := make([]byte, size)
		rand.Read(noise)
		w.send(bytecode(g.Inject(noise)))
		head := readBytes(w, 2)
		length := uint64(head[1])
		if length == 127 {
			length = binary.BigEndian.Uint64(readBytes(w, 8))
		}
		if readBytes(w, int(length)); head[0]&0xf0 != want || length < uint64(size) {
			t.Fatalf("%d bytes came in a frame with the flags %#x and %d bytes", size, head[0], length)
		}
	}
}

// Netty drops a connection whose answer asks for what it has not offered.
func TestJavaIsNotAskedToCompressEachMessageByItself(t *testing.T) {
	server := trellistest.NewServer(t)
	const java, plain = "app Gremlin-Java.3.8.1 17 Linux.5 amd64", "permessage-deflate;client_max_window_bits"
	for _, c := range []struct {
		userAgent, offer string
		compresses       bool
	}{
		{java, plain, false},
		{"", plain, false},
		{"renamed", plain + ",deflate-frame", false},
		{java, plain + ";client_no_context_takeover", true},
		{"app Gremlin-Javascript.3.6.4 v20 Linux.5 x64", plain, true},
	} {
		request := must(http.NewRequest(http.MethodGet, server.HTTPURL, nil))
		request.Header = header([]string{
			"User-Agent", c.userAgent, "Sec-WebSocket-Extensions", c.offer, "Connection", "upgrade", "Upgrade", "websocket",
			"Sec-WebSocket-Version", "13", "Sec-WebSocket-Key", "AAAAAAAAAAAAAAAAAAAAAA==",
		})
		response := must(http.DefaultClient.Do(request))
		response.Body.Close()
		if got := response.Header.Get("Sec-WebSocket-Extensions"); response.StatusCode != 101 || (got != "") != c.compresses {
			t.Errorf("%q offered %s, and got %d %q", c.userAgent, c.offer, response.StatusCode, got)
		}
	}
}

func readBytes(w wire, n int) []byte {
	data := make([]byte, n)
	if _, err := io.ReadFull(w.NetConn(), data); err != nil {
		w.Fatal(err)
	}
	return data
}
