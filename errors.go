package trellis

import "github.com/trellis/trellis/internal/fault"

// Error is a failure with a stable code, such as "syntax", "conflict" or
// "schema.unique". Get it with errors.As. docs/errors.md lists the codes.
type Error = fault.Error

// IsConflict reports whether a transaction lost to another, and may be retried.
func IsConflict(err error) bool { return fault.Is(err, fault.Conflict) }

// ErrorCode is the string type of an Error's Code.
type ErrorCode = fault.Code
