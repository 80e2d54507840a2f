package remote

import (
	"context"
	"errors"
	"net/http"
	"net/url"
	"time"

	"github.com/google/uuid"
	"github.com/gorilla/websocket"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/wire/graphbinary"
	"github.com/trellis/trellis/internal/wire/message"
	"github.com/trellis/trellis/traversal"
)

// Request is a query: Bytecode if that is set, and otherwise Script.
type Request struct {
	Bytecode *traversal.Bytecode
	Script   string
	Language string
	Bindings map[string]any
	// OnSchema makes g the graph's schema graph.
	OnSchema bool
	// InSession runs the query in the client's one session, which keeps its
	// variables, and its transaction unless Commit ends that.
	InSession, Commit bool
	// NoTimeLimit lifts the server's limit on time, if the user is an admin.
	NoTimeLimit bool
}

// Execute runs a query and calls emit for each result, which stands for bulk
// equal ones. If ctx ends or emit fails, the query is canceled on the server, and
// the session lives on. What the server has sent by then is emitted, unless emit
// has failed: a query that won the race may have committed. It returns the query's warnings.
func (c *Client) Execute(ctx context.Context, request Request, emit func(result any, bulk int64) error) ([]string, error) {
	id := uuid.New()
	frame, err := c.encode(id, request)
	if err != nil {
		return nil, err
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if err := c.connect(ctx); err != nil {
		return nil, err
	}
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	answered, done := context.WithCancel(context.Background())
	defer done()
	socket := c.socket
	defer context.AfterFunc(ctx, func() { c.cancel(answered, id, socket) })()

	if err = socket.WriteMessage(websocket.BinaryMessage, frame); err != nil {
		c.disconnect()
		return nil, c.broken(err)
	}
	var refused error
	warnings, err := c.receive(func(result any, bulk int64) {
		if refused != nil {
			return
		}
		if refused = emit(result, bulk); refused != nil {
			stop(refused)
		}
	})
	switch {
	case refused == nil && (err == nil || ctx.Err() == nil):
		return warnings, err
	case errors.Is(err, fault.ErrCommitted):
		return nil, fault.AfterCommit(context.Cause(ctx))
	}
	return nil, context.Cause(ctx)
}

func (c *Client) encode(id uuid.UUID, request Request) ([]byte, error) {
	const batchSize = 1024
	source := c.graph
	if request.OnSchema {
		source += ".schema"
	}
	args := value.MapOf("aliases", value.MapOf("g", source), "batchSize", int32(batchSize))
	m := &message.Request{ID: uuid.NullUUID{UUID: id, Valid: true}, Op: "eval", Args: args}
	if request.Bytecode != nil {
		m.Op, m.Processor = "bytecode", "traversal"
		args.Set("gremlin", request.Bytecode)
	} else {
		args.Set("gremlin", request.Script)
		args.Set("bindings", message.Sorted(request.Bindings))
	}
	if request.Language != "" {
		args.Set("language", request.Language)
	}
	if request.InSession {
		m.Processor = "session"
		args.Set("session", c.session)
		args.Set("manageTransaction", request.Commit)
	}
	if request.NoTimeLimit {
		args.Set("evaluationTimeout", int64(0))
	}
	prefix := append([]byte{byte(len(graphbinary.MediaType))}, graphbinary.MediaType...)
	return graphbinary.Encoder{}.AppendRequest(prefix, m)
}

func (c *Client) connect(ctx context.Context) error {
	if c.socket != nil {
		return ctx.Err()
	}
	address := c.base.JoinPath("gremlin")
	address.Scheme = "ws" + address.Scheme[len("http"):]
	socket, response, err := c.dialer.DialContext(ctx, address.String(), c.header)
	switch {
	case err == nil:
		c.socket = socket
		return nil
	case ctx.Err() != nil:
		return ctx.Err()
	case response != nil:
		return c.httpError(response)
	}
	return c.unreachable(err)
}

func (c *Client) disconnect() {
	if c.socket != nil {
		c.socket.Close()
		c.socket = nil
	}
}

// receive reads frames up to the final one, and returns its warnings.
func (c *Client) receive(take func(result any, bulk int64)) ([]string, error) {
	for {
		_, frame, err := c.socket.ReadMessage()
		if err != nil {
			c.disconnect()
			return nil, c.broken(err)
		}
		response, err := graphbinary.Decoder{}.DecodeResponse(frame)
		if err != nil {
			c.disconnect()
			return nil, err
		}
		for _, result := range response.Data {
			if traverser, ok := result.(message.Traverser); ok {
				take(traverser.Value, traverser.Bulk)
			} else {
				take(result, 1)
			}
		}
		switch response.Status {
		case message.PartialContent:
		case message.Success, message.NoContent:
			listed, _ := response.Attributes.Get("warnings")
			warnings, _ := message.ListOf[string](listed)
			return warnings, nil
		case message.Authenticate:
			c.disconnect()
			return nil, fault.New("unauthenticated", "%s needs a password; give --user, and set TRELLIS_PASSWORD", c.base.Host)
		default:
			return nil, responseError(response)
		}
	}
}

func responseError(response *message.Response) error {
	attributes := message.ByName(response.Attributes)
	code, ok := attributes["code"].(string)
	if !ok {
		code = string(fault.Evaluation)
	}
	line, _ := value.Int(attributes["line"])
	column, _ := value.Int(attributes["column"])
	err := &fault.Error{Code: fault.Code(code), Message: response.Message, Line: int(line), Column: int(column)}
	if attributes["committed"] == true {
		return fault.AfterCommit(err)
	}
	return err
}

// cancel asks the server to end a query, until its answer has come: at first the
// query may not have arrived. If that fails, closing the socket ends it.
func (c *Client) cancel(answered context.Context, id uuid.UUID, socket *websocket.Conn) {
	const patience, pause = 3 * time.Second, 50 * time.Millisecond
	ctx, stop := context.WithTimeout(answered, patience)
	defer stop()
	for ctx.Err() == nil {
		_ = c.call(ctx, http.MethodPost, "gremlin/status", url.Values{"cancelQuery": {""}, "queryId": {id.String()}}, nil, discard)
		select {
		case <-ctx.Done():
		case <-time.After(pause):
		}
	}
	if answered.Err() == nil {
		socket.Close()
	}
}
