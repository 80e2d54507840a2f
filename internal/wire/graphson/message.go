package graphson

import (
	"strconv"

	"github.com/google/uuid"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/wire/message"
)

// Add appends a result to the batch.
func (e Encoder) Add(batch *message.Batch, result any) error {
	w := e.writer(batch.Bytes)
	w.value(result)
	return w.addTo(batch)
}

// AddTraverser appends a result of bytecode to the batch.
func (e Encoder) AddTraverser(batch *message.Batch, result any, bulk int64) error {
	w := e.writer(batch.Bytes)
	w.traverser(result, bulk)
	return w.addTo(batch)
}

func (w *writer) addTo(batch *message.Batch) (err error) {
	w.comma()
	if batch.Bytes, err = w.finish(batch.Bytes); err == nil {
		batch.Count++
	}
	return err
}

// AppendResponse appends a response whose data is the batch.
func (e Encoder) AppendResponse(dst []byte, response *message.Response, batch *message.Batch) ([]byte, error) {
	w := e.writer(dst)
	w.Audience = message.Audience{}
	w.raw("{")
	w.requestID(response.ID)
	w.raw(`"status":{`)
	w.textField("message", response.Message)
	w.raw(`"code":`)
	w.out = strconv.AppendInt(w.out, int64(response.Status), 10)
	w.raw(`,"attributes":`)
	w.entries(response.Attributes)
	w.raw(`},"result":{"data":`)
	if batch == nil {
		w.raw("null")
	} else {
		w.beginList(typeList)
		w.out = append(w.out, batch.Bytes...)
		w.endList()
	}
	w.raw(`,"meta":`)
	w.entries(nil)
	w.raw("}}")
	return w.finish(dst)
}

func (w *writer) requestID(id uuid.NullUUID) {
	if id.Valid {
		w.textField("requestId", id.UUID.String())
	} else {
		w.field("requestId", nil)
	}
}

// AppendRequest appends a request, without the media type that precedes it in a
// binary WebSocket frame.
func (e Encoder) AppendRequest(dst []byte, request *message.Request) ([]byte, error) {
	w := e.writer(dst)
	w.raw("{")
	w.requestID(request.ID)
	w.textField("op", request.Op)
	w.textField("processor", request.Processor)
	w.field("args", request.Args)
	w.close('}')
	return w.finish(dst)
}

// DecodeRequest reads a request. On failure it still returns the id, if any.
func (d Decoder) DecodeRequest(data []byte) (*message.Request, error) {
	r := d.reader(data)
	c := r.record("request", r.value())
	request := &message.Request{
		ID: idOf(c.get("requestId")), Op: c.text("op"), Processor: c.textOr("processor", ""),
		Args: c.entries("args"), JanusGraph: r.janusGraph,
	}
	if !request.ID.Valid {
		r.failf("a request needs a requestId, which is a UUID")
	}
	err := r.finish()
	if err != nil {
		request.ID = d.salvageID(data)
	}
	return request, err
}

// salvageID finds the id of a request whose other fields cannot be read.
func (d Decoder) salvageID(data []byte) uuid.NullUUID {
	r := d.reader(data)
	if r.accept('{') {
		for first := true; r.more(first, '}'); first = false {
			if string(r.key()) == "requestId" {
				return idOf(r.value())
			}
			r.skip()
		}
	}
	return uuid.NullUUID{}
}

func idOf(v any) uuid.NullUUID {
	if text, ok := v.(string); ok {
		id, err := uuid.Parse(text)
		return uuid.NullUUID{UUID: id, Valid: err == nil}
	}
	id, ok := v.(uuid.UUID)
	return uuid.NullUUID{UUID: id, Valid: ok}
}

// DecodeResponse reads a response.
func (d Decoder) DecodeResponse(data []byte) (*message.Response, error) {
	r := d.reader(data)
	c := r.record("response", r.value())
	status, result := r.record("status", c.get("status")), r.record("result", c.get("result"))
	code, ok := value.Int(status.get("code"))
	if !ok {
		r.failf("a response has no status code")
	}
	response := &message.Response{
		ID: idOf(c.get("requestId")), Status: message.Status(code), Message: status.textOr("message", ""),
		Attributes: status.entries("attributes"), Data: listOf[any](&r, result.get("data"), "a response's results"),
	}
	return response, r.finish()
}
