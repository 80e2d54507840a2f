package gremlinserver_test

import (
	"bytes"
	"encoding/json"
	"io"
	"net/http"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/gorilla/websocket"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/gremlinserver"
	"github.com/trellis/trellis/internal/wire/graphbinary"
	"github.com/trellis/trellis/internal/wire/message"
	"github.com/trellis/trellis/traversal"
	"github.com/trellis/trellis/trellistest"
)

const (
	patience = 20 * time.Second
	// forever runs until it is stopped, in little memory.
	forever = "while (true) {}"
)

var g = traversal.Anon

func serve(t testing.TB, config gremlinserver.Config) *trellistest.Server {
	return trellistest.NewServer(t, trellistest.WithConfig(config))
}

func serveWithin(t testing.TB, limits gremlinserver.Limits) *trellistest.Server {
	return serve(t, gremlinserver.Config{Limits: limits})
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// wire is a client that shows each frame, as no driver does.
type wire struct {
	testing.TB
	*websocket.Conn
	mediaType string
	// early holds the frames that came while another answer was awaited.
	early map[uuid.NullUUID][]*message.Response
}

func header(pairs []string) http.Header {
	h := http.Header{"User-Agent": {"test"}}
	for i := 0; i < len(pairs); i += 2 {
		h.Set(pairs[i], pairs[i+1])
	}
	return h
}

func dial(t testing.TB, server *trellistest.Server, headers ...string) wire {
	return dialWith(t, websocket.Dialer{}, server.URL, headers...)
}

func dialWith(t testing.TB, dialer websocket.Dialer, url string, headers ...string) wire {
	t.Helper()
	conn, _, err := dialer.Dial(url, header(headers))
	if err != nil {
		t.Fatal(err)
	}
	w := wire{t, conn, graphbinary.MediaType, map[uuid.NullUUID][]*message.Response{}}
	t.Cleanup(func() {
		if conn.Close(); len(w.early) > 0 && !t.Failed() {
			t.Errorf("frames came that no request was waiting for: %v", w.early)
		}
	})
	return w
}

func newRequest(op string, args ...any) *message.Request {
	request := &message.Request{ID: uuid.NullUUID{UUID: uuid.New(), Valid: true}, Op: op, Args: value.MapOf(args...)}
	if request.Args.Has("session") {
		request.Processor = "session"
	}
	return request
}

func script(text string, args ...any) *message.Request {
	return newRequest("eval", append(args, "gremlin", text)...)
}

func bytecode(t *traversal.Traversal, args ...any) *message.Request {
	return newRequest("bytecode", append(args, "gremlin", must(t.Bytecode()), "aliases", value.MapOf("g", "g"))...)
}

func txEnd(end, session string) *message.Request {
	code := &traversal.Bytecode{Source: []traversal.Instruction{{Name: "tx", Args: []any{end}}}}
	return newRequest("bytecode", "gremlin", code, "aliases", value.MapOf("g", "g"), "session", session)
}

func prefixed(mediaType string, body []byte) []byte {
	return append(append([]byte{byte(len(mediaType))}, mediaType...), body...)
}

func (w wire) frame(request *message.Request) []byte {
	return prefixed(w.mediaType, must(graphbinary.Encoder{Audience: message.Audience{MaxDepth: 1 << 20}}.AppendRequest(nil, request)))
}

func (w wire) sendRaw(frameType int, frame []byte) {
	w.Helper()
	if err := w.WriteMessage(frameType, frame); err != nil {
		w.Fatal(err)
	}
}

func (w wire) send(request *message.Request) *message.Request {
	w.Helper()
	w.sendRaw(websocket.BinaryMessage, w.frame(request))
	return request
}

func (w wire) receiveRaw() (int, []byte) {
	w.Helper()
	_ = w.SetReadDeadline(time.Now().Add(patience))
	frameType, frame, err := w.ReadMessage()
	if err != nil {
		w.Fatal(err)
	}
	return frameType, frame
}

func (w wire) receive() *message.Response {
	w.Helper()
	_, frame := w.receiveRaw()
	return must(graphbinary.Decoder{}.DecodeResponse(frame))
}

// answer reads the request's final frame, with the data of all its frames.
func (w wire) answer(request *message.Request) *message.Response {
	w.Helper()
	var data []any
	for {
		for len(w.early[request.ID]) == 0 {
			response := w.receive()
			w.early[response.ID] = append(w.early[response.ID], response)
		}
		response := w.early[request.ID][0]
		if w.early[request.ID] = w.early[request.ID][1:]; len(w.early[request.ID]) == 0 {
			delete(w.early, request.ID)
		}
		if data = append(data, response.Data...); response.Status != message.PartialContent {
			response.Data = data
			return response
		}
	}
}

// expect sends a request, and checks its results as the Console prints a list.
func (w wire) expect(request *message.Request, want string) {
	w.Helper()
	w.check(w.answer(w.send(request)), want)
}

func (w wire) check(response *message.Response, want string) {
	w.Helper()
	var results []any
	for _, result := range response.Data {
		if traverser, ok := result.(message.Traverser); ok {
			result = traverser.Value
		}
		results = append(results, result)
	}
	if got := value.String(results); response.Status > message.NoContent || got != want {
		w.Fatalf("got %d %s %.200s, want %.200s", response.Status, response.Message, got, want)
	}
}

func (w wire) expectRefusal(request *message.Request, status message.Status, code string) *message.Response {
	w.Helper()
	return w.checkRefusal(w.answer(w.send(request)), status, code)
}

func (w wire) checkRefusal(response *message.Response, status message.Status, code string) *message.Response {
	w.Helper()
	if got, _ := response.Attributes.Get("code"); response.Status != status || got != code {
		w.Fatalf("got %d %v %q, want %d %s", response.Status, got, response.Message, status, code)
	}
	return response
}

// reply is an HTTP answer.
type reply struct {
	*http.Response
	text   string
	fields map[string]any
}

// fetch makes a GET, or a POST if there is a body.
func fetch(t testing.TB, url, body string, headers ...string) reply {
	t.Helper()
	method := http.MethodGet
	if body != "" {
		method = http.MethodPost
	}
	return fetchBy(t, method, url, body, headers...)
}

func fetchBy(t testing.TB, method, url, body string, headers ...string) reply {
	t.Helper()
	request := must(http.NewRequest(method, url, strings.NewReader(body)))
	request.Header, request.Close = header(headers), true
	request.Host = request.Header.Get("Host")
	response, err := (&http.Client{Timeout: patience}).Do(request)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	r := reply{Response: response, text: string(must(io.ReadAll(response.Body)))}
	_ = json.Unmarshal([]byte(r.text), &r.fields) // not every answer is JSON
	return r
}

func (r reply) expect(t testing.TB, status int, part string) {
	t.Helper()
	if r.StatusCode != status || !strings.Contains(r.text, part) {
		t.Fatalf("got %d %.400s, want %d with %s", r.StatusCode, r.text, status, part)
	}
}

func eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	for end := time.Now().Add(patience); !holds(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(end) {
			t.Fatalf("never saw %s", what)
		}
	}
}

// awaitStatus waits until a count in /status has the value.
func awaitStatus(t testing.TB, server *trellistest.Server, field string, want float64, headers ...string) {
	t.Helper()
	eventually(t, field+" at "+value.String(want), func() bool { return fetch(t, server.HTTPURL+"/status", "", headers...).fields[field] == want })
}

// logBuffer holds a server's log.
type logBuffer struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func (b *logBuffer) Write(p []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.text.Write(p)
}

func (b *logBuffer) has(part string) bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	return strings.Contains(b.text.String(), part)
}
