// Package fault defines the one error type that Trellis reports.
//
// Every refusal carries a stable code, which programs may match, and a message
// for people that names the cause, the place and, where there is one, the
// remedy. The package imports nothing of Trellis, so every layer can use it.
package fault

import (
	"context"
	"errors"
	"fmt"
)

// Code is the stable name of a kind of failure.
type Code string

// The codes that are not the schema's. Those are "schema." and a constraint's
// key, and are declared beside the constraints.
const (
	Syntax       Code = "syntax"       // text that does not parse
	Unsupported  Code = "unsupported"  // well formed, but not something Trellis does
	Argument     Code = "argument"     // a step, call or flag was given the wrong thing
	Evaluation   Code = "evaluation"   // a step or script met a value that it cannot work on
	Verification Code = "verification" // a strategy refused the traversal
	Fail         Code = "fail"         // the traversal reached fail()
	NotFound     Code = "notFound"     // the element, graph or file is not there
	IDInUse      Code = "idInUse"      // a supplied id names an element already
	ReadOnly     Code = "readOnly"     // a write where only reads are allowed
	Conflict     Code = "conflict"     // the transaction lost to another, and may be retried
	Closed       Code = "closed"       // the graph, transaction or session has ended
	Canceled     Code = "canceled"     // the caller went away
	Input        Code = "input"        // a file or message that cannot be read
	Output       Code = "output"       // a value that the chosen format cannot hold
	Denied       Code = "denied"       // the user's role does not allow it
	Locked       Code = "locked"       // another process has the graph open
	Storage      Code = "storage"      // the disk refused a read or write
	Corrupt      Code = "corrupt"      // stored bytes are damaged
	Format       Code = "format"       // the file is of a newer format
	Internal     Code = "internal"     // a bug in Trellis

	LimitTime        Code = "limit.time"
	LimitMemory      Code = "limit.memory"
	LimitDepth       Code = "limit.depth"
	LimitTransaction Code = "limit.transaction"
)

// Error is a failure with a stable code.
type Error struct {
	Code    Code
	Message string
	// Line and Column place the cause in a script or file. They count from 1,
	// and are 0 when there is no such place. Message names the place too.
	Line, Column int

	cause error
}

// New returns an error with a formatted message. A %w verb wraps its operand.
func New(code Code, format string, args ...any) *Error {
	formatted := fmt.Errorf(format, args...)
	return &Error{Code: code, Message: formatted.Error(), cause: errors.Unwrap(formatted)}
}

func (e *Error) Error() string { return e.Message }

func (e *Error) Unwrap() error { return e.cause }

// From gives any non-nil error a code, and keeps its whole message.
func From(err error) *Error {
	var coded *Error
	switch {
	case errors.As(err, &coded):
		whole := *coded
		whole.Message = err.Error()
		return &whole
	case errors.Is(err, context.DeadlineExceeded):
		return &Error{Code: LimitTime, Message: "the request ran out of time", cause: err}
	case errors.Is(err, context.Canceled):
		return &Error{Code: Canceled, Message: "the request was canceled", cause: err}
	}
	return &Error{Code: Internal, Message: err.Error(), cause: err}
}

// Ended returns nil while ctx lasts, and then its error with a code.
func Ended(ctx context.Context) error {
	if err := ctx.Err(); err != nil {
		return From(err)
	}
	return nil
}

// Is reports whether err carries the code.
func Is(err error, code Code) bool {
	return err != nil && From(err).Code == code
}
