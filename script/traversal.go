package script

import (
	"slices"
	"strings"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/lang/signature"
	"github.com/trellis/trellis/internal/lang/traversalop"
	"github.com/trellis/trellis/traversal"
)

// source is a traversal source. Configuring it makes another.
type source struct {
	graph    *graph
	onSchema bool
	config   []traversal.Instruction
	weight   weight
}

// walk is a traversal. As in Java, a step changes it, and its results can be read
// only once.
type walk struct {
	source  *source // nil when anonymous
	steps   []traversal.Instruction
	weight  weight
	results *cursor // nil until it runs
	effects *dict   // nil unless iterate() ran it
	// lastUse says that nothing can read it after the call that comes next.
	lastUse bool
	// claimed says that it has been run, copied or given a name.
	claimed  bool
	leftover *leftover
	stamp    stamp
}

var sourceMethods, walkMethods = table{}, table{}

func init() {
	field(sourceMethods, "getGraph", func(s *source) *graph { return s.graph })
	field(sourceMethods, "tx", func(s *source) transaction { return transaction{s.graph} })
	field(sourceMethods, "clone", func(s *source) *source { return s })
	field(sourceMethods, "close", func(*source) any { return nil })

	t := walkMethods
	on(t, "iterate", "", func(c call, w *walk) (any, error) {
		if w.results != nil {
			return w, c.each(w, func(any) error { return nil })
		}
		return w, c.exhaust(w)
	})
	getter(t, "getSideEffects", func(_ call, w *walk) (any, error) {
		if w.effects == nil {
			return nil, errEvaluation("a traversal has its side effects only after t.iterate() or t = ….iterate(); or end it with cap()")
		}
		return sideEffects{w.effects}, nil
	})
	on(t, "toList", "", func(c call, w *walk) (any, error) { return c.gather(w, -1) })
	on(t, "toBulkSet", "", func(c call, w *walk) (any, error) { return c.toBulkSet(w) })
	on(t, "fill", "c", func(c call, w *walk) (any, error) { return c.arg(0), c.addAll(c.arg(0), w) })
	on(t, "explain", "", func(c call, w *walk) (any, error) {
		claim(w)
		explained := &walk{source: w.source, steps: append(slices.Clip(w.steps), traversal.Instruction{Name: "explain"}), stamp: c.stamp}
		return c.first(explained)
	})
	on(t, "clone", "", func(c call, w *walk) (any, error) {
		claim(w)
		return &walk{source: w.source, steps: slices.Clip(w.steps), weight: w.weight, stamp: c.stamp}, nil
	})
	field(t, "asAdmin", func(w *walk) *walk { return w })
	field(t, "getBytecode", (*walk).String)
	defineClass(tinkerpop+"process.traversal.dsl.graph.__").static("start", "", func(c call) (any, error) { return c.newWalk(nil), nil })
	statics["__"].static("__", "a*", func(c call) (any, error) { return c.addStep(c.newWalk(nil), "inject", c.args) })
	functions["__"] = statics["__"]["__"]
}

func (*source) TypeName() string  { return "GraphTraversalSource" }
func (s *source) String() string  { return "graphtraversalsource[" + s.graph.String() + "]" }
func (*source) methods() []table  { return []table{sourceMethods} }
func (s *source) count(c *census) { s.weight.count(c); c.add(s.graph) }

func (*walk) TypeName() string { return "GraphTraversal" }
func (*walk) methods() []table {
	return []table{walkMethods, iteratorMethods, collectionMethods, itemMethods}
}

func (w *walk) String() string {
	if w.source == nil {
		return traversalop.Literal(w.bytecode())
	}
	return w.bytecode().String()
}

func (w *walk) count(c *census) {
	w.weight.count(c)
	if w.source != nil {
		c.add(w.source)
	}
	if w.results != nil {
		c.add(w.results)
	}
	if w.effects != nil {
		c.add(w.effects)
	}
}

// bytecode may share the steps, which are only ever appended to.
func (w *walk) bytecode() *traversal.Bytecode {
	b := &traversal.Bytecode{Steps: slices.Clip(w.steps)}
	if w.source != nil {
		b.Source = w.source.config
	}
	return b
}

func (r *run) newWalk(s *source) *walk {
	w := &walk{source: s, stamp: r.stamp}
	if s != nil {
		w.steps = make([]traversal.Instruction, 0, 4)
	}
	return w
}

func (r *run) changingWalk(w *walk) {
	if r.firstChange(&w.stamp) {
		old := *w
		r.onFailure(func() { *w = old })
	}
}

