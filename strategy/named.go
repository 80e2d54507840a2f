package strategy

import (
	"maps"
	"slices"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/traversal"
)

// settings gives, for each strategy that has an effect, what each of its
// settings takes.
var settings = map[string]map[string]setting{
	"SubgraphStrategy": {
		"vertices": aTraversal, "edges": aTraversal, "vertexProperties": aTraversal, "checkAdjacentVertices": aBoolean,
	},
	"PartitionStrategy": {
		"partitionKey": aString, "writePartition": aString, "readPartitions": someStrings, "includeMetaProperties": aBoolean,
	},
	"ElementIdStrategy":                {"idPropertyKey": aString},
	"ProductiveByStrategy":             {"productiveKeys": someStrings},
	"SeedStrategy":                     {"seed": aWholeNumber},
	"ReferenceElementStrategy":         {},
	"HaltedTraverserStrategy":          {"haltedTraverserFactory": anything},
	"ReadOnlyStrategy":                 {},
	"StandardVerificationStrategy":     {},
	"LambdaRestrictionStrategy":        {},
	"VertexProgramRestrictionStrategy": {},
	"ComputerVerificationStrategy":     {},
	"EdgeLabelVerificationStrategy":    {"throwException": aBoolean, "logWarning": aBoolean},
	"ReservedKeysVerificationStrategy": {"throwException": aBoolean, "logWarning": aBoolean, "keys": someStrings},
	// Its graph filters, vertices and edges, are left out to be refused.
	"VertexProgramStrategy": {"graphComputer": anything, "workers": anything, "persist": anything, "result": anything},
}

// inherent lists the strategies that change no answer, or whose work Trellis
// always does. Asking for one asks nothing more.
var inherent = []string{
	"AdjacentToIncidentStrategy", "ByModulatorOptimizationStrategy", "ComputerFinalizationStrategy", "ConnectiveStrategy",
	"CountStrategy", "EarlyLimitStrategy", "FilterRankingStrategy", "GValueReductionStrategy", "GraphFilterStrategy",
	"IdentityRemovalStrategy", "IncidentToAdjacentStrategy", "InlineFilterStrategy", "LazyBarrierStrategy",
	"MatchAlgorithmStrategy", "MatchPredicateStrategy", "MessagePassingReductionStrategy", "OptionsStrategy",
	"OrderLimitStrategy", "PathProcessorStrategy", "PathRetractionStrategy", "ProfileStrategy",
	"ProviderGValueReductionStrategy", "RepeatUnrollStrategy", "RequirementsStrategy", "TinkerGraphCountStrategy",
	"TinkerGraphStepStrategy",
}

// strategyNames returns every strategy that withStrategies takes.
func strategyNames() []string {
	return slices.Sorted(slices.Values(slices.AppendSeq(slices.Clone(inherent), maps.Keys(settings))))
}

type setting struct {
	want    string
	accepts func(v any) bool
}

func holds[T any](v any) bool { _, ok := v.(T); return ok }

var (
	anything     = setting{"anything", func(any) bool { return true }}
	aBoolean     = setting{"a Boolean", holds[bool]}
	aString      = setting{"a String", holds[string]}
	aTraversal   = setting{"a traversal", holds[*traversal.Bytecode]}
	aWholeNumber = setting{"a whole number", func(v any) bool { _, ok := value.Int(v); return ok }}
	someStrings  = setting{"a list of Strings", func(v any) bool {
		return !slices.ContainsFunc(listOf(v), func(member any) bool { return !holds[string](member) })
	}}
)

// listOf takes a collection, one value as a list of it, or null as none.
func listOf(v any) []any {
	if bulked, ok := v.(*value.BulkSet); ok {
		return bulked.Distinct()
	}
	if items, ok := value.Items(v); ok || v == nil {
		return items
	}
	return []any{v}
}

// checkNamed refuses a strategy or a setting that would otherwise be ignored.
func checkNamed(plan *plans.Plan, _ *plans.Env) error {
	for _, s := range plan.Strategies {
		known, ok := settings[s.Name]
		switch {
		case ok:
			if err := checkSettings(s, known); err != nil {
				return err
			}
		case s.Name == "EventStrategy":
			return fault.New(fault.Unsupported, "EventStrategy is not supported; read a change log to follow what is written")
		case !slices.Contains(inherent, s.Name):
			return fault.New(fault.Unsupported, "the strategy %s is not supported%s", s.Name, fault.Suggest(s.Name, strategyNames()))
		}
	}
	plan.WithComputer = plan.WithComputer && !slices.Contains(plan.Without, "VertexProgramStrategy") ||
		plan.Strategy("VertexProgramStrategy") != nil
	return nil
}

func checkSettings(s *traversal.Strategy, known map[string]setting) error {
	for _, key := range slices.Sorted(maps.Keys(s.Config)) {
		v := s.Config[key]
		if v == nil || key == "strategy" { // Java's driver repeats the class's name there
			continue
		}
		wanted, ok := known[key]
		if !ok {
			return fault.New(fault.Unsupported, "%s supports no setting %s%s", s.Name, key, fault.Suggest(key, slices.Collect(maps.Keys(known))))
		}
		if !wanted.accepts(v) {
			return fault.New(fault.Argument, "the setting %s of %s takes %s", key, s.Name, wanted.want)
		}
	}
	return nil
}

// config is a strategy's settings, after checkNamed.
type config map[string]any

// named returns the rule that runs when a traversal asks for a strategy.
func named(name string, p phase, apply func(plan *plans.Plan, c config) error) rule {
	return rule{name, p, func(plan *plans.Plan, _ *plans.Env) error {
		if s := plan.Strategy(name); s != nil {
			return apply(plan, s.Config)
		}
		return nil
	}}
}

func (c config) text(key, fallback string) string {
	if text, ok := c[key].(string); ok {
		return text
	}
	return fallback
}
