package schema

import (
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/schemagraph"
)

// base is the data that every rule starts from, and meets.
const base = `
	g.addV('person').property(id, 'p1').property('name', 'Ada').property('n', 5, 'since', 1).
	  addV('person').property(id, 'p2').property('name', 'Bob').property('n', 6).
	  addV('person').property(id, 'p3').property('name', 'Cy').property('n', 7).
	  addV('place').property(id, 'x1').addV('place').property(id, 'x2').addV('place').property(id, 'x3').iterate()
	[['e1', 'p1', 'p2', 'Ann', 5], ['e2', 'p2', 'p3', 'Bea', 6]].each { e ->
	  g.addE('link').from(V(e[1])).to(V(e[2])).property(id, e[0]).property('name', e[3]).property('n', e[4]).iterate() }
	[['a1', 'p1', 'x1'], ['a2', 'p1', 'x2'], ['a3', 'p2', 'x1'], ['a4', 'p3', 'x1']].each { e ->
	  g.addE('at').from(V(e[1])).to(V(e[2])).property(id, e[0]).iterate() }`

// rule is a declaration, with the writes that it has a say in.
type rule struct {
	name, declare string
	writes        []write
	// code is that of the refusal. Beside the element it says each of says, in
	// which LABEL stands for that of the write.
	code string
	says []string
	// A rule without a code refuses nothing. After each write the script probe,
	// in which ELEMENT stands for what was written, yields want.
	probe, want string
	// rivals are writes that are allowed alone, and not together.
	rivals [2]write
	// onChanges says that the rule judges changes, so that no stored data breaks it.
	onChanges bool
	// senseless gives the reason for each route that cannot meet the rule.
	senseless map[string]string
}

func props(pairs ...any) (all []prop) {
	for pair := range slices.Chunk(pairs, 2) {
		p := prop{key: pair[0].(string), value: pair[1]}
		if n, ok := p.value.(int); ok {
			p.value = int32(n)
		}
		all = append(all, p)
	}
	return all
}

func newVertex(label string, pairs ...any) write {
	return write{id: "new", label: label, props: props(pairs...)}
}

func newEdge(label, from, to string, pairs ...any) write {
	return write{id: "new", label: label, from: from, to: to, props: props(pairs...)}
}

func setOnVertex(pairs ...any) write {
	return write{action: set, id: "p2", label: "person", props: props(pairs...)}
}

func setOnEdge(pairs ...any) write {
	return write{action: set, id: "e2", label: "link", from: "p2", to: "p3", props: props(pairs...)}
}

func dropVertex(id, key string) write {
	return write{action: drop, id: id, label: "person", dropKey: key}
}

func dropEdge(id, key string) write {
	return write{action: drop, id: id, label: "link", from: "any", dropKey: key}
}

func (w write) blaming(element string) write {
	w.blames = element
	return w
}

func (w write) with(more ...prop) write {
	w.props = slices.Concat(w.props, more)
	return w
}

// everywhere writes the properties to a new and a stored vertex and edge.
func everywhere(pairs ...any) []write {
	return []write{newVertex("person", pairs...), newEdge("link", "p3", "p1", pairs...), setOnVertex(pairs...), setOnEdge(pairs...)}
}

func twice(w write) [2]write {
	other := w
	other.id = "other"
	return [2]write{w, other}
}

// onBoth applies steps to the types person and link.
func onBoth(steps string) string {
	return "s.vertexType('person')." + steps + ".iterate(); s.edgeType('link')." + steps + ".iterate()"
}

func because(reason string, routes ...string) map[string]string {
	reasons := map[string]string{}
	for _, route := range routes {
		reasons[route] = reason
	}
	return reasons
}

func all(reasons ...map[string]string) map[string]string {
	joined := map[string]string{}
	for _, more := range reasons {
		maps.Copy(joined, more)
	}
	return joined
}

var (
	noDrop       = because("removing something cannot break it", dropRoute)
	noRivals     = because("it judges each write by itself", rivalsRoute)
	noEdges      = because("it is about vertices", addERoute, mergeERoute)
	noVertices   = because("it is about edges", addVRoute, mergeVRoute)
	noProperties = because("no property can break it", propertyRoute)
	byItself     = all(noDrop, noRivals)
	byNewEdges   = all(noDrop, noVertices, noProperties)
)

