package traversal

import (
	"errors"
	"iter"
	"slices"

	"github.com/trellis/trellis/internal/fault"
)

// Traversal builds a traversal, a step at a time. Each step returns a new
// Traversal, so one may be extended in several ways, shared by goroutines, and
// run any number of times.
//
// Arguments are converted by value.Normalize, and a Go function may stand
// for a closure: it takes a Traverser or the traverser's object, and returns
// nothing, a value, an error, or both. The first wrong argument is reported by
// the call that would run the traversal.
type Traversal struct {
	source   *Source // nil for a child traversal
	previous *Traversal
	step     Instruction
	length   int
	err      error
}

// Anon starts a child traversal, as __ does in other languages: Anon.Out("knows").
var Anon = &Traversal{}

// Step appends any step by its name in Gremlin.
func (t *Traversal) Step(name string, args ...any) *Traversal {
	if t.err != nil {
		return t
	}
	next := &Traversal{source: t.source, previous: t, length: t.length + 1}
	next.step, next.err = instruction(name, args, checker.Check)
	return next
}

func instruction(name string, args []any, check func(string, []any) error) (Instruction, error) {
	converted, err := arguments(args)
	if err != nil {
		return Instruction{}, fault.New(fault.From(err).Code, "in %s(): %w", name, err)
	}
	return Instruction{Name: name, Args: converted}, check(name, converted)
}

// anys returns a step's first arguments followed by its repeated ones.
func anys[E any](repeated []E, first ...any) []any {
	for _, arg := range repeated {
		first = append(first, arg)
	}
	return first
}

// Bytecode returns what has been built, or the first mistake made in building it.
func (t *Traversal) Bytecode() (*Bytecode, error) {
	if t.err != nil {
		return nil, t.err
	}
	b := &Bytecode{Steps: make([]Instruction, t.length)}
	if t.source != nil {
		b.Source = slices.Clone(t.source.calls)
	}
	for ; t.length > 0; t = t.previous {
		b.Steps[t.length-1] = t.step
	}
	return b, nil
}

func (t *Traversal) asChild() (*Bytecode, error) {
	if t.source != nil && t.err == nil {
		return nil, fault.New(fault.Argument, "the child traversal %s was not spawned anonymously; start it from traversal.Anon", t)
	}
	return t.Bytecode()
}

// String returns the traversal in the Gremlin language.
func (t *Traversal) String() string {
	b, err := t.Bytecode()
	switch {
	case err != nil:
		return "invalid traversal: " + err.Error()
	case t.source == nil:
		return literal(b)
	}
	return b.String()
}

// Each runs the traversal and calls visit with every result. An error from visit
// stops the run, and is returned.
func (t *Traversal) Each(visit func(result any) error) error {
	b, err := t.Bytecode()
	if err != nil {
		return err
	}
	if t.source == nil || t.source.runner == nil {
		return fault.New(fault.Argument, "%s has no graph to run on; start it from a graph's traversal source", t)
	}
	ctx := t.source.ctx
	return t.source.runner.Run(ctx, b, func(result any, bulk int64) error {
		for range bulk {
			if err := fault.Ended(ctx); err != nil {
				return err
			}
			if err := visit(result); err != nil {
				return err
			}
		}
		return nil
	})
}

// Results runs the traversal each time that it is ranged over. A failure comes
// last, with a nil result. (All is Gremlin's all() step.)
func (t *Traversal) Results() iter.Seq2[any, error] {
	return func(yield func(any, error) bool) {
		stopped := false
		err := t.Each(func(result any) error {
			if stopped = !yield(result, nil); stopped {
				return errStopped
			}
			return nil
		})
		if err != nil && !stopped {
			yield(nil, err)
		}
	}
}

var errStopped = errors.New("the loop over the results has ended")

// ToList runs the traversal and returns all its results.
func (t *Traversal) ToList() ([]any, error) {
	results := []any{}
	err := t.Each(func(result any) error {
		results = append(results, result)
		return nil
	})
	if err != nil {
		return nil, err
	}
	return results, nil
}

// TryNext runs the traversal as far as its first result, if it has one. What it
// wrote on the way there is kept.
func (t *Traversal) TryNext() (result any, found bool, err error) {
	// A limit lets the run end normally, where stopping it would roll it back.
	// profile() has one result, and must be the last step.
	if t.step.Name != "profile" {
		t = t.Limit(1)
	}
	results, err := t.ToList()
	if len(results) == 0 {
		return nil, false, err
	}
	return results[0], true, nil
}

// Next is TryNext for a traversal that must have a result: without one it fails
// with the code notFound. Every call runs the traversal anew.
func (t *Traversal) Next() (any, error) {
	result, found, err := t.TryNext()
	if err == nil && !found {
		return nil, fault.New(fault.NotFound, "%s has no result", t)
	}
	return result, err
}

// HasNext runs the traversal as TryNext does, and reports whether it has a result.
func (t *Traversal) HasNext() (bool, error) {
	_, found, err := t.TryNext()
	return found, err
}

// Iterate runs the whole traversal for what it writes, and discards its results.
func (t *Traversal) Iterate() error {
	return t.Discard().Each(func(any) error { return nil })
}
