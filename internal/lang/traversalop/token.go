package traversalop

import (
	"slices"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/traversal"
)

var tokens = []value.Enum{
	traversal.ID, traversal.Label, traversal.Key, traversal.Value, traversal.Out, traversal.In, traversal.Both, traversal.Single, traversal.List, traversal.Set, traversal.Global, traversal.Local, traversal.Asc, traversal.Desc, traversal.Shuffle, traversal.Keys, traversal.Values,
	traversal.PopFirst, traversal.PopLast, traversal.PopAll, traversal.PopMixed, traversal.PickAny, traversal.PickNone, traversal.PickUnproductive, traversal.OnCreate, traversal.OnMatch, traversal.OutV, traversal.InV,
	traversal.NormSack, traversal.Second, traversal.Minute, traversal.Hour, traversal.Day,
	traversal.OpSum, traversal.OpMinus, traversal.OpMult, traversal.OpDiv, traversal.OpMin, traversal.OpMax, traversal.OpAssign, traversal.OpAnd, traversal.OpOr, traversal.OpAddAll, traversal.OpSumLong,
	traversal.TypeBigDecimal, traversal.TypeBigInt, traversal.TypeBinary, traversal.TypeBoolean, traversal.TypeByte, traversal.TypeChar, traversal.TypeDateTime, traversal.TypeDouble,
	traversal.TypeDuration, traversal.TypeEdge, traversal.TypeFloat, traversal.TypeGraph, traversal.TypeInt, traversal.TypeList, traversal.TypeLong, traversal.TypeMap, traversal.TypeNull, traversal.TypeNumber,
	traversal.TypePath, traversal.TypeProperty, traversal.TypeSet, traversal.TypeShort, traversal.TypeString, traversal.TypeTree, traversal.TypeUUID, traversal.TypeVertex, traversal.TypeVertexProperty,
}

// tokenAliases are second spellings, and those that older drivers send.
var tokenAliases = map[[2]string]value.Enum{
	{"Direction", "from"}: traversal.Out,
	{"Direction", "to"}:   traversal.In,
	{"Order", "incr"}:     traversal.Asc,
	{"Order", "decr"}:     traversal.Desc,
}

// Tokens returns every token.
func Tokens() []value.Enum { return slices.Clone(tokens) }

// Token returns the token written enumType.name.
func Token(enumType, name string) (value.Enum, bool) {
	for _, token := range tokens {
		if token.String() == name && token.EnumType() == enumType {
			return token, true
		}
	}
	token, ok := tokenAliases[[2]string{enumType, name}]
	return token, ok
}

// Options returns the constants of with() as scripts name them: by class, then by field.
func Options() map[string]map[string]any {
	return map[string]map[string]any{
		"WithOptions": {
			"tokens": traversal.WithTokens, "none": traversal.WithNone, "ids": traversal.WithIDs, "labels": traversal.WithLabels, "keys": traversal.WithKeys,
			"values": traversal.WithValues, "all": traversal.WithAll, "indexer": traversal.WithIndexer, "list": traversal.WithList, "map": traversal.WithMap,
		},
		"IO": {
			"reader": traversal.IOReader, "writer": traversal.IOWriter, "registry": traversal.IORegistry,
			"graphson": traversal.IOGraphSON, "graphml": traversal.IOGraphML, "gryo": traversal.IOGryo,
		},
		"PageRank":     {"edges": traversal.PageRankEdges, "times": traversal.PageRankTimes, "propertyName": traversal.PageRankPropertyName},
		"PeerPressure": {"edges": traversal.PeerPressureEdges, "times": traversal.PeerPressureTimes, "propertyName": traversal.PeerPressurePropertyName},
		"ConnectedComponent": {
			"component": traversal.ConnectedComponentKey, "edges": traversal.ConnectedComponentEdges, "propertyName": traversal.ConnectedComponentPropertyName,
		},
		"ShortestPath": {
			"target": traversal.ShortestPathTarget, "edges": traversal.ShortestPathEdges, "distance": traversal.ShortestPathDistance,
			"maxDistance": traversal.ShortestPathMaxDistance, "includeEdges": traversal.ShortestPathIncludeEdges,
		},
	}
}
