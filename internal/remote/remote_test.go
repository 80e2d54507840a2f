package remote

import (
	"bytes"
	"context"
	"crypto/tls"
	"encoding/pem"
	"errors"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/trellis/trellis"
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/gremlinserver"
	"github.com/trellis/trellis/internal/engine"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/traversal"
	"github.com/trellis/trellis/trellistest"
)

var g = traversal.Anon

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func connect(t *testing.T, options Options) *Client {
	t.Helper()
	client, err := New(options)
	check(t, err)
	t.Cleanup(func() { client.Close() })
	return client
}

func walk(t *traversal.Traversal) Request {
	code, _ := t.Bytecode()
	return Request{Bytecode: code}
}

// run returns the results as the Console prints a list.
func run(ctx context.Context, client *Client, request Request) (string, error) {
	var results []any
	_, err := client.Execute(ctx, request, func(result any, bulk int64) error {
		for range bulk {
			results = append(results, result)
		}
		return nil
	})
	return value.String(results), err
}

func expect(t *testing.T, client *Client, request Request, want string) {
	t.Helper()
	if got, err := run(t.Context(), client, request); err != nil || got != want {
		t.Fatalf("got %s, %v; want %s", got, err, want)
	}
}

func expectError(t *testing.T, err error, code fault.Code, says string) {
	t.Helper()
	if !fault.Is(err, code) || !strings.Contains(err.Error(), says) {
		t.Errorf("got %v, want %s with %q", err, code, says)
	}
}

func TestEachSpellingOfTheURL(t *testing.T) {
	server := trellistest.NewServer(t)
	for _, url := range []string{server.URL, server.HTTPURL, server.HTTPURL + "/gremlin/", "ws://" + server.Address} {
		expect(t, connect(t, Options{URL: url}), walk(g.Inject(1, 1, 2).Barrier()), "[1, 1, 2]")
	}
	for _, url := range []string{server.Address, "ftp://" + server.Address, "ws://ada:secret@" + server.Address} {
		if _, err := New(Options{URL: url}); !fault.Is(err, fault.Argument) || strings.Contains(err.Error(), "secret") {
			t.Errorf("%s gave %v", url, err)
		}
	}
	check(t, server.Shutdown(t.Context()))
	_, err := run(t.Context(), connect(t, Options{URL: server.URL}), walk(g.V()))
	expectError(t, err, Unreachable, server.Address)
}

// oneReader is ada, whose password is secret.
func oneReader(t *testing.T) *gremlinserver.Users {
	usersFile := filepath.Join(t.TempDir(), "users")
	check(t, gremlinserver.SetUser(usersFile, "ada", "secret", engine.RoleRead.String()))
	users, err := gremlinserver.LoadUsers(usersFile)
	check(t, err)
	return users
}

func TestTLSAndPasswords(t *testing.T) {
	// httptest has a certificate for loopback.
	donor := httptest.NewTLSServer(nil)
	donor.Close()
	ca := filepath.Join(t.TempDir(), "ca.pem")
	check(t, os.WriteFile(ca, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: donor.Certificate().Raw}), 0o600))
	server := trellistest.NewServer(t, trellistest.WithConfig(gremlinserver.Config{Users: oneReader(t), TLS: &tls.Config{Certificates: donor.TLS.Certificates}}))

	reader := connect(t, Options{URL: server.URL, CAFile: ca, User: "ada", Password: "secret"})
	expect(t, reader, walk(g.V().Count()), "[0]")
	expectError(t, reader.Backup(t.Context(), &bytes.Buffer{}), fault.Denied, "admin")
	for _, c := range []struct {
		options Options
		code    fault.Code
		says    string
	}{
		{Options{URL: server.URL, User: "ada", Password: "secret"}, Unreachable, "--tls-ca"},
		{Options{URL: "ws://" + server.Address}, Unreachable, "wss"},
		{Options{URL: server.URL, CAFile: ca}, "unauthenticated", "--user"},
		{Options{URL: server.HTTPURL, CAFile: ca, User: "ada", Password: "wrong"}, "unauthenticated", "incorrect"},
	} {
		_, err := run(t.Context(), connect(t, c.options), walk(g.V()))
		expectError(t, err, c.code, c.says)
	}
}

func TestStoppingAQueryKeepsTheSession(t *testing.T) {
	client := connect(t, Options{URL: trellistest.NewServer(t).URL})
	inSession := func(t *traversal.Traversal) Request {
		request := walk(t)
		request.InSession = true
		return request
	}
	expect(t, client, inSession(g.AddV().Count()), "[1]")

	endless := g.Inject(1).Repeat(g.Identity()).Emit()
	ctx, stop := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer stop()
	if _, err := run(ctx, client, inSession(endless.Count())); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("a query past its deadline gave %v", err)
	}
	enough := errors.New("enough")
	if _, err := client.Execute(t.Context(), inSession(endless), func(any, int64) error { return enough }); !errors.Is(err, enough) {
		t.Errorf("a query whose receiver failed gave %v", err)
	}
	expect(t, client, inSession(g.V().Count()), "[1]")
	expect(t, client, walk(g.V().Count()), "[0]")
}

func TestABackupOpensAsTheGraph(t *testing.T) {
	server := trellistest.NewServer(t, trellistest.OnDisk(), trellistest.WithGraphs("other"))
	client := connect(t, Options{URL: server.URL, Graph: "other"})
	expect(t, client, walk(g.AddV("person").Label()), "[person]")
	var backup bytes.Buffer
	check(t, client.Backup(t.Context(), &backup))

	folder := t.TempDir()
	check(t, os.WriteFile(filepath.Join(folder, "g.trellis"), backup.Bytes(), 0o600))
	restored, err := trellis.Open(folder, nil)
	check(t, err)
	defer restored.Close()
	if labels, err := restored.Traversal().V().Label().ToList(); err != nil || value.String(labels) != "[person]" {
		t.Errorf("the backup holds %v, %v", labels, err)
	}
	expectError(t, connect(t, Options{URL: server.URL, Graph: "nowhere"}).Backup(t.Context(), &backup), fault.NotFound, "nowhere")
}
