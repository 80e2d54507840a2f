package gremlinserver

import (
	"errors"
	"net/http"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/wire/message"
)

// The codes that only a server reports.
const (
	codeRequest         fault.Code = "request"         // a readable message that asks for nothing sensible
	codeOperation       fault.Code = "operation"       // an op that the protocol does not have
	codeUnauthenticated fault.Code = "unauthenticated" // no password, or a wrong one
	codeUnavailable     fault.Code = "unavailable"     // the server is shutting down
	codeNoRoute         fault.Code = "route"           // a method that the HTTP path does not take

	codeLimitRequest     fault.Code = "limit.request"
	codeLimitConnections fault.Code = "limit.connections"
	codeLimitSessions    fault.Code = "limit.sessions"
	codeLimitQueue       fault.Code = "limit.queue"
)

var errShuttingDown = fault.New(codeUnavailable, "the server is shutting down")

// statuses are what a code becomes for bytecode, for a script, and over HTTP.
type statuses struct {
	bytecode, script message.Status
	http             int
}

func always(status message.Status, http int) statuses { return statuses{status, status, http} }

// failed is for what goes wrong while a query runs, which drivers know by one
// number in bytecode and by another in scripts.
func failed(http int) statuses { return statuses{message.ServerError, message.EvaluationError, http} }

// statusTable has the codes that are not failed(500).
var statusTable = map[fault.Code]statuses{
	codeUnauthenticated:  always(message.Unauthorized, http.StatusUnauthorized),
	fault.Denied:         always(message.Unauthorized, http.StatusForbidden),
	codeOperation:        always(message.MalformedRequest, http.StatusBadRequest),
	codeRequest:          always(message.InvalidArguments, http.StatusBadRequest),
	codeNoRoute:          always(message.InvalidArguments, http.StatusMethodNotAllowed),
	codeLimitRequest:     always(message.InvalidArguments, http.StatusRequestEntityTooLarge),
	codeLimitQueue:       always(message.TooManyRequests, http.StatusTooManyRequests),
	codeLimitSessions:    always(message.TooManyRequests, http.StatusTooManyRequests),
	codeLimitConnections: always(message.TooManyRequests, http.StatusServiceUnavailable),
	codeUnavailable:      always(message.TemporaryError, http.StatusServiceUnavailable),
	fault.Conflict:       always(message.TemporaryError, http.StatusConflict),
	fault.Fail:           always(message.FailStep, http.StatusInternalServerError),
	fault.LimitTime:      always(message.Timeout, http.StatusInternalServerError),
	fault.Output:         always(message.SerializationError, http.StatusInternalServerError),
	fault.Internal:       always(message.ServerError, http.StatusInternalServerError),
	fault.Storage:        always(message.ServerError, http.StatusInternalServerError),
	fault.Corrupt:        always(message.ServerError, http.StatusInternalServerError),
	fault.Syntax:         always(message.EvaluationError, http.StatusBadRequest),
	fault.Unsupported:    {message.SerializationError, message.EvaluationError, http.StatusBadRequest},
	fault.Argument:       failed(http.StatusBadRequest),
	fault.Input:          failed(http.StatusBadRequest),
	fault.LimitDepth:     failed(http.StatusBadRequest),
}

// failure is an error as a client is told it.
type failure struct {
	*fault.Error
	statuses
}

// badRequest marks an error as the fault of the message and not of the query in
// it, whatever its code.
type badRequest struct{ error }

func (b badRequest) Unwrap() error { return b.error }

func failureOf(err error) failure {
	coded := fault.From(err)
	known, ok := statusTable[coded.Code]
	if !ok {
		known = failed(http.StatusInternalServerError)
	}
	if errors.As(err, &badRequest{}) {
		known = statusTable[codeRequest]
	}
	return failure{coded, known}
}

func (f failure) committed() bool { return errors.Is(f.Error, fault.ErrCommitted) }

// attributes has the code and the place, and the two fields in which drivers look
// for a Java exception.
func (f failure) attributes() *value.Map {
	code := string(f.Code)
	attributes := value.MapOf("code", code, "exceptions", []any{code}, "stackTrace", code+": "+f.Message)
	if f.Line > 0 {
		attributes.Set("line", int32(f.Line))
		attributes.Set("column", int32(f.Column))
	}
	if f.committed() {
		attributes.Set("committed", true)
	}
	if f.Code == fault.Fail {
		attributes.Set("failStepMessage", f.Message)
	}
	return attributes
}
