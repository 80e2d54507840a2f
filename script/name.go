package script

import (
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/lang/signature"
	"github.com/trellis/trellis/internal/lang/syntax"
	"github.com/trellis/trellis/internal/lang/traversalop"
	"github.com/trellis/trellis/internal/values/valueop"
	"github.com/trellis/trellis/traversal"
)

// What a script can name. Init functions fill these, and nothing changes them later.
var (
	classes      = map[string]value.Class{}    // by simple name
	constants    = map[string]map[string]any{} // by class, then field
	statics      = map[string]table{}          // by class
	constructors = table{}                     // by class
	functions    = table{}                     // called without a receiver
	// bareNames need no class before them, as in the Console.
	bareNames = map[string]any{"NaN": math.NaN(), "Infinity": math.Inf(1)}
	// bareTypeNames are gremlin-lang's alone: to Groovy, map or path is a variable.
	bareTypeNames = map[string]any{}
)

const tinkerpop = "org.apache.tinkerpop.gremlin."

// defineClass makes a class known, and returns the table of its static methods.
func defineClass(qualified string) table {
	name := simpleName(qualified)
	if statics[name] == nil {
		classes[name], statics[name], constants[name] = value.Class(qualified), table{}, map[string]any{}
	}
	return statics[name]
}

func defineClasses(prefix, names string) {
	for name := range strings.FieldsSeq(names) {
		defineClass(prefix + name)
	}
}

func simpleName(class string) string { return class[strings.LastIndexAny(class, ".$")+1:] }

func init() {
	for _, token := range traversalop.Tokens() {
		defineToken(token, token.String())
	}
	for _, alias := range [][2]string{{"Direction", "from"}, {"Direction", "to"}, {"Order", "incr"}, {"Order", "decr"}} {
		token, _ := traversalop.Token(alias[0], alias[1])
		defineToken(token, alias[1])
	}
	for class, fields := range traversalop.Options() {
		defineClass(tinkerpop + "process.traversal." + class)
		maps.Copy(constants[class], fields)
	}
	for outer, inner := range map[string]string{
		"structure.VertexProperty": "Cardinality", "process.traversal.SackFunctions": "Barrier", "process.traversal.step.TraversalOptionParent": "Pick",
	} {
		defineClass(tinkerpop + outer)
		constants[simpleName(outer)][inner] = classes[inner]
	}
	defineClasses(tinkerpop+"structure.", "Vertex Edge Element Property Graph Transaction")
	defineClasses(tinkerpop+"process.traversal.", "Path Traversal Traverser step.util.Tree step.util.BulkSet "+
		"dsl.graph.__ dsl.graph.GraphTraversal dsl.graph.GraphTraversalSource")
}

func defineToken(token value.Enum, name string) {
	defineClass(valueop.JavaClass(token))
	constants[token.EnumType()][name] = token
	if _, taken := bareNames[name]; !taken && token != traversal.TypeUUID {
		bareNames[name] = token
	}
	if _, isType := token.(traversal.GType); isType {
		small := strings.NewReplacer("bigd", "bigD", "bigi", "bigI").Replace(strings.ToLower(name))
		constants["GType"][small], bareTypeNames[small] = token, token
		if primitives[small] != "" {
			bareNames[small] = token
		}
	}
}

func constantOf(class value.Class, name string) (any, bool) {
	if name == "class" {
		return class, true
	}
	constant, ok := constants[simpleName(string(class))][name]
	return constant, ok
}

// imported is an import that gives a name a meaning it would not have. Other
// imports do nothing: all the classes that scripts may use are known already.
type imported struct {
	class, member, alias string // member is "" for the class itself, and "*" for all
}

func (r *run) addImport(s *syntax.Import) {
	add := imported{class: s.Path, alias: s.Alias}
	switch dot := strings.LastIndexByte(s.Path, '.'); {
	case s.Static && s.Alias == "*":
		add.member = "*"
	case s.Static && dot > 0:
		add.class, add.member = s.Path[:dot], s.Path[dot+1:]
	case s.Alias == "*" || s.Alias == simpleName(s.Path):
		return
	}
	old := r.scope.imports
	if _, known := classes[simpleName(add.class)]; known && !slices.Contains(old, add) {
		r.scope.imports = append(old, add)
		r.onFailure(func() { r.scope.imports = old })
	}
}

// importedAs yields each class, with the member of it, that name may stand for.
func (r *run) importedAs(name string) func(yield func(value.Class, string) bool) {
	return func(yield func(value.Class, string) bool) {
		for _, i := range r.scope.imports {
			class := classes[simpleName(i.class)]
			if i.member == "*" && !yield(class, name) || i.alias == name && !yield(class, i.member) {
				return
			}
		}
	}
}