// valueRule is a constraint on a key of both person and link, with a value that breaks it.
func valueRule(constraint, argument, key string, bad any) rule {
	return rule{
		name: constraint, declare: onBoth("propertyType('" + key + "').constraint('" + constraint + "', " + argument + ")"),
		writes: everywhere(key, bad), code: constraint, says: []string{"LABEL." + key, value.String(props(key, bad)[0].value)}, senseless: byItself,
	}
}

func multiplicityRule(kind string, bad write, rivals [2]write) rule {
	return rule{
		name: kind, declare: "s.edgeType('link').constraint('multiplicity', '" + kind + "')",
		writes: []write{bad}, code: "multiplicity", says: []string{"link", kind}, rivals: rivals, senseless: byNewEdges,
	}
}

var customChecks = map[string]schemagraph.Check{
	"acme:not": func(s schemagraph.Subject) error {
		if value.Equal(s.Value, s.Argument) {
			return errors.New("it is forbidden")
		}
		return nil
	},
	"acme:without": func(s schemagraph.Subject) error {
		var held []string
		switch element := s.Value.(type) {
		case *value.Vertex:
			for _, p := range element.Properties {
				held = append(held, value.String(p.Value))
			}
		case *value.Edge:
			for _, p := range element.Properties {
				held = append(held, value.String(p.Value))
			}
		}
		if slices.Contains(held, value.String(s.Argument)) {
			return errors.New("it holds " + strings.Join(held, " and "))
		}
		return nil
	},
}

// describing lists the constraints that have no say in a write.
var describing = []string{"description", "inferred"}

