package serving

import (
	"io"

	"github.com/trellis/trellis/internal/budget"
	"github.com/trellis/trellis/internal/engine"
	"github.com/trellis/trellis/traversal"
)

// Request is a traversal or a script, as a server receives it.
type Request struct {
	// Bytecode is the traversal. If it is nil, Script is run.
	Bytecode *traversal.Bytecode
	Script   string
	// Language is "gremlin-groovy", which "" means too, or "gremlin-lang".
	Language string
	// Bindings are a script's variables, as Gremlin values.
	Bindings map[string]any
	// Aliases maps the request's names to sources. Bytecode runs on that of "g".
	Aliases map[string]string

	User string
	// Role is RoleRead unless it is set.
	Role   engine.Role
	Limits Limits

	// TokensOnly leaves out the properties of the elements among the results.
	TokensOnly bool
	// Commit makes a request in a session end its transaction: with a commit, or
	// if it fails, with a rollback.
	Commit bool
	// Output takes what a script prints. It may be nil.
	Output io.Writer
}

// Limits bound a request. One that is 0 or nil does not apply. Time is bounded
// through the context.
type Limits struct {
	// Memory bounds the bytes that the request buffers, and Pool those of all
	// requests together, with their transactions' writes and what sessions keep.
	Memory int64
	Pool   *budget.Pool
	// Transaction bounds the bytes of a transaction's writes.
	Transaction int64
	// Depth bounds the nesting of a script. With 0 there is a generous default.
	Depth int
}

func (r *Request) source() string {
	if source, ok := r.Aliases["g"]; ok {
		return source
	}
	return engine.DefaultGraph
}

func (r *Request) caller(memory *budget.Budget) engine.Caller {
	return engine.Caller{User: r.User, Role: r.Role, Budget: memory, MaxWriteBytes: r.Limits.Transaction, WritePool: r.Limits.Pool}
}
