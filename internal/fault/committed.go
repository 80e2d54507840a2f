package fault

import (
	"errors"
	"strings"
)

// ErrCommitted marks the one kind of failure that leaves a request's writes
// behind: its results could not be delivered after its commit.
var ErrCommitted = errors.New("the request's writes have been committed, so do not run it again")

// AfterCommit returns err with its code, marked with ErrCommitted.
func AfterCommit(err error) *Error {
	marked := From(err)
	if remark := "; " + ErrCommitted.Error(); !strings.HasSuffix(marked.Message, remark) {
		marked.Message += remark
	}
	marked.cause = errors.Join(err, ErrCommitted)
	return marked
}
