package limits_test

import (
	"crypto/x509"
	"encoding/pem"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/trellis/trellis/internal/remote"
	"github.com/trellis/trellis/tests/internal/binary"
)

const password = "open sesame"

var roles = []string{"read", "write", "admin"}

func writeFile(t *testing.T, path string, content []byte) string {
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// certificate returns the files of one that is good for loopback.
func certificate(t *testing.T, dir string) (cert, key string) {
	source := httptest.NewTLSServer(nil)
	defer source.Close()
	private, err := x509.MarshalPKCS8PrivateKey(source.TLS.Certificates[0].PrivateKey)
	if err != nil {
		t.Fatal(err)
	}
	return writeFile(t, filepath.Join(dir, "cert.pem"), pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: source.Certificate().Raw})),
		writeFile(t, filepath.Join(dir, "key.pem"), pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: private}))
}

func TestEachRoleIsRefusedWhatTheNextMayDo(t *testing.T) {
	dir := t.TempDir()
	shell := binary.Shell{Dir: dir, Stdin: password + "\n", Env: []string{"TRELLIS_PASSWORD=" + password}}
	for _, role := range roles {
		shell.Run(t, "user", role, "--role", role, "--users", "users")
	}
	writeFile(t, filepath.Join(dir, "nodes.csv"), []byte("~id,~label\nloaded,part\n"))
	writeFile(t, filepath.Join(dir, "schema.json"), []byte(`{"format": 1, "vertexTypes": {"applied": {}}}`))
	cert, key := certificate(t, dir)
	server := shell.Serve(t, "--users", "users", "--tls-cert", cert, "--tls-key", key, "--io-dir", t.TempDir(), "--log-level", "debug")

	clients := map[string]client{}
	for _, role := range roles {
		clients[role] = connect(t, remote.Options{URL: server.URL, CAFile: cert, User: role, Password: password})
	}
	for _, c := range []struct{ needs, script string }{
		{"read", "g.V().count().next(); schema.traversal().V().count()"},
		{"write", "g.with('logIdentifier', 'a').addV('person').property('name', 'ann')"},
		{"write", "g.mergeV([name:'bob'])"},
		{"write", "g.V().next().property('age', 3)"},
		{"write", "graph.addVertex('person')"},
		{"write", "g.inject(1).sideEffect { g.addV().iterate() }"},
		{"write", "g.V().hasLabel('person').type().instances().drop()"},
		{"admin", "schema.traversal().addVType('declared')"},
		{"admin", "g.call('schema.addVType', [name:'called'])"},
		{"admin", "schema.addVertexType('made')"},
		{"admin", "g.V().limit(1).type().constraint('closed', false)"},
		{"admin", "schema.traversal().vertexType('made').drop()"},
		{"admin", "g.call('schema.configure', [checkNames:false])"},
		{"admin", "g.call('schema.lock')"},
		{"admin", "g.call('schema.unlock', [scope:'transaction']).iterate(); g.addV('unlocked')"},
		{"admin", "g.call('schema.unlock')"},
		{"admin", "g.call('log.trim', [name:'a', upTo:1])"},
		{"admin", "g.io('all.json').write()"},
		{"admin", "g.V().drop().iterate(); g.io('all.json').read()"},
	} {
		for _, role := range roles[:slices.Index(roles, c.needs)] {
			clients[role].expect(c.script, "denied")
		}
		if _, err := clients[c.needs].run(t.Context(), c.script); err != nil {
			t.Errorf("%s as %s: %v", c.script, c.needs, err)
		}
	}
	for _, c := range []struct{ needs, command string }{
		{"read", "export out.json"},
		{"read", "schema show"},
		{"read", "log a"},
		{"write", "load nodes.csv"},
		{"admin", "load nodes.csv --graph other"},
		{"admin", "schema apply schema.json --merge"},
		{"admin", "backup copy.trellis"},
	} {
		needed := slices.Index(roles, c.needs)
		for _, role := range roles[max(0, needed-1) : needed+1] {
			got := shell.Try(t, append(strings.Fields(c.command), "--url", server.URL, "--tls-ca", cert, "--user", role)...)
			if allowed := role == c.needs; allowed != (got.Status == 0) || !allowed && !strings.Contains(got.Stderr, "error denied") {
				t.Errorf("%s as %s: %+v", c.command, role, got)
			}
		}
	}

	connect(t, remote.Options{URL: server.URL, CAFile: cert}).expect("1", "unauthenticated")
	connect(t, remote.Options{URL: server.URL, CAFile: cert, User: "admin", Password: "a wrong guess"}).expect("1", "unauthenticated")
	connect(t, remote.Options{URL: server.URL, User: "admin", Password: password}).expect("1", "unreachable")
	server.Stop()
	if log := server.Log(); !strings.Contains(log, "login refused") || strings.Contains(log, "sesame") || strings.Contains(log, "guess") {
		t.Errorf("the log is\n%s", log)
	}
}

func TestIOCannotLeaveItsFolder(t *testing.T) {
	folder, outer := t.TempDir(), t.TempDir()
	const content = `{"id": 1, "label": "outside"}`
	secret := writeFile(t, filepath.Join(outer, "secret.json"), []byte(content))
	for link, target := range map[string]string{"up": outer, "file.json": secret, "dangling.json": filepath.Join(outer, "new.json")} {
		if err := os.Symlink(target, filepath.Join(folder, link)); err != nil {
			t.Skipf("this system makes no links: %v", err)
		}
	}
	c := dial(t, binary.Serve(t, "--memory", "--io-dir", folder))
	for _, path := range []string{"up/secret.json", "file.json", "dangling.json", "../" + filepath.Base(outer) + "/secret.json", filepath.ToSlash(secret)} {
		if got, err := c.run(t.Context(), "g.io('"+path+"').read()"); err == nil {
			t.Errorf("reading %s gave %s", path, got)
		}
		_, _ = c.run(t.Context(), "g.io('"+path+"').write()") // which may replace a link, but not follow it
	}
	c.expect("g.V().count()", "[0]")
	entries, _ := os.ReadDir(outer)
	if now, _ := os.ReadFile(secret); string(now) != content || len(entries) != 1 {
		t.Errorf("outside there are now %v, and %q", entries, now)
	}
	writeFile(t, filepath.Join(folder, "inside.json"), []byte(content))
	c.expect("g.io('inside.json').read().iterate(); g.V().count()", "[1]")
}
