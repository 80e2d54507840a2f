package gremlinserver

import (
	"cmp"
	"crypto/tls"
	"log/slog"
	"net/http"
	"time"

	"github.com/trellis/trellis/internal/wire/message"
)

// Config holds a server's settings. The zero Config serves loopback without
// passwords, within the default limits.
type Config struct {
	// Users makes every client log in. Without it, every client is an admin.
	Users *Users
	// AllowAnonymous lets a server without Users listen beyond loopback.
	AllowAnonymous bool
	// TLS, if set, is applied to every listener.
	TLS *tls.Config
	// AllowOrigins names the web origins, such as "http://localhost:3000", whose
	// pages may use the server. "*" allows all.
	AllowOrigins []string
	// JanusGraph sends a Geoshape in JanusGraph's encoding to every driver, and
	// not only to one that has shown that it knows the encoding.
	JanusGraph bool
	// Neptune answers as Amazon Neptune does: elements come without properties,
	// closing a session of scripts commits it, and errors have Neptune's names.
	Neptune bool

	Limits Limits
	// SlowQuery is the time beyond which a query is logged. Zero means one
	// second, and a negative time logs none.
	SlowQuery time.Duration
	// Logger defaults to slog.Default().
	Logger *slog.Logger
	// Version is what /status reports.
	Version string
	// Page, if set, answers a GET of / or of a path under /ui/ that has no query
	// in it. It is served without a password.
	Page http.Handler
}

// Limits bound what clients can make a server do. A zero field takes its value
// from DefaultLimits.
type Limits struct {
	// RequestBytes bounds a request, after decompression.
	RequestBytes int64
	// Depth bounds the nesting of values, traversals and scripts.
	Depth int
	// Timeout bounds a query, with its wait in the queue. A request may ask for
	// less, and an admin's for more.
	Timeout time.Duration
	// QueryMemory bounds the bytes that one query holds, and TotalMemory those
	// that all requests hold together.
	QueryMemory, TotalMemory int64
	// TransactionBytes bounds the writes of one transaction.
	TransactionBytes int64
	// Connections bounds the open connections, and Sessions the open sessions.
	Connections, Sessions int
	// Running bounds the queries that run at once, and Queued those that wait.
	Running, Queued int
	// SessionTimeout is how long a session may go unused before it is rolled back.
	SessionTimeout time.Duration
	// StallTimeout is how long a client may keep the server waiting in the middle of a
	// request, an answer or a login, before it is disconnected.
	StallTimeout time.Duration
}

// DefaultLimits returns the limits of a server that was given none.
func DefaultLimits() Limits {
	return Limits{
		RequestBytes:     32 << 20,
		Depth:            message.DefaultDepth,
		Timeout:          30 * time.Second,
		QueryMemory:      1 << 30,
		TotalMemory:      2 << 30,
		TransactionBytes: 1 << 30,
		Connections:      4096,
		Sessions:         1024,
		Running:          256,
		Queued:           8192,
		SessionTimeout:   time.Hour,
		StallTimeout:     time.Minute,
	}
}

func (c Config) withDefaults() Config {
	given, usual := c.Limits, DefaultLimits()
	c.Limits = Limits{
		RequestBytes:     cmp.Or(given.RequestBytes, usual.RequestBytes),
		Depth:            cmp.Or(given.Depth, usual.Depth),
		Timeout:          cmp.Or(given.Timeout, usual.Timeout),
		QueryMemory:      cmp.Or(given.QueryMemory, usual.QueryMemory),
		TotalMemory:      cmp.Or(given.TotalMemory, max(usual.TotalMemory, given.QueryMemory)),
		TransactionBytes: cmp.Or(given.TransactionBytes, usual.TransactionBytes),
		Connections:      cmp.Or(given.Connections, usual.Connections),
		Sessions:         cmp.Or(given.Sessions, usual.Sessions),
		Running:          cmp.Or(given.Running, usual.Running),
		Queued:           cmp.Or(given.Queued, usual.Queued),
		SessionTimeout:   cmp.Or(given.SessionTimeout, usual.SessionTimeout),
		StallTimeout:     cmp.Or(given.StallTimeout, usual.StallTimeout),
	}
	c.SlowQuery = cmp.Or(c.SlowQuery, time.Second)
	c.Logger = cmp.Or(c.Logger, slog.Default())
	return c
}

func (l Limits) anyNegative() bool {
	return min(l.RequestBytes, l.QueryMemory, l.TotalMemory, l.TransactionBytes) < 0 || min(l.Timeout, l.SessionTimeout, l.StallTimeout) < 0 ||
		min(l.Depth, l.Connections, l.Sessions, l.Running, l.Queued) < 0
}
