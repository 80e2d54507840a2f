package traversal

// Bytecode is a traversal as a list of calls. Source holds those that configure
// the traversal source, such as withSack; it is empty in a child traversal.
type Bytecode struct {
	Source []Instruction
	Steps  []Instruction
}

// Instruction is one call. Each argument is a Gremlin value, a child *Bytecode,
// a *P, a token, a *Strategy, a CardinalityValue, a Lambda or a Closure.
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

// Lambda is a closure's text, as a driver sends it. Arity is -1 when unknown.
// It is turned into a Closure before the traversal runs.
type Lambda struct {
	Script   string
	Language string
	Arity    int
}

// Closure is a function given to a step.
type Closure interface {
	Call(args ...any) (any, error)
	// Arity is the number of parameters, or -1 when any number will do.
	Arity() int
}

// Traverser is what the closures of map, flatMap, filter, sideEffect, branch,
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
