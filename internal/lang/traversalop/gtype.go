package traversalop

import (
	"context"
	"maps"
	"math/big"
	"slices"
	"strings"

	"github.com/google/uuid"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/values/valuebase"
	"github.com/trellis/trellis/internal/values/valueop"
	"github.com/trellis/trellis/traversal"
)

func is[E any](v any) bool {
	_, ok := v.(E)
	return ok
}

func inFamily(families ...valuebase.Family) test {
	return func(v any) bool { return slices.Contains(families, valueop.FamilyOf(v)) }
}

var gtypes = map[traversal.GType]struct {
	class   string // the simple name of its Java class
	matches test
}{
	traversal.TypeByte:           {"Byte", is[int8]},
	traversal.TypeShort:          {"Short", is[int16]},
	traversal.TypeInt:            {"Integer", is[int32]},
	traversal.TypeLong:           {"Long", is[int64]},
	traversal.TypeBigInt:         {"BigInteger", is[*big.Int]},
	traversal.TypeFloat:          {"Float", is[float32]},
	traversal.TypeDouble:         {"Double", is[float64]},
	traversal.TypeBigDecimal:     {"BigDecimal", is[value.Decimal]},
	traversal.TypeNumber:         {class: "Number", matches: valueop.IsNumber},
	traversal.TypeNull:           {matches: inFamily(valuebase.NullFamily)},
	traversal.TypeBinary:         {class: "ByteBuffer", matches: is[[]byte]},
	traversal.TypeBoolean:        {class: "Boolean", matches: is[bool]},
	traversal.TypeChar:           {class: "Character", matches: is[value.Char]},
	traversal.TypeString:         {class: "String", matches: is[string]},
	traversal.TypeUUID:           {class: "UUID", matches: is[uuid.UUID]},
	traversal.TypeDateTime:       {class: "OffsetDateTime", matches: inFamily(valuebase.DateFamily)},
	traversal.TypeDuration:       {class: "Duration", matches: is[value.Duration]},
	traversal.TypeList:           {class: "List", matches: is[[]any]},
	traversal.TypeSet:            {class: "Set", matches: inFamily(valuebase.SetFamily)},
	traversal.TypeMap:            {class: "Map", matches: inFamily(valuebase.MapFamily)},
	traversal.TypePath:           {class: "Path", matches: is[*value.Path]},
	traversal.TypeTree:           {class: "Tree", matches: is[*value.Tree]},
	traversal.TypeGraph:          {class: "Graph", matches: is[*value.Graph]},
	traversal.TypeVertex:         {class: "Vertex", matches: inFamily(valuebase.VertexFamily)},
	traversal.TypeEdge:           {class: "Edge", matches: inFamily(valuebase.EdgeFamily)},
	traversal.TypeVertexProperty: {class: "VertexProperty", matches: inFamily(valuebase.VertexPropertyFamily)},
	traversal.TypeProperty:       {class: "Property", matches: inFamily(valuebase.PropertyFamily, valuebase.VertexPropertyFamily)},
}

// HasType reports whether v is of the type. A vertex property is a property
// too, a tree a map, and a bulk set a set.
func HasType(v any, t traversal.GType) bool {
	entry, ok := gtypes[t]
	return ok && entry.matches(v)
}

func compileTypeOf(_ context.Context, p *traversal.P) (test, error) {
	switch operand := p.Args[0].(type) {
	case nil:
		return gtypes[traversal.TypeNull].matches, nil
	case traversal.GType:
		if entry, ok := gtypes[operand]; ok {
			return entry.matches, nil
		}
	case string:
		return typeNamed(operand)
	case value.Class:
		if matches, err := typeNamed(string(operand[strings.LastIndexByte(string(operand), '.')+1:])); err == nil {
			return matches, nil
		}
		return func(v any) bool {
			return v != nil && (operand == "java.lang.Object" || valueop.JavaClass(v) == string(operand))
		}, nil
	}
	return nil, fault.New(fault.Argument, "typeOf() takes a GType or a type's name, but was given %s", checker.Describe(p.Args[0]))
}

func typeNamed(class string) (test, error) {
	byClass := map[string]test{}
	for _, entry := range gtypes {
		if entry.class != "" {
			byClass[entry.class] = entry.matches
		}
	}
	if matches, ok := byClass[class]; ok {
		return matches, nil
	}
	return nil, fault.New(fault.Argument, "%s is not a registered type%s", class, fault.Suggest(class, slices.Collect(maps.Keys(byClass))))
}
