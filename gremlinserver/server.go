package gremlinserver

import (
	"context"
	"crypto/tls"
	"errors"
	"log/slog"
	"net"
	"net/http"
	"sync"
	"sync/atomic"
	"time"

	"github.com/trellis/trellis"
	"github.com/trellis/trellis/internal/budget"
	"github.com/trellis/trellis/internal/fault"
)

// Server serves one database. It does not own it: close the database after
// Shutdown has returned.
type Server struct {
	db      *trellis.DB
	config  Config
	limits  Limits
	log     *slog.Logger
	started time.Time

	http    *http.Server
	origins origins
	memory  *budget.Pool
	// lobby is the memory of requests that wait for a login. It is apart, so that
	// strangers cannot take the memory of users.
	lobby    *budget.Pool
	queries  *queries
	sessions *sessions
	metrics  *metrics

	connections atomic.Int64
	// life ends when the drain does, and with it every query and socket.
	life context.Context
	end  context.CancelCauseFunc
	// busy counts the handlers and sockets that may still use the database.
	busy gate
}

// New returns a server for the database, or an error if the settings are wrong.
func New(db *trellis.DB, config Config) (*Server, error) {
	if config.Limits.anyNegative() {
		return nil, fault.New(fault.Argument, "a limit cannot be negative")
	}
	config = config.withDefaults()
	origins, err := newOrigins(config.AllowOrigins)
	if err != nil {
		return nil, err
	}
	s := &Server{
		db: db, config: config, limits: config.Limits, log: config.Logger, started: time.Now(),
		origins: origins, memory: budget.NewPool(config.Limits.TotalMemory), queries: newQueries(config.Limits),
		lobby: budget.NewPool(max(128<<20, 2*config.Limits.RequestBytes)),
	}
	s.life, s.end = context.WithCancelCause(context.Background())
	s.sessions = newSessions(s)
	s.metrics = newMetrics(s)
	s.http = &http.Server{
		Handler:           http.HandlerFunc(s.serveHTTP),
		ReadHeaderTimeout: s.limits.StallTimeout,
		IdleTimeout:       10 * time.Minute,
		BaseContext:       func(net.Listener) context.Context { return s.life },
		ConnContext:       s.countConnection,
		ConnState:         s.uncountConnection,
		ErrorLog:          slog.NewLogLogger(s.log.Handler(), slog.LevelWarn),
	}
	return s, nil
}

// CheckAddress refuses an address that would open the database to the network
// by accident. Serve makes the same check.
func (s *Server) CheckAddress(address net.Addr) error {
	if s.config.Users == nil && !s.config.AllowAnonymous && !isLocal(address) {
		return fault.New(fault.Argument,
			"listening on %s would let anyone on the network in; give --users FILE, or --allow-anonymous if that is meant", address)
	}
	return nil
}

// isLocal reports whether only this machine can be at the address.
func isLocal(address net.Addr) bool {
	switch address := address.(type) {
	case *net.TCPAddr:
		return address.IP.IsLoopback()
	case *net.UnixAddr:
		return true
	}
	return false
}

// Serve answers the listener's clients, and closes it. It returns nil as soon as
// Shutdown is called; wait for Shutdown before closing the database.
func (s *Server) Serve(listener net.Listener) error {
	if err := s.CheckAddress(listener.Addr()); err != nil {
		listener.Close()
		return err
	}
	if s.config.TLS != nil {
		secure := s.config.TLS.Clone()
		secure.NextProtos = []string{"http/1.1"} // drivers open WebSockets by upgrading
		listener = tls.NewListener(listener, secure)
	}
	if err := s.http.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return nil
}

// Shutdown stops taking requests, waits for those under way, and then closes the
// connections and rolls back the open transactions. If ctx ends first, it cancels
// what still runs and returns ctx's error. Either way the database is no longer
// in use when it returns.
func (s *Server) Shutdown(ctx context.Context) error {
	idle := s.queries.drain()
	err := s.http.Shutdown(ctx)
	select {
	case <-idle:
	case <-ctx.Done():
		err = ctx.Err()
		s.queries.cancelAll(errShuttingDown)
		select { // a moment to tell their clients why
		case <-idle:
		case <-time.After(time.Second):
		}
	}
	s.end(errShuttingDown)
	s.http.Close()
	s.busy.closeAndWait()
	s.sessions.closeAll()
	return err
}

// gate counts work under way, and admits no more once it is closed.
type gate struct {
	mu     sync.Mutex
	closed bool
	inside sync.WaitGroup
}

func (g *gate) enter() bool {
	g.mu.Lock()
	defer g.mu.Unlock()
	if !g.closed {
		g.inside.Add(1)
	}
	return !g.closed
}

func (g *gate) leave() { g.inside.Done() }

func (g *gate) closeAndWait() {
	g.mu.Lock()
	g.closed = true
	g.mu.Unlock()
	g.inside.Wait()
}

// surplusKey marks the context of a connection that is over the limit.
type surplusKey struct{}

// countConnection keeps a few connections over the limit long enough to tell
// them why they are refused.
func (s *Server) countConnection(ctx context.Context, conn net.Conn) context.Context {
	const toldAtOnce = 64
	surplus := s.connections.Add(1) - int64(s.limits.Connections)
	if surplus <= 0 {
		return ctx
	}
	if surplus > toldAtOnce {
		conn.Close()
	}
	return context.WithValue(ctx, surplusKey{}, true)
}

// uncountConnection also lets go of an upgraded one, which its socket counts anew.
func (s *Server) uncountConnection(_ net.Conn, state http.ConnState) {
	if state == http.StateClosed || state == http.StateHijacked {
		s.connections.Add(-1)
	}
}
