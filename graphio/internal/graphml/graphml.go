// Package graphml reads and writes GraphML, as TinkerPop, Gephi, yEd and
// NetworkX use it.
//
// An element's label is the value of the key labelV or labelE. GraphML has six
// types. A value of another, such as a date, is written as a string, and its key
// says what it is in the attribute trellis:type, which other programs pass over.
package graphml

import (
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/values/datatype"
)

const (
	namespace    = "http://graphml.graphdrawing.org/xmlns"
	ownNamespace = "urn:trellis:graphml"
)

var (
	tags      = [...]string{pgraph.VertexKind: "node", pgraph.EdgeKind: "edge"}
	labelKeys = [...]string{pgraph.VertexKind: "labelV", pgraph.EdgeKind: "labelE"}

	typeNames = map[datatype.Type]string{
		datatype.Boolean: "boolean", datatype.Integer: "int", datatype.Long: "long",
		datatype.Float: "float", datatype.Double: "double", datatype.String: "string",
		datatype.Byte: "int", datatype.Short: "int",
	}
)
