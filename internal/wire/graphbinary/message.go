package graphbinary

import (
	"github.com/google/uuid"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/wire/message"
)

// Add appends a result to the batch.
func (e Encoder) Add(batch *message.Batch, result any) (err error) {
	if e.Strings {
		if result, err = e.Text(result); err != nil {
			return err
		}
	}
	if batch.Bytes, err = e.Append(batch.Bytes, result); err == nil {
		batch.Count++
	}
	return err
}

// AddTraverser appends a result of bytecode to the batch.
func (e Encoder) AddTraverser(batch *message.Batch, result any, bulk int64) (err error) {
	if e.Strings {
		if result, err = e.Text(result); err != nil {
			return err
		}
	}
	w := writer{Audience: e.Audience, out: batch.Bytes}
	w.traverser(result, bulk)
	if batch.Bytes, err = w.finish(batch.Bytes); err == nil {
		batch.Count++
	}
	return err
}

// AppendResponse appends a response whose data is the batch.
func (e Encoder) AppendResponse(dst []byte, response *message.Response, batch *message.Batch) ([]byte, error) {
	w := writer{out: append(dst, version)}
	if response.ID.Valid {
		w.out = append(append(w.out, flagValue), response.ID.UUID[:]...)
	} else {
		w.out = append(w.out, flagNull)
	}
	w.int32(int32(response.Status))
	w.out = append(w.out, flagValue)
	w.string(response.Message)
	w.entries(response.Attributes)
	w.entries(nil)
	if batch == nil {
		w.null()
	} else {
		w.head(typeList)
		w.count(batch.Count)
		w.out = append(w.out, batch.Bytes...)
	}
	return w.finish(dst)
}

// AppendRequest appends a request, without the media type that precedes it in a
// WebSocket frame.
func (e Encoder) AppendRequest(dst []byte, request *message.Request) ([]byte, error) {
	w := writer{Audience: e.Audience, out: append(append(dst, version), request.ID.UUID[:]...)}
	w.string(request.Op)
	w.string(request.Processor)
	w.entries(request.Args)
	return w.finish(dst)
}

// DecodeRequest reads a request. On failure it still returns the id, if any.
func (d Decoder) DecodeRequest(data []byte) (*message.Request, error) {
	r := d.reader(data)
	r.version()
	request := &message.Request{}
	request.ID.UUID = r.uuid()
	request.ID.Valid = r.err == nil
	request.Op, request.Processor, request.Args = r.string(), r.string(), r.entries()
	request.JanusGraph = r.janusGraph
	return request, r.finish()
}

// DecodeResponse reads a response.
func (d Decoder) DecodeResponse(data []byte) (*message.Response, error) {
	r := d.reader(data)
	r.version()
	response := &message.Response{}
	if !r.isNull() {
		response.ID = uuid.NullUUID{UUID: r.uuid(), Valid: true}
	}
	response.Status = message.Status(r.int32())
	if !r.isNull() {
		response.Message = r.string()
	}
	response.Attributes = r.entries()
	r.entries()
	switch data := r.value().(type) {
	case nil:
	case []any:
		response.Data = data
	default:
		r.failf("a response's data is a %s, not a List", value.TypeName(data))
	}
	return response, r.finish()
}

func (r *reader) version() {
	if first := r.byte(); first&0x80 == 0 {
		r.failf("a message starts with 0x%02x, not 0x%02x", first, version)
	}
}
