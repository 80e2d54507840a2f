package message

import (
	"maps"
	"slices"
	"strings"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/lang/traversalop"
	"github.com/trellis/trellis/traversal"
)

// cardinalitySource is the source instruction by which drivers disguise
// Cardinality.set(x) as bytecode.
const cardinalitySource = "CardinalityValueTraversal"

// FromBytecode returns what decoded bytecode stands for: a CardinalityValue, or
// else the bytecode itself, in the spelling that the engine knows.
func FromBytecode(code *traversal.Bytecode) (any, error) {
	for _, source := range code.Source {
		switch source.Name {
		case cardinalitySource:
			return cardinalityValue(source.Args)
		case "withoutStrategies":
			for i, arg := range source.Args {
				if class, ok := arg.(value.Class); ok {
					source.Args[i] = &traversal.Strategy{Name: simpleName(string(class))}
				}
			}
		}
	}
	// Go's driver starts every source with a withStrategies that names none.
	code.Source = slices.DeleteFunc(code.Source, func(source traversal.Instruction) bool {
		return source.Name == "withStrategies" && len(source.Args) == 0
	})
	return code, nil
}

func cardinalityValue(args []any) (any, error) {
	if len(args) == 2 {
		if token, ok := traversalop.Token("Cardinality", value.String(args[0])); ok {
			return traversal.CardinalityValue{Cardinality: token.(traversal.Cardinality), Value: args[1]}, nil
		}
	}
	return nil, fault.New(fault.Input, "%s takes a cardinality and a value", cardinalitySource)
}

// CardinalityBytecode is the form in which a CardinalityValue travels.
func CardinalityBytecode(c traversal.CardinalityValue) *traversal.Bytecode {
	return &traversal.Bytecode{Source: []traversal.Instruction{
		{Name: cardinalitySource, Args: []any{string(c.Cardinality), c.Value}},
	}}
}

// NewStrategy returns the strategy of a Java class, with or without its package.
func NewStrategy(class string, config *value.Map) *traversal.Strategy {
	strategy := &traversal.Strategy{Name: simpleName(class), Config: ByName(config)}
	// Java repeats the class in the configuration.
	if named, ok := strategy.Config["strategy"].(string); ok && simpleName(named) == strategy.Name {
		delete(strategy.Config, "strategy")
	}
	return strategy
}

func simpleName(class string) string { return class[strings.LastIndexByte(class, '.')+1:] }

// ByName indexes a map, which may be nil, by the text of its keys.
func ByName(m *value.Map) map[string]any {
	named := make(map[string]any, m.Len())
	for key, v := range m.All() {
		named[value.String(key)] = v
	}
	return named
}

// Sorted is the inverse of ByName, with the keys in order.
func Sorted(named map[string]any) *value.Map {
	m := value.NewMap()
	for _, name := range slices.Sorted(maps.Keys(named)) {
		m.Set(name, named[name])
	}
	return m
}

// Token returns the token of a name and type, or an error that names both.
func Token(enumType, name string) (value.Enum, error) {
	token, ok := traversalop.Token(enumType, name)
	if !ok {
		return nil, fault.New(fault.Input, "there is no token %s.%.60s", enumType, name)
	}
	return token, nil
}

// TakesOneOperand reports whether a predicate has one operand, which may be a
// list. The formats write such a list as they write several operands.
func TakesOneOperand(predicate string) bool {
	switch predicate {
	case "and", "or", "within", "without", "between", "inside", "outside":
		return false
	}
	return true
}

// IsTextPredicate reports whether the predicate is one of TextP's.
func IsTextPredicate(predicate string) bool {
	switch predicate {
	case "containing", "notContaining", "startingWith", "notStartingWith",
		"endingWith", "notEndingWith", "regex", "notRegex":
		return true
	}
	return false
}

// IsJanusGraphPredicate reports whether the predicate is one of JanusGraph's
// Text or Geo, which travel as a type of their own.
func IsJanusGraphPredicate(predicate string) bool {
	return strings.HasPrefix(predicate, "text") || strings.HasPrefix(predicate, "geo")
}

// NoSuchValue refuses one of the Java types that Trellis has no value for.
func NoSuchValue(typeName string) error {
	remedy := "a String"
	switch typeName {
	case "LocalDate", "LocalDateTime", "ZonedDateTime":
		remedy = "an OffsetDateTime"
	case "Period":
		remedy = "a Duration or a String"
	}
	return fault.New(fault.Unsupported, "Trellis has no values of type %.60s; send %s instead", typeName, remedy)
}

// TooDeep refuses a value that nests beyond the limit.
func TooDeep(limit int) error {
	return fault.New(fault.LimitDepth, "values nest more than %d deep", limit)
}
