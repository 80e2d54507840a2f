package value

import (
	"fmt"
	"math/big"
	"time"

	"github.com/google/uuid"

	"github.com/trellis/trellis/internal/values/valuebase"
)

const tinkerpop = "org.apache.tinkerpop.gremlin."

// TypeName returns Gremlin's name for the type of v, such as Long or List.
func TypeName(v any) string {
	name, _ := names(v)
	return name
}

// javaClass returns the class that v has in Gremlin Server, such as
// java.util.ArrayList, for the messages that clients match.
func javaClass(v any) string {
	name, javaPackage := names(v)
	switch v.(type) {
	case []any:
		name = "ArrayList"
	case *Set:
		name = "LinkedHashSet"
	case *Map:
		name = "LinkedHashMap"
	case Entry:
		name = "Map$Entry"
	case []byte:
		name = "HeapByteBuffer"
	case time.Time:
		name = "OffsetDateTime"
	}
	return javaPackage + name
}

func names(v any) (name, javaPackage string) {
	if structure := structureOf(v); structure != 0 {
		return [...]string{"Vertex", "Edge", "VertexProperty", "Property"}[structure-valuebase.IsVertex], tinkerpop + "structure."
	}
	switch v := v.(type) {
	case nil:
		return "null", ""
	case bool:
		return "Boolean", "java.lang."
	case int8:
		return "Byte", "java.lang."
	case int16:
		return "Short", "java.lang."
	case int32:
		return "Integer", "java.lang."
	case int64:
		return "Long", "java.lang."
	case float32:
		return "Float", "java.lang."
	case float64:
		return "Double", "java.lang."
	case *big.Int:
		return "BigInteger", "java.math."
	case Decimal:
		return "BigDecimal", "java.math."
	case string:
		return "String", "java.lang."
	case Char:
		return "Character", "java.lang."
	case Class:
		return "Class", "java.lang."
	case uuid.UUID:
		return "UUID", "java.util."
	case []byte:
		return "Binary", "java.nio."
	case time.Time:
		return "DateTime", "java.time."
	case Date:
		return "Date", "java.util."
	case Timestamp:
		return "Timestamp", "java.sql."
	case Duration:
		return "Duration", "java.time."
	case []any:
		return "List", "java.util."
	case *Set:
		return "Set", "java.util."
	case *Map:
		return "Map", "java.util."
	case Entry:
		return "Map.Entry", "java.util."
	case *BulkSet:
		return "BulkSet", tinkerpop + "process.traversal.step.util."
	case *Tree:
		return "Tree", tinkerpop + "process.traversal.step.util."
	case *Path:
		return "Path", tinkerpop + "process.traversal."
	case *Graph:
		return "Graph", tinkerpop + "structure."
	case Enum:
		return v.EnumType(), enumPackage(v.EnumType())
	case Extension:
		return v.TypeName(), ""
	}
	return fmt.Sprintf("%T", v), ""
}

func enumPackage(enumType string) string {
	switch enumType {
	case "T", "Direction", "Column":
		return tinkerpop + "structure."
	case "Cardinality":
		return tinkerpop + "structure.VertexProperty$"
	}
	return tinkerpop + "process.traversal."
}