var rules = []rule{
	valueRule("type", "Integer", "n", "old"),
	valueRule("minValue", "1", "n", -44),
	valueRule("maxValue", "9", "n", 44),
	valueRule("minLength", "2", "name", "Q"),
	valueRule("maxLength", "3", "name", "Quentin"),
	valueRule("pattern", "'[A-Z][a-z]+'", "name", "R2"),
	valueRule("allowedValues", "[5, 6, 7]", "n", 44),
	valueRule("acme:not", "44", "n", 44),
	{
		name: "custom on a label", declare: onBoth("constraint('acme:without', 44)"),
		writes: everywhere("n", 44), code: "acme:without", says: []string{"LABEL", "44"}, senseless: byItself,
	},
	{
		name: "custom on an index", declare: onBoth("addIndex('i', 'n').constraint('acme:without', 44)"),
		writes: everywhere("n", 44), code: "acme:without", says: []string{"LABEL", "the index i", "44"}, senseless: byItself,
	},
	{
		name: "custom on a role", declare: "s.edgeType('link').edgeRole('person', OUT).constraint('acme:without', 44)",
		writes: []write{newEdge("link", "p3", "p1", "n", 44), setOnEdge("n", 44)},
		code:   "acme:without", says: []string{"link:person:OUT", "44"}, senseless: all(byItself, noVertices),
	},
	{
		name: "graph-wide type", declare: "s.propertyType('n').constraint('type', Integer)",
		writes: append(everywhere("n", "old"), newVertex("unheard", "n", "old")),
		code:   "type", says: []string{"LABEL.n", "old"}, senseless: byItself,
	},
	{
		name: "required", declare: onBoth("propertyType('name').constraint('required', true)"),
		writes: []write{
			newVertex("person", "n", 1), newEdge("link", "p3", "p1", "n", 1),
			setOnVertex("name", nil), setOnEdge("name", nil), dropVertex("p2", "name"), dropEdge("e2", "name"),
		},
		code: "required", says: []string{"LABEL.name"}, senseless: noRivals,
	},
	{
		name: "unique", declare: onBoth("propertyType('n').constraint('unique', true)"),
		writes: everywhere("n", 5), code: "unique", says: []string{"LABEL.n", "5"},
		rivals: twice(newVertex("person", "n", 44)), senseless: noDrop,
	},
	{
		name: "graph-wide unique", declare: "s.propertyType('name').constraint('unique', true)",
		writes: append(everywhere("name", "Ada"), newVertex("place", "name", "Ada")), code: "unique", says: []string{"LABEL.name", "Ada"},
		rivals: [2]write{newVertex("place", "name", "Zed"), setOnEdge("name", "Zed")}, senseless: noDrop,
	},
	{
		name: "unique index", declare: "s.vertexType('person').addIndex('i', 'name', 'n').constraint('unique', true)",
		writes: []write{newVertex("person", "name", "Ada", "n", 5), setOnVertex("name", "Ada", "n", 5)},
		code:   "unique", says: []string{"person.(name, n)", `("Ada", 5)`},
		rivals: [2]write{setOnVertex("name", "Zed"), newVertex("person", "name", "Zed", "n", 6)}, senseless: all(noDrop, noEdges),
	},
	{
		name: "unique index on all edges", declare: "s.addIndex('i', 'n').constraint('element', 'edge').constraint('unique', true)",
		writes: []write{newEdge("at", "p3", "x2", "n", 5), setOnEdge("n", 5)}, code: "unique", says: []string{"LABEL.(n)", "(5)"},
		rivals: [2]write{newEdge("at", "p3", "x2", "n", 44), setOnEdge("n", 44)}, senseless: all(noDrop, noVertices),
	},
	{
		name:    "unique within a vertex",
		declare: "s.edgeType('link').addIndex('i', 'n').constraint('vertexCentric', true).constraint('direction', BOTH).constraint('unique', true)",
		writes:  []write{newEdge("link", "p1", "p3", "n", 5)}, code: "unique", says: []string{"link.(n)", "(5)"},
		rivals: [2]write{newEdge("link", "p2", "p1", "n", 44), setOnEdge("n", 44)},
		senseless: all(noDrop, noVertices,
			because("no two stored edges share an end and a side; its rivals set a property", propertyRoute)),
	},
	{
		name: "unique meta-property", declare: "s.vertexType('person').propertyType('n').metaPropertyType('since').constraint('unique', true)",
		writes: []write{newVertex("person").with(prop{key: "n", value: int32(9), since: 1}), setOnVertex().with(prop{key: "n", value: int32(9), since: 1})},
		code:   "unique", says: []string{"person.n.since", "1"},
		rivals:    twice(newVertex("person").with(prop{key: "n", value: int32(9), since: 2})),
		senseless: all(noDrop, noEdges, because("mergeV cannot write a meta-property", mergeVRoute)),
	},
	{
		name: "immutable", declare: onBoth("propertyType('n').constraint('immutable', true)"),
		writes: []write{setOnVertex("n", 44), setOnEdge("n", 44), dropVertex("p2", "n"), dropEdge("e2", "n")},
		code:   "immutable", says: []string{"LABEL.n", "6"}, onChanges: true,
		senseless: all(noRivals, because("a new element has no committed value", addVRoute, addERoute, ioRoute, loadRoute)),
	},
	{
		name: "immutable once set", declare: "s.vertexType('person').propertyType('born').constraint('immutable', true)",
		code: "immutable", rivals: [2]write{setOnVertex("born", 1), setOnVertex("born", 2)},
		senseless: because("the rule above has these", addVRoute, addERoute, propertyRoute, mergeVRoute, mergeERoute,
			dropRoute, ioRoute, loadRoute, goRoute, raceRoute),
	},
	{
		name: "cardinality", declare: "s.vertexType('person').propertyType('n').constraint('cardinality', single)",
		writes: []write{
			newVertex("person", "n", 1).with(prop{key: "n", value: int32(44), joins: true}),
			setOnVertex().with(prop{key: "n", value: int32(44), joins: true}),
		},
		code: "cardinality", says: []string{"person.n", "44"},
		senseless: all(byItself, noEdges),
	},
	{
		name: "closed", declare: onBoth("constraint('closed', true)"),
		writes: everywhere("extra", 1), code: "closed", says: []string{"LABEL.extra"}, senseless: byItself,
	},
	{
		name: "static", declare: "s.vertexType('person').constraint('static', true)",
		writes: []write{
			setOnVertex("n", 44), setOnEdge("n", 44), newEdge("link", "p3", "p1"), dropVertex("p2", "n"), dropEdge("e2", ""),
			dropVertex("p2", "").blaming("vertex p"), dropVertex("x2", "").blaming("vertex p1"),
		},
		code: "static", says: []string{"person"}, onChanges: true,
		senseless: all(noRivals, because("a new vertex is not fixed yet", addVRoute)),
	},
	multiplicityRule("SIMPLE", newEdge("link", "p1", "p2"), twice(newEdge("link", "p3", "p1"))),
	multiplicityRule("MANY2ONE", newEdge("link", "p1", "p1"), twice(newEdge("link", "p3", "p2"))),
	multiplicityRule("ONE2MANY", newEdge("link", "p3", "p2"), twice(newEdge("link", "p2", "p1"))),
	multiplicityRule("ONE2ONE", newEdge("link", "p3", "p2"), twice(newEdge("link", "p3", "p1"))),
	{
		name: "maxCount", declare: "s.edgeType('at').edgeRole('person', OUT).constraint('maxCount', 2)",
		writes: []write{newEdge("at", "p1", "x3").blaming("vertex p1")}, code: "maxCount", says: []string{"at:person:OUT", "2"},
		rivals: twice(newEdge("at", "p2", "x3")), senseless: byNewEdges,
	},
	{
		name: "minCount", declare: "s.edgeType('at').edgeRole('person', OUT).constraint('minCount', 1)",
		writes: []write{newVertex("person", "n", 1), dropEdge("a3", "").blaming("vertex p2"), dropVertex("x1", "").blaming("vertex p")},
		code:   "minCount", says: []string{"at:person:OUT", "1"}, rivals: [2]write{dropEdge("a1", ""), dropVertex("x2", "")},
		senseless: all(noProperties, because("one more edge cannot break it", addERoute, mergeERoute)),
	},
	{
		name: "roles", declare: "s.edgeType('link').from('person').to('person').constraint('closed', true)",
		writes: []write{newEdge("link", "x1", "p1"), newEdge("link", "p1", "x1")},
		code:   "connection", says: []string{"link", "place"}, senseless: all(byNewEdges, noRivals),
	},
	{
		name: "targets", declare: "s.edgeType('at').to('place').to('person').edgeRole('person', OUT).constraint('targets', ['place'])",
		writes: []write{newEdge("at", "p1", "p2")}, code: "connection", says: []string{"at", "targets"}, senseless: all(byNewEdges, noRivals),
	},
	{
		name: "known", declare: "g.call('schema.configure', [mode: 'known'])",
		writes: append(everywhere("extra", 1), newVertex("unheard"), newEdge("unheard", "p1", "p2")),
		code:   "unknown", says: []string{"LABEL", "known"}, onChanges: true, senseless: byItself,
	},
	{
		name: "strict", declare: "g.call('schema.configure', [mode: 'strict'])",
		writes: []write{newEdge("at", "x1", "x2")}, code: "connection", says: []string{"at", "place", "strict"},
		onChanges: true, senseless: all(byNewEdges, noRivals),
	},
	{
		name: "lock", declare: "g.call('schema.lock')",
		writes: append(everywhere("extra", 1), everywhere("n", "wider")...),
		code:   "locked", says: []string{"LABEL."}, onChanges: true, senseless: byItself,
	},

	{
		name: "conversion", declare: onBoth("propertyType('n').constraint('type', Double)"),
		writes: everywhere("n", 44), probe: "ELEMENT.values('n')", want: "44.0", senseless: byItself,
	},
	{
		name: "lenient", declare: onBoth("propertyType('n').constraint('lenient', true)"),
		writes: everywhere("n", "044"), probe: "ELEMENT.values('n')", want: "44", senseless: byItself,
	},
	{
		name: "default", declare: onBoth("propertyType('name').constraint('default', 'Nemo')"),
		writes: everywhere("n", 44)[:2], probe: "ELEMENT.values('name')", want: "Nemo",
		senseless: all(byItself, because("only a new element gets it", propertyRoute)),
	},
	{
		name: "indexed", declare: onBoth("propertyType('n').constraint('indexed', true)"), writes: everywhere("n", 44),
		probe: "g.union(V().has('n', 44), E().has('n', 44)).count()", want: "1", senseless: byItself,
	},
	{
		name: "sorted edges", declare: "s.edgeType('link').constraint('sortKey', 'n').constraint('sortOrder', 'desc').constraint('signature', 'name')",
		writes: []write{newEdge("link", "p1", "p3", "n", 44, "name", "Zed"), setOnEdge("n", 44, "name", "Zed")},
		probe:  "ELEMENT.outV().outE('link').limit(1).values('name')", want: "Zed", senseless: all(byItself, noVertices),
	},
	{
		name: "unidirected", declare: "s.edgeType('link').constraint('unidirected', true)", writes: []write{newEdge("link", "p3", "p1")},
		probe: "g.union(V('p3').out('link'), V('p1').in('link')).id()", want: "p1", senseless: all(byNewEdges, noRivals),
	},
}
