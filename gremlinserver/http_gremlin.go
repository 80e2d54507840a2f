package gremlinserver

import (
	"bytes"
	"io"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/google/uuid"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/budget"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/values/valueop"
	"github.com/trellis/trellis/internal/wire/graphson"
	"github.com/trellis/trellis/internal/wire/message"
)

// serveGremlin runs a query. Its answer is held until it is whole, since an
// HTTP status cannot be taken back.
func (s *Server) serveGremlin(x *exchange) error {
	buffers, memory := takeBuffers(), budget.New(0, s.memory)
	defer buffers.release()
	defer memory.Reset()
	request, err := s.readMessage(x, buffers, memory)
	if request != nil {
		x.id = request.ID
	}
	if err != nil {
		return err
	}
	accept := x.request.Header.Get("Accept")
	format := negotiate(accept)
	report := askForReport(x.request.URL.Path, request)
	if report != "" {
		format = formatReport
	}
	if format == nil {
		return fault.New(codeRequest, "there is no serializer for the Accept header %.100q; try application/json or text/plain", accept)
	}
	driver := s.driverOf(x.request)
	if request.JanusGraph {
		driver = driver.knowingJanusGraph()
	}
	answer := &wholeAnswer{encoder: format.encoder(driver, s.limits), batch: &buffers.batch, memory: budget.New(s.limits.QueryMemory, s.memory)}
	defer answer.memory.Reset()
	q := &query{user: x.user, client: x.request.RemoteAddr, neptune: x.neptune, rollsBack: report == "explain"}
	if err := q.fromMessage(x.request.Context(), request, s.limits); err != nil {
		return err
	}
	if err := s.admit(x.request.Context(), q, nil); err != nil {
		return err
	}
	defer s.queries.remove(q)
	x.counted = true
	if err := s.run(q, answer); err != nil {
		return err
	}
	response := &message.Response{ID: request.ID, Status: message.Success, Attributes: q.withWarnings(nil)}
	if buffers.frame, err = answer.encoder.AppendResponse(buffers.frame[:0], response, answer.batch); err != nil {
		return err
	}
	x.Header().Set("Content-Type", format.mediaType)
	x.Header().Set("Content-Length", strconv.Itoa(len(buffers.frame)))
	out := patientWriter{x: x, patience: s.limits.StallTimeout}
	_, _ = out.Write(buffers.frame) // a failure means that the client has left
	return nil
}

// wholeAnswer gathers all of a query's results.
type wholeAnswer struct {
	encoder message.Encoder
	batch   *message.Batch
	memory  *budget.Budget
}

func (a *wholeAnswer) add(result any, bulk int64, asTraverser bool) (err error) {
	before := len(a.batch.Bytes)
	if asTraverser {
		err = a.encoder.AddTraverser(a.batch, result, bulk)
	} else {
		err = a.encoder.Add(a.batch, result)
	}
	if err != nil {
		return err
	}
	const copies = 2 // the batch, and the message made of it
	return a.memory.Charge(copies * int64(len(a.batch.Bytes)-before))
}

// readMessage turns each way of asking over HTTP into a request message.
func (s *Server) readMessage(x *exchange, buffers *buffers, memory *budget.Budget) (request *message.Request, err error) {
	if x.request.Method == http.MethodGet {
		return messageFromURL(x.request.URL.RawQuery)
	}
	if x.request.ContentLength > s.limits.RequestBytes {
		s.salvageID(x)
		return nil, errTooLarge(s.limits.RequestBytes)
	}
	body := patientReader{x.request.Body, x.control(), s.limits.StallTimeout}
	if err := buffers.readRequest(body, s.limits.RequestBytes, memory); err != nil {
		return nil, err
	}
	_ = x.control().SetReadDeadline(time.Time{}) // or it would cancel a long query
	err = decodeWithin(memory, len(buffers.frame), func() (err error) {
		request, err = s.messageFromBody(buffers.frame, x.request.Header.Get("Content-Type"))
		return err
	})
	return request, err
}

