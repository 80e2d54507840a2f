package steps

import (
	"maps"
	"slices"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/internal/values/valueop"
)

func init() {
	define("call", definition{build: buildCall, traits: plans.Starts, traitsOf: callTraits, mods: []string{"with"}})
}

func callTraits(s *plans.Step) plans.Trait {
	service := serviceNamed(s.ServiceName(), builtinServices)
	switch {
	case service != nil && service.Writes && s.Mod(plans.LookUpMod) == nil:
		return plans.Writes
	case service != nil:
		return 0
	case s.OnlyReads:
		return plans.Affects // nothing is known of what it does outside the graph
	}
	return plans.Affects | plans.Writes
}

func buildCall(c *compiler, s *plans.Step, next stage) (stage, error) {
	service, err := c.run.service(s.ServiceName())
	if err != nil {
		return nil, err
	}
	params, err := c.callParams(s)
	if err != nil {
		return nil, err
	}
	call := &ServiceCall{Context: c.run.ctx, service: service, env: &c.run.env, out: c.output(next), refusal: lookUpRefusal(s)}
	once := stageFunc(func(t *traverser) (err error) {
		call.Start, call.Input = t.form == holdsNothing, t.get()
		if call.Params, err = params(t); err != nil {
			return err
		}
		if err := service.admit(call); err != nil {
			return err
		}
		if !service.builtin {
			call.Input = valueop.Detach(call.Input, true)
			call.Params, _ = valueop.Detach(call.Params, true).(*value.Map)
		}
		call.out.from(t)
		return service.Call(call)
	})
	if service.Writes {
		return c.unbulked(once), nil
	}
	return once, nil
}

// unbulked pushes each traverser to a stage as many times as its bulk says, so
// that what a step writes does not depend on how traversers were merged.
func (c *compiler) unbulked(next stage) stage {
	var one traverser
	return stageFunc(func(t *traverser) error {
		if t.bulk == 1 {
			return next.push(t)
		}
		one = *t
		one.bulk = 1
		for range t.bulk {
			if err := c.run.tick(); err != nil {
				return err
			}
			if err := next.push(&one); err != nil {
				return err
			}
		}
		return nil
	})
}

// admit refuses a call in the wrong place or with an unknown parameter.
func (s *Service) admit(call *ServiceCall) error {
	switch {
	case call.Start && !s.Starts:
		return fault.New(fault.Argument, "This service cannot be used to start a traversal. (%s)", s.Name)
	case !call.Start && !s.Follows:
		return fault.New(fault.Argument, "This service cannot be used mid-traversal. (%s)", s.Name)
	case s.Params == nil:
		return nil
	}
	for _, key := range call.Params.Keys() {
		name := value.String(key)
		if _, ok := s.Params[name]; !ok {
			known := slices.Sorted(maps.Keys(s.Params))
			return fault.New(fault.Argument, "%s takes the parameters %v, not %s%s", s.Name, known, name, fault.Suggest(name, known))
		}
	}
	return nil
}

// callParams merges, in this order, the step's map, the map that its child
// gives, and each with().
func (c *compiler) callParams(s *plans.Step) (func(*traverser) (*value.Map, error), error) {
	var parts []func(t *traverser, into *value.Map) error
	for _, arg := range s.Args {
		if _, isName := arg.(string); isName || arg == nil {
			continue
		}
		source, err := c.required(arg, "call")
		if err != nil {
			return nil, err
		}
		parts = append(parts, func(t *traverser, into *value.Map) error {
			v, err := source(t)
			if err != nil {
				return err
			}
			return addParams(into, v)
		})
	}
	for _, mod := range s.ModsNamed("with") {
		source, err := c.required(argOr(mod.Args, 1, true), "with")
		if err != nil {
			return nil, err
		}
		parts = append(parts, func(t *traverser, into *value.Map) error {
			v, err := source(t)
			into.Set(mod.Args[0], v)
			return err
		})
	}
	return func(t *traverser) (*value.Map, error) {
		params := value.NewMap()
		for _, part := range parts {
			if err := part(t, params); err != nil {
				return nil, err
			}
		}
		return params, nil
	}, nil
}

func addParams(into *value.Map, v any) error {
	m, ok := v.(*value.Map)
	if !ok {
		return fault.New(fault.Argument, "call() takes its parameters as a Map, not %s", value.TypeName(v))
	}
	for key, v := range m.All() {
		into.Set(key, v)
	}
	return nil
}

// operand is a step's argument that must have a value.
type operand func(t *traverser) (any, error)

// required compiles a value, or a child traversal that must have a result.
func (c *compiler) required(arg any, step string) (operand, error) {
	source, err := c.argument(arg)
	return func(t *traverser) (any, error) {
		v, ok, err := source(t)
		if !ok && err == nil {
			err = fault.New(fault.Evaluation,
				"The provided traverser does not map to a value: the child traversal of %s() has no result for %s",
				step, value.String(t.get()))
		}
		return v, err
	}, err
}
