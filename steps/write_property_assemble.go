package steps

import (
	"slices"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/traversal"
)

// propertyArgs splits the arguments of an assembled property step. What is left
// after its cardinality, if any, is pairs: the key and value, then meta-properties.
func propertyArgs(args []any) (cardinality traversal.Cardinality, pairs []any) {
	if cardinality, ok := argOr(args, 0, nil).(traversal.Cardinality); ok {
		return cardinality, args[1:]
	}
	return "", args
}

// WrittenKeys returns the property keys that the step is known, before it runs,
// to write.
func (s inspector) WrittenKeys() []string {
	var keys []any
	if s.Name == "property" {
		_, pairs := propertyArgs(s.Args)
		for pair := range slices.Chunk(pairs, 2) {
			keys = append(keys, pair[0])
		}
	}
	maps := slices.Clone(s.Args)
	for _, mod := range s.Mods {
		if mod.Name == "property" {
			keys = append(keys, mod.Args[0])
		} else if mod.Name == "option" && (mod.Args[0] == traversal.OnCreate || mod.Args[0] == traversal.OnMatch) {
			maps = append(maps, mod.Args...)
		}
	}
	for _, arg := range maps {
		if m, ok := arg.(*value.Map); ok && (s.Name == "mergeV" || s.Name == "mergeE") {
			keys = append(keys, m.Keys()...)
		}
	}
	return stringsOf(keys)
}

// assembleProperty reduces every overload to one step for each key.
func assembleProperty(chain *plans.Chain, s *plans.Step) error {
	cardinality, pairs := propertyArgs(s.Args)
	_, endsInMap := argOr(pairs, 1, nil).(*value.Map)
	if cardinality == "" && len(pairs) > 1 && pairs[0] == nil && (len(pairs)%2 == 1 || len(pairs) == 2 && endsInMap) {
		pairs = pairs[1:] // a null cardinality
	}
	if len(pairs) != 1 {
		return addPropertyStep(chain, cardinality, pairs)
	}
	properties, ok := pairs[0].(*value.Map)
	if !ok && pairs[0] != nil {
		return fault.New(fault.Argument, "property() takes a key and a value, or a Map, not one %s", value.TypeName(pairs[0]))
	}
	for key, v := range properties.All() {
		own, v := withCardinality(v, cardinality)
		pair, err := assembleArgs([]any{key, v}, nesting{depth: 1})
		if err == nil {
			err = addPropertyStep(chain, own, pair)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// withCardinality unwraps a value that is written like set(x).
func withCardinality(v any, fallback traversal.Cardinality) (traversal.Cardinality, any) {
	if wrapped, ok := v.(traversal.CardinalityValue); ok {
		return wrapped.Cardinality, wrapped.Value
	}
	return fallback, v
}

// addPropertyStep appends a property step, or where Gremlin says so makes it a
// modulator of the addV or addE before it. Its children then start from what
// that step was pushed, and not from the new element.
func addPropertyStep(chain *plans.Chain, cardinality traversal.Cardinality, pairs []any) error {
	if len(pairs)%2 != 0 {
		return fault.New(fault.Argument, "keyValues must contain key/value pairs, found key without matching value")
	}
	_, isToken := pairs[0].(traversal.T)
	if isToken && pairs[1] == nil {
		return fault.New(fault.Argument, "Value of T cannot be null")
	}
	var adder *plans.Step
	for _, adder = range slices.Backward(chain.Steps) {
		if adder.Name != "property" {
			break
		}
	}
	switch {
	case adder != nil && adder.Name == "addE" && cardinality != "" && cardinality != traversal.Single:
		return fault.New(fault.Argument,
			"Multi-property cardinality of [%s] can only be set for a Vertex but is being used for addE() with key: %s",
			cardinality, value.String(pairs[0]))
	case adder != nil && len(pairs) == 2 && (adder.Name == "addE" || adder.Name == "addV" && (cardinality == "" || isToken)):
		adder.Mods = append(adder.Mods, &plans.Mod{Name: "property", Args: pairs})
		return nil
	case cardinality != "":
		pairs = append([]any{cardinality}, pairs...)
	}
	chain.Steps = append(chain.Steps, &plans.Step{Name: "property", Args: pairs})
	return nil
}
