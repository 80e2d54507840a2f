package script

import (
	"strings"
	"unicode/utf8"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/lang/traversalop"
	"github.com/trellis/trellis/internal/values/valuebase"
	"github.com/trellis/trellis/internal/values/valueop"
	"github.com/trellis/trellis/traversal"
)

var primitives = map[string]string{
	"boolean": "Boolean", "char": "Character", "byte": "Byte", "short": "Short",
	"int": "Integer", "long": "Long", "float": "Float", "double": "Double",
}

var numberTypes = map[string]valueop.NumberType{
	"Byte": valueop.Byte, "Short": valueop.Short, "Integer": valueop.Integer, "Long": valueop.Long,
	"BigInteger": valueop.BigInteger, "Float": valueop.Float, "Double": valueop.Double, "BigDecimal": valueop.BigDecimal,
}

// implementations maps Java's classes to the one type that stands for them here.
var implementations = map[string]string{
	"ArrayList": "List", "LinkedList": "List", "HashSet": "Set", "LinkedHashSet": "Set",
	"HashMap": "Map", "LinkedHashMap": "Map", "OffsetDateTime": "DateTime", "Instant": "DateTime",
	"CharSequence": "String", "GString": "String", "ByteBuffer": "Binary", "Entry": "Map.Entry", "Traversal": "GraphTraversal",
}

// conversions holds the casts to host objects' classes.
var conversions = map[string]func(r *run, v any) (any, error){}

func init() {
	defineClasses("java.lang.", "Object Number Character CharSequence Class Comparable Iterable")
	defineClasses("java.util.", "Collection Iterator")
	defineClass("java.nio.ByteBuffer")
	defineClass("groovy.lang.Closure")
}

// typeFor returns the name that typeName gives to the values of a class.
func typeFor(class string) string {
	if class == "byte[]" {
		return "Binary"
	}
	if strings.HasSuffix(class, "[]") {
		return "List"
	}
	class = simpleName(class)
	if boxed := primitives[class]; boxed != "" {
		return boxed
	}
	if name := implementations[class]; name != "" {
		return name
	}
	return class
}

func isInstance(v any, name string) bool {
	switch name {
	case "Object":
		return v != nil
	case "Number":
		return valueop.IsNumber(v)
	case "Comparable":
		return v != nil && valueop.FamilyOf(v) <= valuebase.UUIDFamily
	case "Collection":
		return isInstance(v, "List") || isInstance(v, "Set")
	case "Iterable":
		return isInstance(v, "Collection") || isInstance(v, "Path")
	case "Iterator":
		return typeName(v) == name || isInstance(v, "GraphTraversal")
	case "Set":
		return traversalop.HasType(shapeOf(v), traversal.TypeSet)
	case "Map":
		return traversalop.HasType(shapeOf(v), traversal.TypeMap)
	case "Property":
		return traversalop.HasType(v, traversal.TypeProperty)
	case "Element":
		return isElement(v)
	case "RelationType":
		return isRelationType(v)
	case "Date", "DateTime":
		return isKind('d', v)
	}
	if definitionClasses[name] != nil {
		return isDefinition(v, name)
	}
	if e, ok := v.(*exception); ok {
		return e.isAny([]string{name})
	}
	return typeName(v) == name
}

func (r *run) instanceOf(v any, class string) (bool, error) {
	name := typeFor(class)
	if name == simpleName(class) {
		known, err := r.class(class)
		if err != nil {
			return false, err
		}
		name = typeFor(string(known))
	}
	return isInstance(v, name), nil
}

// zeroOf is what a variable of a declared type starts as.
func zeroOf(class string) any {
	switch {
	case primitives[class] == "":
		return nil
	case class == "boolean":
		return false
	}
	return int32(0)
}

// coerce fits v to a variable's declared type. A class that scripts do not know
// takes anything: real scripts declare their variables with JanusGraph's.
func (r *run) coerce(v any, class string) (any, error) {
	if class == "" || v == nil && primitives[class] == "" {
		return v, nil
	}
	name := typeFor(class)
	if convert := conversions[name]; convert != nil {
		return convert(r, v)
	}
	if name == "List" && strings.HasSuffix(class, "[]") && isCollection(v) {
		return r.toArray(v)
	}
	if isInstance(v, name) {
		return v, nil
	}
	to, isNumber := numberTypes[name]
	text, isText := v.(string)
	switch _, isHost := v.(host); {
	case isNumber && valueop.IsNumber(v):
		return valueop.Convert(v, to)
	case name == "String":
		return r.text(v)
	case name == "Boolean":
		return r.truth(v)
	case name == "Set" && isCollection(v) && !isHost:
		return r.toSet(v)
	case name == "Character" && isText && utf8.RuneCountInString(text) == 1:
		return value.Char([]rune(text)[0]), nil
	case name == "Character" && isKind('i', v):
		code, _ := value.Int(v)
		return value.Char(code), nil
	case classes[name] == "" && classes[simpleName(class)] == "":
		return v, nil
	}
	return nil, errAs("ClassCastException", "%s cannot be converted to %s", aType(v), class)
}

// cast is "v as class", which converts more than a declaration does.
func (r *run) cast(v any, class string) (any, error) {
	name := typeFor(class)
	to, isNumber := numberTypes[name]
	switch v := v.(type) {
	case string:
		if isNumber {
			return parseNumber(v, to)
		}
	case value.Char:
		if isNumber {
			return valueop.Convert(int32(v), to)
		}
	case *list:
		if name == "Binary" {
			return toBytes(v)
		}
	}
	switch _, isText := v.(string); {
	case name == "List" && strings.HasSuffix(class, "[]"):
	case name == "List" && (isCollection(v) || isText):
		return r.asList(v)
	case name == "Set" && (isCollection(v) || isText):
		return r.toSet(v)
	case name == simpleName(class):
		if _, err := r.class(class); err != nil {
			return nil, err
		}
	}
	return r.coerce(v, class)
}

func toBytes(l *list) (any, error) {
	bytes := make([]byte, len(l.items))
	for i, item := range l.items {
		n, ok := value.Int(item)
		if !ok || n < -128 || n > 255 {
			return nil, errAs("ClassCastException", "item %d of the list is not a byte", i)
		}
		bytes[i] = byte(n)
	}
	return bytes, nil
}
