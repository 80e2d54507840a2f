package traversal

// Bytecode is a traversal as a list of calls. Source holds those that configure
// the traversal source, such as withSack; it is empty in a child traversal.
type Bytecode struct {
	Source []Instruction
	Steps  []Instruction
}

// Instruction is one call. Each argument is a Gremlin value, a child *Bytecode,
// a *P, a token, a *Strategy, a CardinalityValue, or a function in a form
// that is not API.
type Instruction struct {
	Name string
	Args []any
}

// Strategy names one of TinkerPop's strategies, without its package, as in
// "SubgraphStrategy". Config's values are as an Instruction's arguments.
type Strategy struct {
	Name   string
	Config map[string]any
}

// CardinalityValue is a property value with its own cardinality, as written
// Cardinality.set(x) in the maps of mergeV and property.
type CardinalityValue struct {
	Cardinality Cardinality
	Value       any
}

// Traverser is what the functions of map, flatMap, filter, sideEffect, branch,
// emit and until are called with. It is valid only during that call.
type Traverser interface {
	Get() any
	// Path is the whole path, or with a label the object of that step.
	Path(label ...string) (any, error)
	Sack() any
	Loops() int
	Bulk() int64
	SideEffect(key string) (any, error)
}
