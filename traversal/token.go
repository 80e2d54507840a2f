package traversal

// T names a part of an element that is not a property.
type T string

// The T tokens.
const (
	ID    T = "id"
	Label T = "label"
	Key   T = "key"
	Value T = "value"
)

// Direction is an edge's direction, seen from a vertex.
type Direction string

// The directions.
const (
	Out  Direction = "OUT"
	In   Direction = "IN"
	Both Direction = "BOTH"
)

// Cardinality says how many values a vertex's key may have.
type Cardinality string

// The cardinalities.
const (
	Single Cardinality = "single"
	List   Cardinality = "list"
	Set    Cardinality = "set"
)

// Scope says whether a step works across traversers or inside each.
type Scope string

// The scopes.
const (
	Global Scope = "global"
	Local  Scope = "local"
)

// Order is a direction of sorting.
type Order string

// The orders.
const (
	Asc     Order = "asc"
	Desc    Order = "desc"
	Shuffle Order = "shuffle"
)

// Column is one side of a map or a path.
type Column string

// The columns.
const (
	Keys   Column = "keys"
	Values Column = "values"
)

// Pop picks among the objects that share a step label.
type Pop string

// The pops.
const (
	PopFirst Pop = "first"
	PopLast  Pop = "last"
	PopAll   Pop = "all"
	PopMixed Pop = "mixed"
)

// Pick names an option of choose or branch that has no value of its own.
type Pick string

// The picks.
const (
	PickAny          Pick = "any"
	PickNone         Pick = "none"
	PickUnproductive Pick = "unproductive"
)

// Merge names an option of mergeV or mergeE.
type Merge string

// The merge options.
const (
	OnCreate Merge = "onCreate"
	OnMatch  Merge = "onMatch"
	OutV     Merge = "outV"
	InV      Merge = "inV"
)

// Barrier is what a barrier step does to the traversers it has gathered.
type Barrier string

// NormSack scales the sacks so that they sum to one.
const NormSack Barrier = "normSack"

// DT is a unit of time.
type DT string

// The units of dateAdd.
const (
	Second DT = "second"
	Minute DT = "minute"
	Hour   DT = "hour"
	Day    DT = "day"
)

// Operator is a function of two values, for sack, fold and side effects.
type Operator string

// The operators.
const (
	OpSum     Operator = "sum"
	OpMinus   Operator = "minus"
	OpMult    Operator = "mult"
	OpDiv     Operator = "div"
	OpMin     Operator = "min"
	OpMax     Operator = "max"
	OpAssign  Operator = "assign"
	OpAnd     Operator = "and"
	OpOr      Operator = "or"
	OpAddAll  Operator = "addAll"
	OpSumLong Operator = "sumLong"
)

// GType names a type, for asNumber and typeOf.
type GType string

// The types.
const (
	TypeBigDecimal     GType = "BIGDECIMAL"
	TypeBigInt         GType = "BIGINT"
	TypeBinary         GType = "BINARY"
	TypeBoolean        GType = "BOOLEAN"
	TypeByte           GType = "BYTE"
	TypeChar           GType = "CHAR"
	TypeDateTime       GType = "DATETIME"
	TypeDouble         GType = "DOUBLE"
	TypeDuration       GType = "DURATION"
	TypeEdge           GType = "EDGE"
	TypeFloat          GType = "FLOAT"
	TypeGraph          GType = "GRAPH"
	TypeInt            GType = "INT"
	TypeList           GType = "LIST"
	TypeLong           GType = "LONG"
	TypeMap            GType = "MAP"
	TypeNull           GType = "NULL"
	TypeNumber         GType = "NUMBER"
	TypePath           GType = "PATH"
	TypeProperty       GType = "PROPERTY"
	TypeSet            GType = "SET"
	TypeShort          GType = "SHORT"
	TypeString         GType = "STRING"
	TypeTree           GType = "TREE"
	TypeUUID           GType = "UUID"
	TypeVertex         GType = "VERTEX"
	TypeVertexProperty GType = "VPROPERTY"
)
