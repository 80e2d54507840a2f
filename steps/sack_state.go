package steps

import (
	"github.com/trellis/trellis/internal/lang/invoke"
)

// sacks is what withSack set up.
type sacks struct {
	initialSack any
	// splitSack, if set, gives a successor a sack of its own.
	splitSack func(sack any) (any, error)
	// mergeSacks, if set, lets traversers with different sacks merge.
	mergeSacks func(a, b any) (any, error)
}

func (r *run) setUpSacks() error {
	if r.plan.Sack == nil {
		return nil
	}
	r.initialSack = r.plan.Sack[0]
	for i, arg := range r.plan.Sack[1:] {
		// Of the two optional functions, the one that splits comes first.
		if f, ok := arg.(invoke.Closure); ok && i == 0 && (f.Arity() != 2 || len(r.plan.Sack) > 2) {
			r.splitSack = func(sack any) (any, error) { return f.Call(sack) }
		} else if arg != nil {
			var err error
			if r.mergeSacks, err = binaryFunc(arg, "withSack"); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *sacks) newSack() (any, error) { return supplied(s.initialSack) }

// unsupplied stands for the sack of what V() and its like start from. Each of
// their results asks the supplier for its own.
type unsupplied struct{}

// startingSack returns the sack of the traverser that starts the run.
func (r *run) startingSack() (any, error) {
	supplier, ok := r.initialSack.(invoke.Closure)
	if first := r.plan.Root.Steps[0].Name; !ok || first != "V" && first != "E" && first != "inject" {
		return r.newSack()
	}
	split := r.splitSack
	r.splitSack = func(sack any) (any, error) {
		switch {
		case isA[unsupplied](sack):
			return supplier.Call()
		case split != nil:
			return split(sack)
		}
		return sack, nil
	}
	return unsupplied{}, nil
}

// pushCopy pushes a traverser that also goes elsewhere, with a sack of its own
// if sacks are split.
func (s *sacks) pushCopy(to stage, t *traverser) error {
	if s.splitSack == nil {
		return to.push(t)
	}
	own := *t
	var err error
	if own.sack, err = s.splitSack(t.sack); err != nil {
		return err
	}
	return to.push(&own)
}
