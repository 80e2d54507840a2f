package script

import (
	"sync/atomic"

	"github.com/trellis/trellis/internal/scripting"
)

// sessionScope holds the variables, functions and imports that a session keeps
// between requests.
type sessionScope struct {
	variables map[string]*variable
	functions map[string][]*closure // overloaded by their number of parameters
	imports   []imported
	memory    memory
	// running is the request in progress, for closures that steps call.
	running *run
	// holdsElements says that bytecode may have elements to attach.
	holdsElements bool
	mayWrite      bool
}

// scopeIn returns what a session has kept, or a new scope if there is no session.
func scopeIn(holder *scripting.Scope) *sessionScope {
	if holder == nil {
		return &sessionScope{}
	}
	scope, ok := holder.Kept.(*sessionScope)
	if !ok {
		scope = &sessionScope{}
		holder.Kept = scope
	}
	return scope
}

// MayWrite reports whether an earlier request could have left a function or a
// traversal that writes.
func (s *sessionScope) MayWrite() bool { return s.mayWrite }

// variable is a cell that closures may share. class is its declared type, if any.
type variable struct {
	name, class string
	value       any
	stamp       stamp
}

// frame holds the variables of one block or call.
type frame struct {
	parent    *frame
	variables []*variable
	index     map[string]*variable // only once there are many
	mark      mark
}

func (f *frame) find(name string) *variable {
	for ; f != nil; f = f.parent {
		if f.index != nil {
			if v := f.index[name]; v != nil {
				return v
			}
			continue
		}
		for i := len(f.variables) - 1; i >= 0; i-- {
			if f.variables[i].name == name {
				return f.variables[i]
			}
		}
	}
	return nil
}

func (f *frame) add(v *variable) {
	const many = 16
	f.variables = append(f.variables, v)
	if f.index != nil {
		f.index[v.name] = v
	} else if len(f.variables) == many {
		f.index = make(map[string]*variable)
		for _, known := range f.variables {
			f.index[known.name] = known
		}
	}
}

func (r *run) variable(name string) *variable {
	if v := r.frame.find(name); v != nil {
		return v
	}
	return r.scope.variables[name]
}

func (r *run) declare(name, class string, v any) (any, error) {
	v, err := r.coerce(v, class)
	if err == nil {
		r.frame.add(&variable{name: name, class: class, value: v, stamp: r.stamp})
		r.note(variableSize)
	}
	return v, err
}

// assign stores into a variable. One that was never declared is the scope's.
func (r *run) assign(name string, v any) (any, error) {
	claim(v)
	cell := r.variable(name)
	if cell == nil {
		if r.scope.variables == nil {
			r.scope.variables = make(map[string]*variable)
		}
		cell = &variable{name: name, stamp: r.stamp}
		r.scope.variables[name] = cell
		r.note(variableSize)
		r.onFailure(func() { delete(r.scope.variables, name) })
	}
	v, err := r.coerce(v, cell.class)
	if err != nil {
		return nil, err
	}
	if r.firstChange(&cell.stamp) {
		old := cell.value
		r.onFailure(func() { cell.value = old })
	}
	cell.value = v
	return v, nil
}

func (r *run) define(name string, function *closure) {
	if r.scope.functions == nil {
		r.scope.functions = make(map[string][]*closure)
	}
	old, overloads := r.scope.functions[name], []*closure{function}
	for _, other := range old {
		if len(other.code.Params) != len(function.code.Params) {
			overloads = append(overloads, other)
		}
	}
	r.scope.functions[name] = overloads
	r.note(int64(len(function.program.text())))
	r.onFailure(func() { r.scope.functions[name] = old })
}

// stamp names the request that made or last changed something. Outside a session
// every stamp is 0, and nothing is ever undone.
type stamp uint64

var lastStamp atomic.Uint64

// firstChange reports whether the thing stamped s is older than this request and
// as yet unchanged by it, so that its state must be saved now.
func (r *run) firstChange(s *stamp) bool {
	first := *s != r.stamp
	*s = r.stamp
	return first
}

func (r *run) onFailure(undo func()) {
	if r.stamp != 0 {
		r.undo = append(r.undo, undo)
	}
}
