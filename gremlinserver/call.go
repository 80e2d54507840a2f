package gremlinserver

import (
	"github.com/gorilla/websocket"

	"github.com/trellis/trellis/internal/budget"
	"github.com/trellis/trellis/internal/wire/message"
)

// frameBytes ends a batch early, to stay below the 64 KiB that older Java drivers take in a frame.
const frameBytes = 32 << 10

// call is one request on a socket, and its answer.
type call struct {
	socket    *socket
	frameType int
	format    *format
	encoder   message.Encoder
	request   *message.Request
	buffers   *buffers
	memory    *budget.Budget
	query     query
}

func (c *socket) newCall(frameType int) *call {
	return &call{socket: c, frameType: frameType, buffers: takeBuffers(), memory: budget.New(0, c.server.memory)}
}

// body returns the request without its media type, and a decoder for it.
func (c *call) body() (message.Decoder, []byte) {
	data := c.buffers.frame
	if c.format = formatJSON; c.frameType == websocket.BinaryMessage {
		c.format, data = cutFormat(data)
	}
	return c.format.decoder(c.socket.server.limits), data
}

// peek reads only the start of a request that may not be read whole, or not yet:
// enough for the id to answer it under, and for a login.
func (c *call) peek() (err error) {
	const enough = 64 << 10
	decoder, data := c.body()
	c.request, err = decoder.DecodeRequest(data[:min(len(data), enough)])
	c.encoder = c.format.encoder(c.socket.driver, c.socket.server.limits)
	return err
}

// decode reads the whole request, or refuses it.
func (c *call) decode() bool {
	decoder, data := c.body()
	c.request = nil
	err := decodeWithin(c.memory, len(data), func() (err error) {
		c.request, err = decoder.DecodeRequest(data)
		return err
	})
	if c.request == nil {
		_ = c.peek()
	}
	if c.request.JanusGraph {
		c.socket.driver = c.socket.driver.knowingJanusGraph()
	}
	c.encoder = c.format.encoder(c.socket.driver, c.socket.server.limits)
	if err != nil {
		c.refuse(err)
	}
	return err == nil
}

// admit gives the request its place in the queue and in its session, or refuses
// it. A socket admits its requests in the order of their arrival.
func (c *call) admit() bool {
	server, q := c.socket.server, &c.query
	q.user, q.client, q.neptune = c.socket.user, c.socket.client, c.socket.neptune
	err := q.fromMessage(c.socket.ctx, c.request, server.limits)
	if err == nil {
		err = server.admit(c.socket.ctx, q, c.socket)
	}
	if err != nil {
		c.refuse(err)
	}
	return err == nil
}

func (c *call) run() {
	server := c.socket.server
	defer server.queries.remove(&c.query)
	c.finish(server.run(&c.query, c))
}

// add puts a result in the batch. A full batch is sent only when another result
// follows it, since the last frame may not be empty.
func (c *call) add(result any, bulk int64, asTraverser bool) error {
	batch := &c.buffers.batch
	if batch.Count >= c.query.batchSize || len(batch.Bytes) >= frameBytes {
		if err := c.send(&message.Response{Status: message.PartialContent}, batch); err != nil {
			return err
		}
		batch.Reset()
	}
	if asTraverser {
		return c.encoder.AddTraverser(batch, result, bulk)
	}
	return c.encoder.Add(batch, result)
}

// refuse answers a request that never ran.
func (c *call) refuse(err error) {
	c.socket.server.refused(err, c.socket.client)
	c.finish(err)
}

// finish sends the final frame. If that fails the socket is closing, and there
// is nobody to tell.
func (c *call) finish(err error) {
	defer c.release()
	switch batch := &c.buffers.batch; {
	case err != nil:
		failure := failureOf(err)
		response := &message.Response{Status: failure.script, Message: failure.Message, Attributes: failure.attributes()}
		if c.query.request.Bytecode != nil {
			response.Status = failure.bytecode
		}
		if c.socket.neptune {
			response.Message = failure.neptuneMessage(c.request.ID)
		}
		_ = c.send(response, nil)
	case batch.Count == 0:
		_ = c.send(&message.Response{Status: message.NoContent, Attributes: c.query.withWarnings(c.socket.attributes)}, nil)
	default:
		_ = c.send(&message.Response{Status: message.Success, Attributes: c.query.withWarnings(c.socket.attributes)}, batch)
	}
}

func (c *call) send(response *message.Response, batch *message.Batch) (err error) {
	response.ID = c.request.ID
	if c.buffers.frame, err = c.encoder.AppendResponse(c.buffers.frame[:0], response, batch); err != nil {
		return err
	}
	return c.socket.write(c.frameType, c.buffers.frame)
}

func (c *call) release() {
	c.memory.Reset()
	c.buffers.release()
	c.buffers = nil
}