// class returns the class written name, with or without its package.
func (r *run) class(name string) (value.Class, error) {
	for class, member := range r.importedAs(name) {
		if member == "" {
			return class, nil
		}
	}
	simple := simpleName(name)
	if class, ok := classes[simple]; ok {
		return class, nil
	}
	if isStrategyName(simple) {
		return value.Class(simple), nil
	}
	return "", fault.New(fault.Unsupported, "scripts cannot use the class %s%s", name, fault.Suggest(simple, slices.Collect(maps.Keys(classes))))
}

// resolve reads a name: a variable, the request's graph, a token, a class or
// another graph, in that order.
func (r *run) resolve(name string) (any, error) {
	if v := r.variable(name); v != nil {
		return v.value, nil
	}
	if v, ok, err := r.homeName(name); ok {
		return v, err
	}
	for class, member := range r.importedAs(name) {
		if constant, ok := constantOf(class, member); ok {
			return constant, nil
		}
	}
	if v, ok := bareNames[name]; ok {
		return v, nil
	}
	if v, ok := bareTypeNames[name]; ok && r.program.language == syntax.GremlinLang {
		return v, nil
	}
	if class, ok := classes[name]; ok {
		return class, nil
	}
	if s, err := r.sourceNamed(name); !fault.Is(err, fault.NotFound) {
		return s, err
	}
	if isCapital(name[0]) && strings.ToUpper(name) != name {
		return r.class(name)
	}
	if class, err := r.class(name); err == nil {
		return class, nil
	}
	if name == "args" { // the Console's, from a command line that has none
		return r.toArray(nil)
	}
	return nil, r.errUnknownName(name)
}

func (r *run) errUnknownName(name string) error {
	known := slices.AppendSeq(slices.Collect(maps.Keys(r.scope.variables)), maps.Keys(bareNames))
	for f := r.frame; f != nil; f = f.parent {
		for _, v := range f.variables {
			known = append(known, v.name)
		}
	}
	suggestion := ""
	if len(name) > 2 { // or any short name would be near any other
		suggestion = fault.Suggest(name, append(known, "graph", "schema"))
	}
	return errAs("MissingPropertyException", "No such property: %s is not a variable, a binding or a graph%s", name, suggestion)
}

// callFunction calls what has no receiver: the script's own function or closure,
// an imported or built-in function, or the first step of an anonymous traversal.
func (r *run) callFunction(name string, args []any) (any, error) {
	if v := r.variable(name); v != nil {
		if f, ok := v.value.(*closure); ok {
			return r.apply(f, args...)
		}
	}
	if overloads := r.scope.functions[name]; overloads != nil {
		i := slices.IndexFunc(overloads, func(f *closure) bool { return f.arity() == len(args) })
		if i < 0 {
			i = slices.IndexFunc(overloads, func(f *closure) bool { return f.accepts(len(args)) })
		}
		return r.apply(overloads[max(i, 0)], args...)
	}
	for class, member := range r.importedAs(name) {
		if m := statics[simpleName(string(class))].find(member, args); m != nil {
			return m.do(call{run: r, name: member, self: class, args: args})
		}
	}
	if m := functions.find(name, args); m != nil {
		return m.do(call{run: r, name: name, args: args})
	}
	switch {
	case signature.IsStep(name):
		return r.addStep(r.newWalk(nil), name, args)
	case isStrategyName(name):
		return r.newStrategy(name, args)
	}
	if err := errWrongArguments(name, name, args, functions); err != nil {
		return nil, err
	}
	known := slices.AppendSeq(slices.AppendSeq(signature.StepNames(), maps.Keys(functions)), maps.Keys(r.scope.functions))
	return nil, fault.New(fault.Unsupported, "there is no step or function %s()%s", name, fault.Suggest(name, known))
}

func (r *run) construct(name string, args []any) (any, error) {
	class, err := r.class(name)
	if err != nil {
		return nil, err
	}
	name = simpleName(string(class))
	if m := constructors.find(name, args); m != nil {
		return m.do(call{run: r, name: name, args: args})
	}
	if isStrategyName(name) {
		return r.newStrategy(name, args)
	}
	if err := errWrongArguments("new "+name, name, args, constructors); err != nil {
		return nil, err
	}
	return nil, fault.New(fault.Unsupported, "scripts cannot make a %s with new", name)
}
