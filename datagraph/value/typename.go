package value

import (
	"fmt"
	"strings"
	"time"

	"github.com/google/uuid"
)

const tinkerpop = "org.apache.tinkerpop.gremlin."

// TypeName returns Gremlin's name for the type of v, such as Long or List.
func TypeName(v any) string {
	name, _ := names(v)
	return name
}

// JavaClass returns the class that v has in Gremlin Server, such as
// java.util.ArrayList, for the messages that clients match.
func JavaClass(v any) string {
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

// JavaSimpleName returns JavaClass without its package.
func JavaSimpleName(v any) string {
	class := JavaClass(v)
	return class[strings.LastIndexAny(class, ".$")+1:]
}

func names(v any) (name, javaPackage string) {
	switch number := NumberTypeOf(v); number {
	case NotNumber:
	case BigInteger, BigDecimal:
		return number.String(), "java.math."
	default:
		return number.String(), "java.lang."
	}
	if structure := StructureOf(v); structure != 0 {
		return [...]string{"Vertex", "Edge", "VertexProperty", "Property"}[structure-IsVertex], tinkerpop + "structure."
	}
	switch v := v.(type) {
	case nil:
		return "null", ""
	case bool:
		return "Boolean", "java.lang."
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
