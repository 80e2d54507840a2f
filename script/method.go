package script

import (
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/values/valuebase"
	"github.com/trellis/trellis/internal/values/valueop"
	"github.com/trellis/trellis/traversal"
)

// host is an object that exists only in scripts, such as graph or schema. To add
// one, fill a table in an init function and return it from methods. A host that
// holds a script's values is also a holder.
type host interface {
	value.Extension
	methods() []table
}

// table holds methods by name, each with its overloads in the order of trial.
type table map[string][]*method

type method struct {
	// takes has a letter for each parameter, one of parameterKinds. A ? after a
	// letter makes it optional, and a * lets it repeat.
	takes string
	do    func(c call) (any, error)
	// getter lets the method be read as a property.
	getter bool
}

var parameterKinds = map[byte]string{
	'a': "value", 'b': "Boolean", 'c': "collection", 'd': "date", 'f': "closure",
	'i': "Integer", 'm': "Map", 'n': "Number", 's': "String", 'v': "Vertex", 'D': "Direction", 'p': "P",
}

func isKind(kind byte, v any) (ok bool) {
	switch kind {
	case 'a':
		ok = true
	case 'b':
		_, ok = v.(bool)
	case 'c':
		ok = isCollection(v)
	case 'd':
		_, ok = value.Time(v)
	case 'f':
		_, ok = v.(*closure)
	case 'i':
		_, ok = value.Int(v)
	case 'm':
		_, ok = v.(*dict)
	case 'n':
		ok = valueop.IsNumber(v)
	case 'p':
		ok = isPredicate(v)
	case 's':
		_, ok = v.(string)
	case 'v':
		ok = valueop.StructureOf(v) == valuebase.IsVertex
	case 'D':
		_, ok = v.(traversal.Direction)
	}
	return ok
}

func (m *method) accepts(args []any) bool {
	for takes := m.takes; takes != ""; {
		kind := takes[0]
		takes = takes[1:]
		matches := len(args) > 0 && isKind(kind, args[0])
		switch {
		case strings.HasPrefix(takes, "*"):
			for takes = takes[1:]; len(args) > 0 && isKind(kind, args[0]); {
				args = args[1:]
			}
			continue
		case strings.HasPrefix(takes, "?"):
			takes = takes[1:]
		case !matches:
			return false
		}
		if matches {
			args = args[1:]
		}
	}
	return len(args) == 0
}

// String shows the parameters, as in (String, Integer?).
func (m *method) String() string {
	var parameters []string
	for _, kind := range []byte(m.takes) {
		if name, ok := parameterKinds[kind]; ok {
			parameters = append(parameters, name)
		} else {
			parameters[len(parameters)-1] += strings.Replace(string(kind), "*", "…", 1)
		}
	}
	return "(" + strings.Join(parameters, ", ") + ")"
}

// on defines a method of T under each of its space-separated names.
func on[T any](t table, names, takes string, do func(c call, self T) (any, error)) {
	t.add(names, &method{takes: takes, do: func(c call) (any, error) {
		self, _ := c.self.(T)
		return do(c, self)
	}})
}

// getter defines a method that takes nothing, and may be read as a property.
func getter[T any](t table, names string, get func(c call, self T) (any, error)) {
	on(t, names, "", get)
	for name := range strings.FieldsSeq(names) {
		t[name][len(t[name])-1].getter = true
	}
}

// field defines a getter that cannot fail.
func field[T, V any](t table, names string, get func(self T) V) {
	getter(t, names, func(_ call, self T) (any, error) { return get(self), nil })
}

// static defines a method that has no receiver.
func (t table) static(names, takes string, do func(c call) (any, error)) {
	t.add(names, &method{takes: takes, do: do})
}

func (t table) add(names string, m *method) {
	for name := range strings.FieldsSeq(names) {
		t[name] = append(t[name], m)
	}
}

func (t table) find(name string, args []any) *method {
	for _, m := range t[name] {
		if m.accepts(args) {
			return m
		}
	}
	return nil
}

// call is one call of a method, whose arguments are of the kinds that it takes.
// The accessors give a zero value for an optional argument that is absent.
type call struct {
	*run
	name string
	self any
	args []any
}

func (c call) arg(i int) any {
	if i < len(c.args) {
		return c.args[i]
	}
	return nil
}

func (c call) str(i int) string {
	s, _ := c.arg(i).(string)
	return s
}

// strings returns the arguments from the i-th on.
func (c call) strings(i int) (rest []string) {
	for ; i < len(c.args); i++ {
		rest = append(rest, c.str(i))
	}
	return rest
}

// rest returns the variable arguments, which start at the i-th. One array there
// stands for its items.
func (c call) rest(i int) []any {
	rest := c.args[i:]
	if len(rest) == 1 {
		rest, _ = spreadArray(rest)
	}
	return rest
}

func (c call) int(i int) int64 {
	n, _ := value.Int(c.arg(i))
	return n
}

func (c call) float(i int) float64 {
	f, _ := value.ToFloat64(c.arg(i))
	return f
}

func (c call) time(i int) time.Time {
	t, _ := value.Time(c.arg(i))
	return t
}

// closure returns the last argument, if that is a closure.
func (c call) closure() *closure {
	f, _ := c.arg(max(len(c.args)-1, 0)).(*closure)
	return f
}

