package steps

import (
	"slices"
	"strings"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/lang/traversalop"
	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/traversal"
)

// configureSource applies one of the source's instructions.
func configureSource(p *plans.Plan, instruction traversal.Instruction) error {
	if err := traversalop.CheckSource(instruction); err != nil {
		return err
	}
	args := instruction.Args
	switch instruction.Name {
	case "with":
		key, _ := args[0].(string)
		return setOption(p, key, argOr(args, 1, true))
	case "withStrategies":
		for _, arg := range args {
			if err := addStrategy(p, arg); err != nil {
				return err
			}
		}
	case "withoutStrategies":
		for _, arg := range args {
			name := strategyName(arg)
			p.Without = append(p.Without, name)
			removeStrategy(p, name)
		}
	case "withSack":
		p.Sack = args
	case "withSideEffect":
		p.SideEffects = append(p.SideEffects, args)
	case "withBulk":
		p.NoBulk = args[0] == false
	case "withPath":
		p.WithPath = true
	case "withComputer":
		p.WithComputer = true
		if slices.ContainsFunc(args, filtersComputer) {
			return fault.New(fault.Unsupported, "withComputer() supports no vertices or edges filter; use SubgraphStrategy")
		}
	default:
		return fault.New(fault.Unsupported, "%s() cannot configure a traversal", instruction.Name)
	}
	return nil
}

func filtersComputer(arg any) bool {
	if settings, ok := arg.(*value.Map); ok {
		return slices.ContainsFunc(settings.Values(), isA[*traversal.Bytecode])
	}
	return isA[*traversal.Bytecode](arg)
}

// ownOptions are the keys of with() that Trellis acts on, here or in the server.
var ownOptions = []string{
	"logIdentifier", "checkNames", "evaluationTimeout", "scriptEvaluationTimeout", "batchSize", "materializeProperties", "queryId",
}

// setOption takes any key, as TinkerPop does, except a slip that would silently do nothing.
func setOption(p *plans.Plan, key string, v any) error {
	if !slices.Contains(ownOptions, key) {
		if i := slices.IndexFunc(ownOptions, func(own string) bool { return fault.Misspells(key, own) }); i >= 0 {
			return fault.New(fault.Argument, "with() has no option %q; did you mean %s?", key, ownOptions[i])
		}
	}
	if p.Options == nil {
		p.Options = map[string]any{}
	}
	p.Options[key] = v
	return nil
}

// addStrategy replaces an earlier strategy of the same name, as TinkerPop does.
func addStrategy(p *plans.Plan, arg any) error {
	strategy, ok := arg.(*traversal.Strategy)
	if !ok {
		class, ok := arg.(value.Class)
		if !ok {
			return fault.New(fault.Argument, "withStrategies() takes strategies, not %s", value.TypeName(arg))
		}
		strategy = &traversal.Strategy{Name: strategyName(class)}
	}
	if strategy.Name == "OptionsStrategy" {
		for key, v := range strategy.Config {
			if err := setOption(p, key, v); err != nil {
				return err
			}
		}
		return nil
	}
	removeStrategy(p, strategy.Name)
	p.Without = slices.DeleteFunc(p.Without, func(name string) bool { return name == strategy.Name })
	p.Strategies = append(p.Strategies, strategy)
	return nil
}

func removeStrategy(p *plans.Plan, name string) {
	p.Strategies = slices.DeleteFunc(p.Strategies, func(s *traversal.Strategy) bool { return s.Name == name })
}

// strategyName takes a strategy, its class or its name.
func strategyName(arg any) string {
	var name string
	switch arg := arg.(type) {
	case *traversal.Strategy:
		name = arg.Name
	case value.Class:
		name = string(arg)
	default:
		name = value.String(arg)
	}
	return name[strings.LastIndexByte(name, '.')+1:]
}
