package steps

import (
	"math"
	"slices"
	"strings"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/internal/values/valueop"
	"github.com/trellis/trellis/traversal"
)

// What one member of a new list, and of a new set or map, is charged.
const (
	memberSize       = 16
	hashedMemberSize = 64
)

// listFunc combines two collections.
type listFunc func(r *run, a *account, left, right []any) (any, error)

func init() {
	for name, f := range map[string]listFunc{
		"combine":    combineLists,
		"product":    productOf,
		"merge":      setOperation(func(bool, bool) bool { return true }),
		"intersect":  setOperation(func(inLeft, inRight bool) bool { return inLeft && inRight }),
		"difference": setOperation(func(_, inRight bool) bool { return !inRight }),
		"disjunct":   setOperation(func(inLeft, inRight bool) bool { return inLeft != inRight }),
	} {
		define(name, definition{build: f.build})
	}
	define("conjoin", definition{build: buildConjoin})
	define("index", definition{build: buildIndex, mods: []string{"with"}})
}

// isIterable reports whether v is a list, a set or a path.
func isIterable(v any) bool {
	switch v.(type) {
	case []any, *value.Set, *value.BulkSet, *value.Path:
		return true
	}
	return false
}

// chargeEach charges for count things of one size, without overflowing.
func (a *account) chargeEach(count, size int64) error {
	const mostMembers = math.MaxInt32 // as in Java, and it holds with no budget too
	if count > mostMembers {
		return fault.New(fault.LimitMemory, "a collection of %d members is too large to build; narrow the query", count)
	}
	return a.charge(count * size)
}

// chargedItems returns the members of an iterable, which must not be changed.
func chargedItems(v any, a *account) ([]any, error) {
	if bulked, ok := v.(*value.BulkSet); ok {
		if err := a.chargeEach(bulked.Size(), memberSize); err != nil {
			return nil, err
		}
	}
	items, _ := value.Items(v)
	return items, nil
}

// mapMembers returns a new list of what f makes of each member of an iterable.
func mapMembers(v any, a *account, f func(member any) (any, error)) ([]any, error) {
	members, err := chargedItems(v, a)
	if err != nil {
		return nil, err
	}
	mapped := make([]any, len(members))
	for i, member := range members {
		if mapped[i], err = f(member); err != nil {
			return nil, err
		}
	}
	return mapped, nil
}

// incomingItems returns the members of what a list step was pushed.
func incomingItems(step string, v any, a *account) ([]any, error) {
	switch {
	case v == nil:
		return nil, fault.New(fault.Evaluation, "Incoming traverser for %s step can't be null.", step)
	case !isIterable(v):
		return nil, fault.New(fault.Evaluation,
			"%s step can only take an array or an Iterable type for incoming traversers, encountered class %s", step, valueop.JavaClass(v))
	}
	return chargedItems(v, a)
}

// argumentItems returns the members of what a list step's argument gave.
func argumentItems(s *plans.Step, v any, a *account) ([]any, error) {
	_, fromChild := argOr(s.Args, 0, nil).(*plans.Chain)
	_, isMap := value.AsMap(v)
	switch {
	case isIterable(v):
		return chargedItems(v, a)
	case fromChild && v == nil:
		return nil, fault.New(fault.Evaluation, "Provided traversal argument for %s step must yield an iterable type, not null", s.Name)
	case fromChild:
		return nil, fault.New(fault.Evaluation,
			"Provided traversal argument for %s step must yield an iterable type, encountered class %s", s.Name, valueop.JavaClass(v))
	case v == nil:
		return nil, fault.New(fault.Argument, "Argument provided for %s step can't be null.", s.Name)
	case isMap && s.Name == "merge":
		return nil, fault.New(fault.Argument, "merge step type mismatch: expected argument to be Iterable but got Map")
	}
	return nil, fault.New(fault.Argument,
		"%s step can only take an array or an Iterable as an argument, encountered class %s", s.Name, valueop.JavaClass(v))
}

func (f listFunc) build(c *compiler, s *plans.Step, next stage) (stage, error) {
	other, err := c.required(argOr(s.Args, 0, nil), s.Name)
	return c.growing(next, func(t *traverser, a *account) (any, error) {
		if m, ok := value.AsMap(t.get()); ok && s.Name == "merge" {
			return mergeMaps(m, other, t, a)
		}
		left, err := incomingItems(s.Name, t.get(), a)
		if err != nil {
			return nil, err
		}
		v, err := other(t)
		if err != nil {
			return nil, err
		}
		right, err := argumentItems(s, v, a)
		if err != nil {
			return nil, err
		}
		return f(c.run, a, left, right)
	}), err
}

