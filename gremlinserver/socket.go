package gremlinserver

import (
	"context"
	"errors"
	"io"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/gorilla/websocket"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/budget"
	"github.com/trellis/trellis/internal/fault"
)

// The library splits a compressed message that outgrows its write buffer into
// fragments, which Java's driver cannot read. So only what fits is compressed.
const (
	writeBufferSize = 256 << 10
	compressFrom    = 2 << 10
	compressUpTo    = writeBufferSize - 4<<10
)

var upgrader = websocket.Upgrader{
	ReadBufferSize:    16 << 10,
	WriteBufferSize:   writeBufferSize,
	WriteBufferPool:   &sync.Pool{},
	EnableCompression: true,
	CheckOrigin:       func(*http.Request) bool { return true }, // serveHTTP has done that
}

const extensionsHeader = "Sec-Websocket-Extensions"

// refusesOurCompression spots Netty, on which Java's driver is built. The library
// compresses each message by itself and asks the client to do the same, at which
// Netty drops the connection unless it has offered to.
func refusesOurCompression(r *http.Request) bool {
	offer := r.Header.Get(extensionsHeader)
	language, _ := languageOf(r.UserAgent())
	mayBeNetty := language == "java" || r.UserAgent() == "" || strings.Contains(offer, "deflate-frame")
	return mayBeNetty && !strings.Contains(offer, "client_no_context_takeover")
}

// socket is one WebSocket connection.
//
// Its goroutines take turns to read. The one that has read a request passes the
// turn on and runs the request itself, so that no request waits for a hand-off.
type socket struct {
	server  *Server
	ws      *websocket.Conn
	client  string
	remote  bool
	neptune bool
	ctx     context.Context
	cancel  context.CancelFunc
	// attributes go with the last frame of each success, as Gremlin Server's do.
	attributes *value.Map

	turn    chan struct{}
	idle    atomic.Int32
	workers sync.WaitGroup
	writing sync.Mutex

	// These belong to the goroutine whose turn it is.
	driver     driver
	user       identity
	loggedIn   bool
	loginBy    time.Time
	held       []*call
	heldMemory *budget.Budget
}

// serveSocket upgrades a connection, and returns when it and its requests end.
func (s *Server) serveSocket(w http.ResponseWriter, r *http.Request) error {
	user, loginErr := s.loginHTTP(r)
	if loginErr != nil && !errors.Is(loginErr, errNoPassword) {
		return loginErr
	}
	if refusesOurCompression(r) {
		r.Header.Del(extensionsHeader)
	}
	ws, err := upgrader.Upgrade(w, r, nil)
	if err != nil {
		return nil // Upgrade has answered
	}
	s.connections.Add(1)
	defer s.connections.Add(-1)

	c := &socket{
		server: s, ws: ws, client: r.RemoteAddr, remote: !isLocal(ws.RemoteAddr()), turn: make(chan struct{}),
		driver: s.driverOf(r), neptune: s.actsAsNeptune(r), user: user, loggedIn: loginErr == nil,
		attributes: value.MapOf("host", "/"+r.RemoteAddr), heldMemory: budget.New(0, s.lobby),
	}
	c.ctx, c.cancel = context.WithCancel(s.life)
	ws.SetPingHandler(func(data string) error {
		return ws.WriteControl(websocket.PongMessage, []byte(data), time.Now().Add(s.limits.StallTimeout))
	})
	c.workers.Go(c.work)
	<-c.ctx.Done()
	c.close()
	return nil
}

func (s *Server) driverOf(r *http.Request) driver {
	d := identify(r.UserAgent())
	if s.config.JanusGraph {
		return d.knowingJanusGraph()
	}
	return d
}

func (c *socket) close() {
	if c.server.life.Err() != nil {
		goodbye := websocket.FormatCloseMessage(websocket.CloseGoingAway, errShuttingDown.Message)
		_ = c.ws.WriteControl(websocket.CloseMessage, goodbye, time.Now().Add(time.Second))
	}
	c.ws.Close()
	c.workers.Wait()
	for _, call := range c.held {
		call.release()
	}
	c.heldMemory.Reset()
	c.server.sessions.closeOwnedBy(c)
}

// work starts with the turn to read.
func (c *socket) work() {
	const maxIdle = 4
	defer c.survive()
	for {
		call := c.nextCall()
		if call == nil {
			c.cancel()
			return
		}
		select {
		case c.turn <- struct{}{}:
		default:
			c.workers.Go(c.work)
		}
		call.run()
		if c.idle.Add(1) > maxIdle {
			c.idle.Add(-1)
			return
		}
		select {
		case <-c.turn:
			c.idle.Add(-1)
		case <-c.ctx.Done():
			return
		}
	}
}

// survive ends the connection, and not the process, at a panic outside a query.
func (c *socket) survive() {
	if cause := recover(); cause != nil {
		_ = c.server.panicked(cause)
		c.cancel()
	}
}

// nextCall reads until a request is admitted, and deals with all else on the
// way. It returns nil when the connection has ended.
func (c *socket) nextCall() *call {
	for {
		call, err := c.read()
		switch {
		case call == nil:
			return nil
		case err != nil:
			_ = call.peek()
			call.refuse(err)
		case !c.loggedIn:
			c.beforeLogin(call)
		case !call.decode():
		case call.request.Op == opAuthentication:
			call.finish(nil) // it was not asked for, and there is nothing to do
		case call.admit():
			return call
		}
	}
}

// read returns the next message, or nil when there will be none. With an error it
// returns the start of a message that is refused.
func (c *socket) read() (*call, error) {
	_ = c.ws.SetReadDeadline(c.loginBy)
	frameType, body, err := c.ws.NextReader()
	if err != nil {
		return nil, err
	}
	call := c.newCall(frameType)
	limits, memory := c.server.limits, call.memory
	if !c.loggedIn {
		memory = c.heldMemory
	}
	err = call.buffers.readRequest(patientReader{body, c.ws, limits.StallTimeout}, limits.RequestBytes, memory)
	if len(c.held) == 0 && err != nil {
		c.heldMemory.Reset()
	}
	if fault.Is(err, fault.Input) {
		call.release()
		return nil, err
	}
	return call, err
}

// write sends one frame. A client that does not take it in time is disconnected,
// which ends its queries.
func (c *socket) write(frameType int, frame []byte) error {
	c.writing.Lock()
	defer c.writing.Unlock()
	c.ws.EnableWriteCompression(c.remote && compressFrom <= len(frame) && len(frame) <= compressUpTo)
	_ = c.ws.SetWriteDeadline(time.Now().Add(c.server.limits.StallTimeout))
	if err := c.ws.WriteMessage(frameType, frame); err != nil {
		c.cancel()
		return fault.New(fault.Canceled, "the client does not take its results: %w", err)
	}
	return nil
}

// patientReader gives up on a client that sends nothing for a while.
type patientReader struct {
	io.Reader
	conn     interface{ SetReadDeadline(time.Time) error }
	patience time.Duration
}

func (r patientReader) Read(p []byte) (int, error) {
	_ = r.conn.SetReadDeadline(time.Now().Add(r.patience))
	return r.Reader.Read(p)
}
