package gremlinserver_test

import (
	"encoding/base64"
	"log/slog"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/gorilla/websocket"

	"github.com/trellis/trellis/gremlinserver"
	"github.com/trellis/trellis/internal/engine"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/wire/message"
	"github.com/trellis/trellis/trellistest"
)

const password = "open:sesame?"

// usersFile has a user for each role, named after it.
func usersFile(t *testing.T, roles ...engine.Role) string {
	path := filepath.Join(t.TempDir(), "users")
	for _, role := range roles {
		if err := gremlinserver.SetUser(path, role.String(), password, role.String()); err != nil {
			t.Fatal(err)
		}
	}
	return path
}

func withUsers(t *testing.T, roles ...engine.Role) gremlinserver.Config {
	return gremlinserver.Config{Users: must(gremlinserver.LoadUsers(usersFile(t, roles...)))}
}

func basic(name, password string) []string {
	return []string{"Authorization", "Basic " + base64.StdEncoding.EncodeToString([]byte(name+":"+password))}
}

func sasl(name, password string) *message.Request {
	return newRequest("authentication", "sasl", base64.StdEncoding.EncodeToString([]byte("\x00"+name+"\x00"+password)))
}

func TestSASLChallengesOnceAndNeverAcknowledges(t *testing.T) {
	var log logBuffer
	config := withUsers(t, engine.RoleRead)
	config.Logger = slog.New(slog.NewTextHandler(&log, &slog.HandlerOptions{Level: slog.LevelDebug}))
	w := dial(t, serve(t, config))
	for _, attempt := range []string{"wrong guess", password} {
		first, second := w.send(script("1", "session", "s")), w.send(script("2"+strings.Repeat(" ", 100_000), "session", "s"))
		if status := w.answer(first).Status; status != message.Authenticate {
			t.Fatalf("the first request got %d", status)
		}
		w.send(sasl("read", attempt))
		if attempt == password {
			w.check(w.answer(first), "[1]")
			w.check(w.answer(second), "[2]")
		} else {
			w.checkRefusal(w.answer(first), 401, "unauthenticated")
			w.checkRefusal(w.answer(second), 401, "unauthenticated")
		}
	}
	w.expect(script("3"), "[3]")
	if !log.has("login refused") || log.has("wrong guess") || log.has(password) {
		t.Errorf("the log is %s", &log.text)
	}
}

func TestHTTPBasic(t *testing.T) {
	server := serve(t, withUsers(t, engine.RoleRead))
	for _, path := range []string{"/?gremlin=1", "/metrics", "/gremlin/status", "/pg/statistics/summary"} {
		fetch(t, server.HTTPURL+path, "").expect(t, 401, "unauthenticated")
		fetch(t, server.HTTPURL+path, "", basic("read", password)...).expect(t, 200, "")
	}
	for _, wrong := range [][]string{basic("read", "wrong"), basic("nobody", password), basic("", ""), {"Authorization", "Basic !"}} {
		fetch(t, server.HTTPURL+"/?gremlin=1", "", wrong...).expect(t, 401, "incorrect")
	}
	if status := fetch(t, server.HTTPURL+"/status", ""); len(status.fields) != 1 || status.fields["status"] != "healthy" {
		t.Errorf("without a password, /status says %s", status.text)
	}
	if _, response, _ := websocket.DefaultDialer.Dial(server.URL, header(basic("read", "wrong"))); response.StatusCode != 401 {
		t.Errorf("a socket with a wrong password got %d", response.StatusCode)
	}
}

func TestRoles(t *testing.T) {
	config := withUsers(t, engine.RoleRead, engine.RoleWrite, engine.RoleAdmin)
	config.Limits.Timeout = 500 * time.Millisecond
	server := serve(t, config)
	reader, writer, admin := dial(t, server, basic("read", password)...), dial(t, server, basic("write", password)...), dial(t, server, basic("admin", password)...)

	reader.expectRefusal(bytecode(g.AddV()), 401, "denied")
	reader.expectRefusal(script("g.addV().next()"), 401, "denied")
	writer.expect(script("g.addV().count()"), "[1]")
	reader.expect(countVertices(), "[1]")

	const declares = "schema.traversal().addVType('person').count()"
	writer.expectRefusal(script(declares), 401, "denied")
	admin.expect(script(declares), "[1]")
	fetch(t, server.HTTPURL+"/trellis/backup", "", basic("write", password)...).expect(t, 403, "denied")

	admin.expect(script("secret = 1", "session", "s"), "[1]")
	writer.expectRefusal(script("secret", "session", "s"), 401, "denied")
	writer.expectRefusal(newRequest("close", "session", "s"), 401, "denied")

	unlimited := admin.send(script(forever, "evaluationTimeout", int64(0)))
	writer.expectRefusal(script(forever, "evaluationTimeout", int64(0)), 598, "limit.time")
	cancel := server.HTTPURL + "/gremlin/status?cancelQuery&queryId=" + unlimited.ID.UUID.String()
	fetch(t, cancel, "", basic("write", password)...).expect(t, 400, "notFound")
	fetch(t, cancel, "", basic("admin", password)...).expect(t, 200, "")
	admin.checkRefusal(admin.answer(unlimited), 597, "canceled")
}

