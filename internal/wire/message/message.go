// Package message holds what Gremlin's wire formats have in common: the request
// and response that they carry, what a driver is able to read, and the
// spellings of bytecode that drivers use in every format.
//
// Decoders hand on one spelling only. Bindings are unwrapped, strategies have
// lost their Java package, and Cardinality.set(x) is a CardinalityValue.
package message

import (
	"github.com/google/uuid"

	"github.com/trellis/trellis/datagraph/value"
)

// DefaultDepth is how deep values may nest when nobody has said otherwise.
const DefaultDepth = 1000

// Request is a message from a driver.
type Request struct {
	// ID is not valid when the message broke off before it.
	ID        uuid.NullUUID
	Op        string
	Processor string
	Args      *value.Map
	// JanusGraph says that the message held one of JanusGraph's own types, so
	// that its sender can read them too.
	JanusGraph bool
}

// Arg returns an argument, or nil if there is none of that name.
func (r *Request) Arg(name string) any {
	v, _ := r.Args.Get(name)
	return v
}

// Response is one frame of the answer to a request.
type Response struct {
	ID         uuid.NullUUID
	Status     Status
	Message    string
	Attributes *value.Map
	// Data holds the results of a decoded response. Encoders take a Batch.
	Data []any
}

// Batch holds results that are encoded already, so that a sender knows the size
// of a frame as it fills, and need not keep the values.
type Batch struct {
	Bytes []byte
	Count int
}

// Reset empties the batch and keeps its memory.
func (b *Batch) Reset() { b.Bytes, b.Count = b.Bytes[:0], 0 }

// Traverser is a result of bytecode, which stands for Bulk equal results.
type Traverser struct {
	Value any
	Bulk  int64
}

// Encoder writes responses in one format.
type Encoder interface {
	// Add appends a result to the batch, and leaves it as it was on failure.
	Add(batch *Batch, result any) error
	// AddTraverser is Add for a Traverser.
	AddTraverser(batch *Batch, result any, bulk int64) error
	// AppendResponse appends a whole message. A nil batch is null data.
	AppendResponse(dst []byte, response *Response, batch *Batch) ([]byte, error)
}

// Decoder reads requests in one format.
type Decoder interface {
	// DecodeRequest returns a request even with an error, holding the id if it
	// could be found: a driver drops its connection at an answer without one.
	// The request does not refer to data.
	DecodeRequest(data []byte) (*Request, error)
}

// Status is one of TinkerPop's status numbers. Drivers keep them in closed
// enums, so none may be added.
type Status int32

// The statuses.
const (
	Success            Status = 200
	NoContent          Status = 204
	PartialContent     Status = 206
	Unauthorized       Status = 401
	Authenticate       Status = 407
	TooManyRequests    Status = 429
	MalformedRequest   Status = 498
	InvalidArguments   Status = 499
	ServerError        Status = 500
	FailStep           Status = 595
	TemporaryError     Status = 596
	EvaluationError    Status = 597
	Timeout            Status = 598
	SerializationError Status = 599
)
