package traversal

import (
	"maps"
	"math/big"
	"slices"
	"strings"

	"github.com/google/uuid"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/valuebase"
	"github.com/trellis/trellis/internal/valueop"
)

func is[E any](v any) bool {
	_, ok := v.(E)
	return ok
}

func inFamily(families ...valuebase.Family) test {
	return func(v any) bool { return slices.Contains(families, valueop.FamilyOf(v)) }
}

var gtypes = map[GType]struct {
	class   string // the simple name of its Java class
	matches test
	number  valueop.NumberType
}{
	TypeByte:           {"Byte", is[int8], valueop.Byte},
	TypeShort:          {"Short", is[int16], valueop.Short},
	TypeInt:            {"Integer", is[int32], valueop.Integer},
	TypeLong:           {"Long", is[int64], valueop.Long},
	TypeBigInt:         {"BigInteger", is[*big.Int], valueop.BigInteger},
	TypeFloat:          {"Float", is[float32], valueop.Float},
	TypeDouble:         {"Double", is[float64], valueop.Double},
	TypeBigDecimal:     {"BigDecimal", is[value.Decimal], valueop.BigDecimal},
	TypeNumber:         {class: "Number", matches: valueop.IsNumber},
	TypeNull:           {matches: inFamily(valuebase.NullFamily)},
	TypeBinary:         {class: "ByteBuffer", matches: is[[]byte]},
	TypeBoolean:        {class: "Boolean", matches: is[bool]},
	TypeChar:           {class: "Character", matches: is[value.Char]},
	TypeString:         {class: "String", matches: is[string]},
	TypeUUID:           {class: "UUID", matches: is[uuid.UUID]},
	TypeDateTime:       {class: "OffsetDateTime", matches: inFamily(valuebase.DateFamily)},
	TypeDuration:       {class: "Duration", matches: is[value.Duration]},
	TypeList:           {class: "List", matches: is[[]any]},
	TypeSet:            {class: "Set", matches: inFamily(valuebase.SetFamily)},
	TypeMap:            {class: "Map", matches: inFamily(valuebase.MapFamily)},
	TypePath:           {class: "Path", matches: is[*value.Path]},
	TypeTree:           {class: "Tree", matches: is[*value.Tree]},
	TypeGraph:          {class: "Graph", matches: is[*value.Graph]},
	TypeVertex:         {class: "Vertex", matches: inFamily(valuebase.VertexFamily)},
	TypeEdge:           {class: "Edge", matches: inFamily(valuebase.EdgeFamily)},
	TypeVertexProperty: {class: "VertexProperty", matches: inFamily(valuebase.VertexPropertyFamily)},
	TypeProperty:       {class: "Property", matches: inFamily(valuebase.PropertyFamily, valuebase.VertexPropertyFamily)},
}

// Matches reports whether v is of the type. A vertex property is a property
// too, a tree a map, and a bulk set a set.
func (t GType) Matches(v any) bool {
	entry, ok := gtypes[t]
	return ok && entry.matches(v)
}

// NumberType returns the type of number that t names, for valueop.Convert, or
// valueop.NotNumber.
func (t GType) NumberType() valueop.NumberType { return gtypes[t].number }

func compileTypeOf(p *P) (test, error) {
	switch operand := p.Args[0].(type) {
	case nil:
		return TypeNull.Matches, nil
	case GType:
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
	return nil, fault.New(fault.Argument, "typeOf() takes a GType or a type's name, but was given %s", describe(p.Args[0]))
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