// holdsMessage recognises Python's HTTP transport, which sends what it would send on a WebSocket.
func holdsMessage(contentType string) bool {
	declared, _ := parseMediaType(contentType)
	return declared != nil && strings.Contains(declared.mediaType, "/vnd.")
}

// salvageID finds the id of a message that is refused unread. Python's transport
// loses the text of an error that comes without it.
func (s *Server) salvageID(x *exchange) {
	const enough = 256
	if holdsMessage(x.request.Header.Get("Content-Type")) {
		_ = x.control().SetReadDeadline(time.Now().Add(s.limits.StallTimeout))
		start, _ := io.ReadAll(io.LimitReader(x.request.Body, enough))
		format, data := cutFormat(start)
		request, _ := format.decoder(s.limits).DecodeRequest(data)
		x.id = request.ID
	}
}

func (s *Server) messageFromBody(body []byte, contentType string) (*message.Request, error) {
	if holdsMessage(contentType) {
		if format, data := cutFormat(body); len(data) < len(body) || format == formatBinary {
			return format.decoder(s.limits).DecodeRequest(data)
		}
	}
	if bytes.HasPrefix(body, []byte("gremlin=")) || bytes.HasPrefix(body, []byte("query=")) {
		return messageFromURL(string(body))
	}
	body = bytes.TrimPrefix(body, []byte("\uFEFF"))
	decoder := graphson.Decoder{MaxDepth: s.limits.Depth, Longs: true}
	decoded, err := decoder.Decode(body)
	if err != nil {
		return nil, fault.New(fault.From(err).Code, `the body is not JSON such as {"gremlin": "g.V().count()"}: %w`, err)
	}
	fields, _ := decoded.(*value.Map)
	if fields.Has("op") && fields.Has("args") {
		return formatJSON.decoder(s.limits).DecodeRequest(body)
	}
	return messageFromFields(fields)
}

// messageFromURL reads parameters, in which bindings.x stands for a map's key.
func messageFromURL(rawQuery string) (*message.Request, error) {
	// A semicolon in a script is often left as it is.
	parameters, err := url.ParseQuery(strings.ReplaceAll(rawQuery, ";", "%3B"))
	if err != nil {
		return nil, fault.New(codeRequest, "the parameters cannot be read: %w", err)
	}
	fields := value.NewMap()
	for name, values := range parameters {
		if group, key, grouped := strings.Cut(name, "."); grouped {
			slot := valueop.Slot(fields, group)
			if _, ok := (*slot).(*value.Map); !ok {
				*slot = value.NewMap()
			}
			(*slot).(*value.Map).Set(key, values[0])
		} else {
			fields.Set(name, values[0])
		}
	}
	return messageFromFields(fields)
}

func messageFromFields(fields *value.Map) (*message.Request, error) {
	request := &message.Request{ID: uuid.NullUUID{UUID: uuid.New(), Valid: true}, Op: "eval", Args: fields}
	if given := request.Arg("requestId"); given != nil {
		id, err := uuid.Parse(value.String(given))
		if err != nil {
			return nil, wrongArgument("requestId", "a UUID", given)
		}
		request.ID.UUID = id
	}
	if request.Arg("gremlin") == nil {
		if request.Arg("query") == nil {
			return request, fault.New(codeRequest, `no gremlin script supplied; POST {"gremlin": "g.V().count()"}, or GET ?gremlin=g.V().count()`)
		}
		fields.Set("gremlin", request.Arg("query")) // Neptune's tools say query
	}
	return request, nil
}

// patientWriter gives up on a client that takes nothing for a while.
type patientWriter struct {
	x        *exchange
	patience time.Duration
	begun    bool
}

func (w *patientWriter) Write(p []byte) (int, error) {
	w.begun = w.begun || len(p) > 0
	control, written := w.x.control(), 0
	for piece := range slices.Chunk(p, 1<<20) {
		_ = control.SetWriteDeadline(time.Now().Add(w.patience))
		n, err := w.x.Write(piece)
		if written += n; err != nil {
			return written, fault.New(fault.Canceled, "the client does not take its answer: %w", err)
		}
	}
	return written, nil
}
