// Package datatype holds the types that a property may be declared to have:
// their names, how an inferred one widens, and how values convert to them.
//
// A plain conversion loses nothing, except that a Double becomes the nearest
// Float. A lenient one also does what JanusGraph does.
package datatype

import (
	"strings"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/values/valuebase"
	"github.com/trellis/trellis/internal/values/valueop"
	"github.com/trellis/trellis/traversal"
)

// Type is the type of a property's values.
type Type uint8

// The types. None is the lack of one. Those of numbers agree with valueop.NumberType.
const (
	None Type = iota
	Byte
	Short
	Integer
	Long
	BigInteger
	Float
	Double
	BigDecimal
	Number
	String
	Character
	Boolean
	Date
	Duration
	UUID
	Binary
	Geoshape
	List
	Set
	Map
	Object
)

var names = [...]string{
	"", "Byte", "Short", "Integer", "Long", "BigInteger", "Float", "Double", "BigDecimal", "Number", "String",
	"Character", "Boolean", "Date", "Duration", "UUID", "Binary", "Geoshape", "List", "Set", "Map", "Object",
}

// otherNames are those of GType, and of the classes that drivers and JanusGraph use.
var otherNames = map[string]Type{
	"int": Integer, "bigint": BigInteger, "char": Character, "bool": Boolean,
	"datetime": Date, "offsetdatetime": Date, "instant": Date, "timestamp": Date,
	"byte[]": Binary, "[b": Binary, "bytebuffer": Binary,
	"arraylist": List, "linkedlist": List, "hashset": Set, "linkedhashset": Set, "hashmap": Map, "linkedhashmap": Map,
}

func (t Type) String() string { return names[t] }

// Names returns the name of every type.
func Names() []string { return append([]string(nil), names[1:]...) }

// Parse reads a class, a GType, or a name in any letter case.
func Parse(v any) (Type, bool) {
	var name string
	switch v := v.(type) {
	case string:
		name = v
	case value.Class:
		name = string(v)
	case traversal.GType:
		name = string(v)
	}
	name = strings.TrimSuffix(strings.ToLower(name), ".class")
	if strings.HasPrefix(name, "java.") || strings.HasSuffix(name, ".geoshape") {
		if short := name[strings.LastIndexByte(name, '.')+1:]; short != "" {
			name = short
		}
	}
	for t := Byte; t <= Object; t++ {
		if strings.EqualFold(name, names[t]) {
			return t, true
		}
	}
	if t, ok := otherNames[name]; ok {
		return t, true
	}
	if strings.HasSuffix(name, "[]") {
		return List, true
	}
	return None, false
}

// Of returns the narrowest type of v, or None for null.
func Of(v any) Type {
	switch valueop.FamilyOf(v) {
	case valuebase.StringFamily:
		return String
	case valuebase.NumberFamily:
		return Type(valueop.NumberTypeOf(v))
	case valuebase.NullFamily:
		return None
	case valuebase.BooleanFamily:
		return Boolean
	case valuebase.DateFamily:
		return Date
	case valuebase.UUIDFamily:
		return UUID
	case valuebase.SetFamily:
		return Set
	case valuebase.ListFamily:
		return List
	case valuebase.MapFamily:
		return Map
	case valuebase.CharFamily:
		return Character
	case valuebase.BinaryFamily:
		return Binary
	case valuebase.DurationFamily:
		return Duration
	}
	if _, ok := v.(*value.Geoshape); ok {
		return Geoshape
	}
	return Object
}

// IsNumber reports whether all values of the type are numbers.
func (t Type) IsNumber() bool { return t >= Byte && t <= Number }

// Includes reports whether every value of the other type is of this one too.
func (t Type) Includes(other Type) bool {
	return t == other || other == None || t == Object || t == Number && other.IsNumber()
}

// Widen returns the narrowest type that includes both.
func Widen(a, b Type) Type {
	switch {
	case a.Includes(b):
		return a
	case b.Includes(a):
		return b
	case a.IsNumber() && b.IsNumber():
		return Number
	}
	return Object
}

// WithArticle returns the name as a sentence needs it: "an Integer".
func (t Type) WithArticle() string {
	if t == Integer || t == Object {
		return "an " + t.String()
	}
	return "a " + t.String()
}