// invokeGremlin handles the calls that are Gremlin's own: steps, and those that
// configure a source.
func (r *run) invokeGremlin(receiver any, name string, args []any) (_ any, isGremlin bool, err error) {
	var w *walk
	switch v := receiver.(type) {
	case *walk:
		// In a script explain() is a terminal call, like next().
		if signature.IsStep(name) && name != "explain" && !isGroovyOverload(v, name, args) {
			w = v
		}
	case *source:
		if signature.IsSource(name) {
			configured, err := r.configure(v, name, args)
			return configured, true, err
		}
		if signature.IsStart(name) {
			w = r.newWalk(v)
		} else if signature.IsStep(name) {
			return nil, true, fault.New(fault.Argument, "%s() cannot start a traversal; start with a step such as V(), E() or inject()", name)
		}
	case value.Class:
		if v == classes["__"] && signature.IsStep(name) {
			w = r.newWalk(nil)
		}
	}
	if w == nil {
		return nil, false, nil
	}
	extended, err := r.addStep(w, name, args)
	return extended, true, err
}

// isGroovyOverload tells a call such as any{…} from the step of the same name,
// which takes no closure.
func isGroovyOverload(w *walk, name string, args []any) bool {
	return w.source != nil && len(args) > 0 && isKind('f', args[len(args)-1]) && itemMethods.find(name, args) != nil
}

// gremlinNames lists what invokeGremlin would take, for suggestions.
func gremlinNames(receiver any) []string {
	switch receiver.(type) {
	case *source:
		starts := slices.DeleteFunc(signature.StepNames(), func(name string) bool { return !signature.IsStart(name) })
		return append(starts, signature.SourceNames()...)
	case *walk:
		return signature.StepNames()
	}
	if class, ok := receiver.(value.Class); ok && class == classes["__"] {
		return signature.StepNames()
	}
	return nil
}

func (r *run) addStep(w *walk, name string, args []any) (any, error) {
	if w.results != nil {
		return nil, errEvaluation("%s() cannot be added to a traversal that has already run; build a new one", name)
	}
	step, added, err := r.instruction(name, args)
	if err == nil {
		err = traversalop.Check(step)
	}
	if err != nil {
		return nil, err
	}
	r.changingWalk(w)
	w.steps = append(w.steps, step)
	w.weight.add(added)
	return w, nil
}

func (r *run) configure(s *source, name string, args []any) (any, error) {
	instruction, added, err := r.instruction(name, args)
	if err == nil {
		err = traversalop.CheckSource(instruction)
	}
	if err != nil {
		return nil, err
	}
	configured := *s
	configured.config = append(slices.Clip(s.config), instruction)
	configured.weight.add(added)
	return &configured, nil
}

// instruction freezes args in place.
func (r *run) instruction(name string, args []any) (traversal.Instruction, weight, error) {
	if spread, isArray := spreadArray(args); isArray && takesMany(name, len(args)) {
		args = spread
	}
	w, err := r.freezeArguments(args)
	if name == "asNumber" || name == "typeOf" {
		typesOfNames(args)
	}
	adaptClosures(name, args)
	return traversal.Instruction{Name: name, Args: args}, w, err
}

// takesMany reports whether the n-th argument may begin a step's variable ones.
func takesMany(step string, n int) bool {
	switch step {
	case "inject":
		return n == 1
	case "property":
		return n > 2
	}
	return strings.Contains(signature.Usage(step), "...")
}

func (r *run) freezeArguments(args []any) (weight, error) {
	total := weight{bytes: objectSize}
	for i, arg := range args {
		claim(arg)
		frozen, w, err := r.freezeAs(stepArgument, arg)
		if err != nil {
			return total, err
		}
		args[i] = frozen
		total.add(w)
	}
	if total.height++; total.height > r.maxDepth {
		return total, fault.New(fault.LimitDepth, "traversals or predicates nest deeper than the limit of %d", r.maxDepth)
	}
	return total, r.reserve(total.bytes)
}

// typesOfNames settles the bare names that are a type here and something else in
// other places.
func typesOfNames(args []any) {
	for i, arg := range args {
		if cardinality, ok := arg.(traversal.Cardinality); ok && cardinality != traversal.Single {
			args[i] = bareTypeNames[cardinality.String()]
		}
	}
}

func (r *run) toBulkSet(w *walk) (any, error) {
	bulks := value.NewBulkSet()
	r.keep(bulks)
	add := func(v any, bulk int64) error {
		member, err := r.key(v)
		bulks.Add(member, bulk)
		return err
	}
	if w.results != nil {
		return bulks, r.each(w, func(v any) error { return add(v, 1) })
	}
	return bulks, r.consume(w, func(v any, bulk int64) error { return add(r.wrapElements(v), bulk) })
}
