// Package trellistest starts a throwaway Trellis server inside go test:
//
//	server := trellistest.NewServer(t)
//
// The server listens on a free port of loopback, and ends with the test. Its
// graphs are checked then, so a test also fails if it has left one damaged.
package trellistest

import (
	"context"
	"log/slog"
	"net"
	"testing"
	"time"

	"github.com/trellis/trellis"
	"github.com/trellis/trellis/gremlinserver"
)

// Server is a running server.
type Server struct {
	*gremlinserver.Server
	// URL is what a driver connects to, such as ws://127.0.0.1:40123/gremlin.
	URL string
	// HTTPURL is the same server, such as http://127.0.0.1:40123.
	HTTPURL string
	// Address is its host and port.
	Address string
	// DB holds its graphs, and Graph is the one called g.
	DB    *trellis.DB
	Graph *trellis.Graph
}

type settings struct {
	config  gremlinserver.Config
	options trellis.Options
	onDisk  bool
	graphs  []string
	scripts []string
}

// Option changes what NewServer starts.
type Option func(*settings)

// WithScript runs a script before the server starts, as to declare a schema or to
// add data.
func WithScript(script string) Option {
	return func(s *settings) { s.scripts = append(s.scripts, script) }
}

// WithGraphs adds graphs beside g.
func WithGraphs(names ...string) Option {
	return func(s *settings) { s.graphs = append(s.graphs, names...) }
}

// WithConfig sets the server's users, limits and so on.
func WithConfig(config gremlinserver.Config) Option { return func(s *settings) { s.config = config } }

// WithOptions sets the database's dialect, services and so on.
func WithOptions(options trellis.Options) Option { return func(s *settings) { s.options = options } }

// OnDisk keeps the graphs in a temporary folder, and not in memory.
func OnDisk() Option { return func(s *settings) { s.onDisk = true } }

// NewServer starts a server, or fails the test.
func NewServer(t testing.TB, options ...Option) *Server {
	t.Helper()
	var s settings
	for _, option := range options {
		option(&s)
	}
	if s.config.Logger == nil {
		s.config.Logger = slog.New(slog.NewTextHandler(t.Output(), &slog.HandlerOptions{Level: slog.LevelError}))
	}
	graph := openGraph(t, s)
	server, err := gremlinserver.New(graph.DB(), s.config)
	check(t, err)
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	check(t, err)
	served := make(chan error, 1)
	go func() { served <- server.Serve(listener) }()
	t.Cleanup(func() {
		ctx, stop := context.WithTimeout(context.Background(), 10*time.Millisecond)
		defer stop()
		_ = server.Shutdown(ctx) // what the test has left running is canceled
		if err := <-served; err != nil {
			t.Errorf("trellistest: %v", err)
		}
	})
	address, secure := listener.Addr().String(), ""
	if s.config.TLS != nil {
		secure = "s"
	}
	return &Server{
		Server: server, DB: graph.DB(), Graph: graph, Address: address,
		URL: "ws" + secure + "://" + address + "/gremlin", HTTPURL: "http" + secure + "://" + address,
	}
}

func openGraph(t testing.TB, s settings) *trellis.Graph {
	t.Helper()
	folder := ""
	if s.options.Memory = !s.onDisk; s.onDisk {
		folder = t.TempDir()
	}
	graph, err := trellis.Open(folder, &s.options)
	check(t, err)
	t.Cleanup(func() { checkAndClose(t, graph.DB()) })
	for _, name := range s.graphs {
		_, err := graph.DB().CreateGraph(name)
		check(t, err)
	}
	for _, script := range s.scripts {
		_, err := graph.Eval(t.Context(), script, nil)
		check(t, err)
	}
	return graph
}

func checkAndClose(t testing.TB, db *trellis.DB) {
	for _, name := range db.Names() {
		graph, err := db.Graph(name)
		if err == nil {
			err = graph.Check(context.Background(), func(problem string) { t.Errorf("trellistest: in the graph %s: %s", name, problem) })
		}
		if err != nil {
			t.Errorf("trellistest: checking the graph %s: %v", name, err)
		}
	}
	if err := db.Close(); err != nil {
		t.Errorf("trellistest: %v", err)
	}
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatalf("trellistest: %v", err)
	}
}