func mergeMaps(left *value.Map, other operand, t *traverser, a *account) (any, error) {
	v, err := other(t)
	if err != nil {
		return nil, err
	}
	right, ok := value.AsMap(v)
	if !ok {
		return nil, fault.New(fault.Evaluation,
			"merge step expected provided argument to evaluate to a Map, encountered class %s", valueop.JavaClass(v))
	}
	if err := a.chargeEach(int64(left.Len()+right.Len()), hashedMemberSize); err != nil {
		return nil, err
	}
	merged := left.Clone()
	for key, v := range right.All() {
		merged.Set(key, v)
	}
	return merged, nil
}

func combineLists(_ *run, a *account, left, right []any) (any, error) {
	if err := a.chargeEach(int64(len(left)+len(right)), memberSize); err != nil {
		return nil, err
	}
	return append(append(make([]any, 0, len(left)+len(right)), left...), right...), nil
}

func productOf(r *run, a *account, left, right []any) (any, error) {
	if err := a.chargeEach(int64(len(left))*int64(len(right)), 5*memberSize); err != nil {
		return nil, err
	}
	pairs := make([]any, 0, len(left)*len(right))
	for _, first := range left {
		for _, second := range right {
			if err := r.tick(); err != nil {
				return nil, err
			}
			pairs = append(pairs, []any{first, second})
		}
	}
	return pairs, nil
}

// setOperation keeps those members of either side that pass a test of where
// they occur.
func setOperation(keep func(inLeft, inRight bool) bool) listFunc {
	return func(r *run, a *account, left, right []any) (any, error) {
		if err := a.chargeEach(int64(len(left)+len(right)), 2*hashedMemberSize); err != nil {
			return nil, err
		}
		leftSet, rightSet, kept := value.NewSet(left...), value.NewSet(right...), value.NewSet()
		for _, member := range slices.Concat(leftSet.Items(), rightSet.Items()) {
			if err := r.tick(); err != nil {
				return nil, err
			}
			if keep(leftSet.Has(member), rightSet.Has(member)) {
				kept.Add(member)
			}
		}
		return kept, nil
	}
}

// buildConjoin skips nulls, and gives null if that leaves no text of a
// collection that had members.
func buildConjoin(c *compiler, s *plans.Step, next stage) (stage, error) {
	delimiter, ok := argOr(s.Args, 0, nil).(string)
	if !ok {
		return nil, fault.New(fault.Argument, "Input delimiter to conjoin step can't be null.")
	}
	return c.growing(next, func(t *traverser, a *account) (any, error) {
		members, err := incomingItems(s.Name, t.get(), a)
		if err != nil {
			return nil, err
		}
		var parts []string
		for _, member := range members {
			if member == nil {
				continue
			}
			text, err := chargedText(member, a)
			if err == nil {
				err = a.charge(int64(len(delimiter)))
			}
			if err != nil {
				return nil, err
			}
			parts = append(parts, text)
		}
		if len(parts) == 0 && len(members) > 0 {
			return nil, nil
		}
		return strings.Join(parts, delimiter), nil
	}), nil
}

func buildIndex(c *compiler, s *plans.Step, next stage) (stage, error) {
	asMap := false
	if given, ok := s.Option(traversal.WithIndexer); ok {
		indexer, ok := value.Int(given)
		if !ok || indexer != 0 && indexer != 1 {
			return nil, fault.New(fault.Argument,
				"WithOptions.indexer requires a single Integer argument (possible values are: WithOptions.[list|map])")
		}
		asMap = indexer == 1
	}
	return c.growing(next, func(t *traverser, a *account) (any, error) {
		members, err := indexedMembers(t.get(), a)
		if err != nil {
			return nil, err
		}
		if asMap {
			byIndex := valueop.NewMapSized(len(members))
			for i, member := range members {
				byIndex.Set(int32(i), member)
			}
			return byIndex, nil
		}
		pairs := make([]any, len(members))
		for i, member := range members {
			pairs[i] = []any{member, int32(i)}
		}
		return pairs, nil
	}), nil
}

// indexedMembers takes a map as its entries, and what is no collection as one member.
func indexedMembers(v any, a *account) (members []any, err error) {
	members = []any{v}
	if m, ok := value.AsMap(v); ok {
		members = m.Entries()
	} else if isIterable(v) {
		if members, err = chargedItems(v, a); err != nil {
			return nil, err
		}
	}
	return members, a.chargeEach(int64(len(members)), hashedMemberSize)
}