// tablesOf lists where v's methods are, the most particular first. All values
// also have objectMethods.
func tablesOf(v any) []table {
	switch v := v.(type) {
	case host:
		return v.methods()
	case *element:
		if v.source.onSchema && v.owner == nil {
			return append([]table{definitionMethods}, structureTables[v.Structure()]...)
		}
	case string:
		return []table{stringMethods}
	case *list:
		return []table{listMethods, changeMethods, collectionMethods, itemMethods}
	case *set:
		return []table{changeMethods, collectionMethods, itemMethods}
	case *span:
		return []table{spanMethods, collectionMethods, itemMethods}
	case *dict:
		return []table{mapMethods, mapChangeMethods, itemMethods}
	case *entry:
		return []table{entryMethods}
	case *value.Path:
		return []table{pathMethods, collectionMethods, itemMethods}
	case *value.BulkSet:
		return []table{bulkSetMethods, collectionMethods, itemMethods}
	case *value.Tree:
		return []table{treeMethods, mapMethods, itemMethods}
	case *value.Graph:
		return []table{subgraphMethods}
	case value.Class:
		name := simpleName(string(v))
		if statics[name] == nil && isStrategyName(name) {
			return []table{strategyStatics, classMethods}
		}
		return []table{statics[name], classMethods}
	case value.Enum:
		return []table{tokenMethods}
	case time.Time:
		return []table{dateTimeMethods, dateMethods}
	case value.Date, value.Timestamp:
		return []table{legacyDateMethods, dateMethods}
	case *value.TraversalMetrics:
		return []table{profileMethods}
	case *value.Metrics:
		return []table{metricsMethods}
	case value.Duration:
		return []table{durationMethods}
	case uuid.UUID:
		return []table{uuidMethods}
	case *value.Geoshape:
		return []table{geoshapeMethods}
	}
	if valueop.IsNumber(v) {
		return []table{numberMethods}
	}
	return structureTables[valueop.StructureOf(v)]
}

func findMethod(receiver any, name string, args []any) *method {
	for _, t := range tablesOf(receiver) {
		if m := t.find(name, args); m != nil {
			return m
		}
	}
	return objectMethods.find(name, args)
}

// invoke calls receiver.name(args), and may keep args.
func (r *run) invoke(receiver any, name string, args []any) (any, error) {
	if v, isGremlin, err := r.invokeGremlin(receiver, name, args); isGremlin {
		return v, err
	}
	if m := findMethod(receiver, name, args); m != nil {
		return m.do(call{run: r, name: name, self: receiver, args: args})
	}
	if spread, isArray := spreadArray(args); isArray {
		if m := findMethod(receiver, name, spread); m != nil {
			return m.do(call{run: r, name: name, self: receiver, args: spread})
		}
	}
	if d, ok := receiver.(*dict); ok {
		stored, _ := d.pairs.Get(name)
		if f, ok := stored.(*closure); ok {
			return r.apply(f, args...)
		}
	}
	if o, ok := receiver.(*optional); ok && !o.present {
		return o.get() // what is missing says more than the method's name
	}
	if receiver == nil {
		return nil, errNull("call " + name + "() on")
	}
	if err := errWrongArguments(ownerName(receiver)+"."+name, name, args, tablesOf(receiver)...); err != nil {
		return nil, err
	}
	return nil, errNoMember(receiver, "method", name)
}

// errWrongArguments says what the method takes, or is nil if there is none.
func errWrongArguments(title, name string, args []any, tables ...table) error {
	var forms, given []string
	for _, t := range tables {
		for _, m := range t[name] {
			forms = append(forms, m.String())
		}
	}
	if forms == nil {
		return nil
	}
	for _, arg := range args[:min(len(args), 10)] {
		given = append(given, typeName(arg))
	}
	return fault.New(fault.Argument, "%s() takes %s, but was given (%s)", title, strings.Join(forms, " or "), strings.Join(given, ", "))
}

func errNoMember(receiver any, kind, name string) error {
	known := gremlinNames(receiver)
	for _, t := range append(tablesOf(receiver), objectMethods) {
		known = slices.AppendSeq(known, maps.Keys(t))
	}
	if class, ok := receiver.(value.Class); ok {
		known = slices.AppendSeq(known, maps.Keys(constants[simpleName(string(class))]))
	}
	if _, ok := receiver.(*walk); ok {
		kind = "step or method"
	}
	return fault.New(fault.Unsupported, "%s has no %s %s%s", ownerName(receiver), kind, name, fault.Suggest(name, known))
}

func ownerName(receiver any) string {
	if class, ok := receiver.(value.Class); ok {
		return simpleName(string(class))
	}
	return typeName(receiver)
}

// typeName is value.TypeName for a script's values too.
func typeName(v any) string { return value.TypeName(shapeOf(v)) }

func aType(v any) string {
	name := typeName(v)
	switch {
	case v == nil:
		return name
	case strings.ContainsAny(name[:1], "AEIO"):
		return "an " + name
	}
	return "a " + name
}

// shapeOf returns some Gremlin value of the type that v has once frozen.
func shapeOf(v any) any {
	switch v.(type) {
	case *list, *span:
		return []any(nil)
	case *set:
		return (*value.Set)(nil)
	case *dict:
		return (*value.Map)(nil)
	case *entry:
		return value.Entry{}
	}
	return v
}