func TestTheUsersFileIsFollowedAsItChanges(t *testing.T) {
	path := usersFile(t, engine.RoleRead)
	query := serve(t, gremlinserver.Config{Users: must(gremlinserver.LoadUsers(path))}).HTTPURL + "/?gremlin=1"
	if text := string(must(os.ReadFile(path))); !strings.HasPrefix(text, "read:read:$argon2id$") || strings.Contains(text, "sesame") {
		t.Fatalf("the file holds %s", text)
	}
	fetch(t, query, "", basic("read", password)...).expect(t, 200, "")
	if err := gremlinserver.SetUser(path, "read", "another", engine.RoleRead.String()); err != nil {
		t.Fatal(err)
	}
	fetch(t, query, "", basic("read", password)...).expect(t, 401, "")
	fetch(t, query, "", basic("read", "another")...).expect(t, 200, "")
	if err := gremlinserver.RemoveUser(path, "read"); err != nil {
		t.Fatal(err)
	}
	fetch(t, query, "", basic("read", "another")...).expect(t, 401, "")

	if err := os.WriteFile(path, []byte("# staff\nada:admin:hunter2\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	fetch(t, query, "", basic("ada", "hunter2")...).expect(t, 401, "cannot read its users file")
	if _, err := gremlinserver.LoadUsers(path); err == nil || !strings.Contains(err.Error(), "line 2") || strings.Contains(err.Error(), "hunter2") {
		t.Errorf("a bad line gave %v", err)
	}
	for name, password := range map[string]string{"a:b": "x", "": "x", "ada": ""} {
		if err := gremlinserver.SetUser(path, name, password, engine.RoleRead.String()); !fault.Is(err, fault.Argument) {
			t.Errorf("the user %q with the password %q gave %v", name, password, err)
		}
	}
}

func TestListeningBeyondLoopbackMustBeMeant(t *testing.T) {
	db, everywhere := trellistest.NewServer(t).DB, &net.TCPAddr{IP: net.IPv4zero, Port: 8182}
	for refused, configs := range map[bool][]gremlinserver.Config{true: {{}}, false: {{AllowAnonymous: true}, withUsers(t, engine.RoleRead)}} {
		for _, config := range configs {
			if err := must(gremlinserver.New(db, config)).CheckAddress(everywhere); (err != nil) != refused {
				t.Errorf("%+v gave %v", config, err)
			}
		}
	}
	disguised := disguisedListener{must(net.Listen("tcp", "127.0.0.1:0")), everywhere}
	if err := must(gremlinserver.New(db, gremlinserver.Config{})).Serve(disguised); !fault.Is(err, fault.Argument) {
		t.Errorf("Serve gave %v", err)
	}
}

// disguisedListener listens on loopback, and claims that it and its clients are elsewhere.
type disguisedListener struct {
	net.Listener
	claimed net.Addr
}

func (l disguisedListener) Addr() net.Addr { return l.claimed }

func (l disguisedListener) Accept() (net.Conn, error) {
	conn, err := l.Listener.Accept()
	return disguisedConn{conn, l.claimed}, err
}

type disguisedConn struct {
	net.Conn
	claimed net.Addr
}

func (c disguisedConn) RemoteAddr() net.Addr { return c.claimed }

func TestPagesOfOtherOriginsAreKeptOut(t *testing.T) {
	const friend, stranger = "http://tool.example:3000", "http://stranger.example"
	server := serve(t, gremlinserver.Config{AllowOrigins: []string{friend}})
	get, write := server.HTTPURL+"/?gremlin=g.addV()", `{"gremlin": "g.addV()"}`
	for _, headers := range [][]string{
		{"Origin", stranger}, {"Origin", "null"}, {"Origin", "http://127.0.0.1:1"}, {"Referer", stranger + "/page"},
		{"Sec-Fetch-Site", "cross-site"}, {"Sec-Fetch-Site", "same-site"},
		{"Host", "stranger.example", "Origin", stranger}, // its own name, pointed at loopback
	} {
		fetch(t, get, "", headers...).expect(t, 403, "denied")
		fetch(t, server.HTTPURL, write, headers...).expect(t, 403, "denied")
		if _, response, _ := websocket.DefaultDialer.Dial(server.URL, header(headers)); response.StatusCode != 403 {
			t.Errorf("a socket with %v got %d", headers, response.StatusCode)
		}
	}
	fetch(t, get, "", "Host", "stranger.example").expect(t, 403, "denied")
	fetch(t, get, "", "User-Agent", "Mozilla/5.0").expect(t, 403, "denied") // as an image, with no sign of its page
	dial(t, server, "Origin", friend).expect(countVertices(), "[0]")

	fetch(t, server.HTTPURL, write, "Origin", server.HTTPURL).expect(t, 200, "")
	preflight := fetchBy(t, http.MethodOptions, server.HTTPURL, "", "Origin", friend, "Access-Control-Request-Headers", "content-type")
	if preflight.StatusCode != 204 || preflight.Header.Get("Access-Control-Allow-Headers") != "content-type" {
		t.Errorf("the preflight got %d %v", preflight.StatusCode, preflight.Header)
	}
	if failed := fetch(t, server.HTTPURL, `{"gremlin": "("}`, "Origin", friend); failed.Header.Get("Access-Control-Allow-Origin") != friend {
		t.Errorf("an allowed page cannot read its error: %v", failed.Header)
	}
}
