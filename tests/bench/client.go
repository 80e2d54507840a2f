package main

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"slices"
	"strings"

	"github.com/google/uuid"
	"github.com/gorilla/websocket"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/wire/graphbinary"
	"github.com/trellis/trellis/internal/wire/message"
	"github.com/trellis/trellis/traversal"
)

// client reads no more of a response than its status while it is timed, since a
// stock driver's decoding costs more than a server's answer should.
type client struct {
	socket *websocket.Conn
	frame  bytes.Buffer
}

func dial(address string) (*client, error) {
	dialer := websocket.Dialer{ReadBufferSize: 64 << 10}
	socket, _, err := dialer.Dial("ws://"+address+"/gremlin", nil)
	return &client{socket: socket}, err
}

func encode(op, processor string, gremlin any) ([]byte, error) {
	prefix := append([]byte{byte(len(graphbinary.MediaType))}, graphbinary.MediaType...)
	return graphbinary.Encoder{}.AppendRequest(prefix, &message.Request{
		ID: uuid.NullUUID{UUID: uuid.New(), Valid: true}, Op: op, Processor: processor,
		Args: value.MapOf("gremlin", gremlin, "aliases", value.MapOf("g", "g")),
	})
}

func encodeTraversal(t *traversal.Traversal) ([]byte, error) {
	code, err := t.Bytecode()
	if err != nil {
		return nil, err
	}
	return encode("bytecode", "traversal", code)
}

// send waits for the whole answer to a request. Each frame goes to visit, if
// that is not nil.
func (c *client) send(request []byte, visit func(frame []byte) error) error {
	const statusAt, partial = 18, 206 // after a version, a flag and an id
	if err := c.socket.WriteMessage(websocket.BinaryMessage, request); err != nil {
		return err
	}
	for status := uint32(partial); status == partial; {
		_, reader, err := c.socket.NextReader()
		if err != nil {
			return err
		}
		c.frame.Reset()
		if _, err := c.frame.ReadFrom(reader); err != nil {
			return err
		}
		frame := c.frame.Bytes()
		if len(frame) < statusAt+4 {
			return fmt.Errorf("a response of %d bytes", len(frame))
		}
		if status = binary.BigEndian.Uint32(frame[statusAt:]); status/100 != 2 {
			return fmt.Errorf("status %d: %.400q", status, frame[statusAt+4:])
		}
		if visit != nil {
			if err := visit(frame); err != nil {
				return err
			}
		}
	}
	return nil
}

func (c *client) eval(script string) error {
	request, err := encode("eval", "", script)
	if err != nil {
		return err
	}
	return c.send(request, nil)
}

// answer returns the results of a request as text that ignores their order.
func (c *client) answer(request []byte) (string, error) {
	var results []string
	err := c.send(request, func(frame []byte) error {
		response, err := graphbinary.Decoder{}.DecodeResponse(frame)
		if err != nil {
			return err
		}
		for _, result := range response.Data {
			traverser, ok := result.(message.Traverser)
			if !ok {
				return fmt.Errorf("a result is a %T", result)
			}
			results = append(results, slices.Repeat([]string{unordered(traverser.Value)}, int(traverser.Bulk))...)
		}
		return nil
	})
	slices.Sort(results)
	return strings.Join(results, "\n"), err
}

func unordered(result any) string {
	m, ok := result.(*value.Map)
	if !ok {
		return value.String(result)
	}
	var entries []string
	for key, v := range m.All() {
		entries = append(entries, value.String(key)+"="+value.String(v))
	}
	slices.Sort(entries)
	return strings.Join(entries, ", ")
}
