package steps

import "github.com/trellis/trellis/traversal"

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
		switch f := arg.(type) {
		case traversal.Closure:
			if i == 0 && f.Arity() != 2 {
				r.splitSack = func(sack any) (any, error) { return f.Call(sack) }
			} else {
				r.mergeSacks = func(a, b any) (any, error) { return f.Call(a, b) }
			}
		}
	}
	return nil
}

func (s *sacks) newSack() (any, error) {
	if supplier, ok := s.initialSack.(traversal.Closure); ok {
		return supplier.Call()
	}
	return s.initialSack, nil
}
