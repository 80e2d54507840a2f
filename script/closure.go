package script

import (
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/lang/syntax"
)

// closure is a closure or a function, with the variables that it can see.
type closure struct {
	code    *syntax.Closure
	program *program
	frame   *frame
}

var closureMethods = table{}

func init() {
	on(closureMethods, "call", "a*", func(c call, f *closure) (any, error) { return c.apply(f, c.args...) })
}

func (*closure) TypeName() string { return "Closure" }
func (*closure) String() string   { return "closure" }
func (*closure) methods() []table { return []table{closureMethods} }

func (f *closure) count(c *census) {
	c.bytes += objectSize
	c.add(f.frame)
	c.addProgram(f.program)
}

// arity counts "it" as a parameter.
func (f *closure) arity() int {
	if f.code.Implicit {
		return 1
	}
	return len(f.code.Params)
}

// accepts reports whether n arguments leave only parameters that have defaults.
func (f *closure) accepts(n int) bool {
	required := 0
	for _, parameter := range f.code.Params {
		if parameter.Value == nil {
			required++
		}
	}
	return n <= f.arity() && (n >= required || f.arity() == 1)
}

// apply calls a closure. As in Groovy, one list or entry is spread over several
// parameters.
func (r *run) apply(f *closure, args ...any) (any, error) {
	if len(args) == 1 && !f.accepts(1) {
		switch arg := args[0].(type) {
		case *list:
			args = arg.items
		case *entry:
			args = []any{arg.key, arg.value}
		}
	}
	if !f.accepts(len(args)) {
		return nil, fault.New(fault.Argument, "a closure or function with %d parameters was called with %d arguments", f.arity(), len(args))
	}
	if r.calls >= r.maxDepth {
		return nil, fault.New(fault.LimitDepth, "the script's calls nest deeper than the limit of %d", r.maxDepth)
	}
	caller, program, kept := r.frame, r.program, len(r.kept)
	r.keep(caller)
	r.frame, r.program = &frame{parent: f.frame}, f.program
	r.calls++

	var out outcome
	err := r.bindParameters(f.code, args)
	if err == nil {
		out, err = r.block(f.code.Body)
	}

	r.calls--
	r.frame, r.program = caller, program
	r.dropKept(kept)
	return out.value, err
}

var implicitParameter = []syntax.Variable{{Name: "it"}}

func (r *run) bindParameters(code *syntax.Closure, args []any) (err error) {
	parameters := code.Params
	if code.Implicit {
		parameters = implicitParameter
	}
	// The arguments beyond those required go to the first parameters with defaults.
	spare := len(args)
	for _, parameter := range parameters {
		if parameter.Value == nil {
			spare--
		}
	}
	for _, parameter := range parameters {
		var v any
		if parameter.Value != nil {
			spare--
		}
		if parameter.Value != nil && spare < 0 {
			v, err = r.eval(parameter.Value)
		} else if len(args) > 0 {
			v, args = args[0], args[1:]
		}
		if err == nil {
			_, err = r.declare(parameter.Name, parameter.Type, v)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
