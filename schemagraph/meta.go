package schemagraph

import (
	"slices"
	"strings"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/schematx"
	"github.com/trellis/trellis/internal/values/valuebase"
	"github.com/trellis/trellis/internal/values/valueop"
)

// metaGraph shows a transaction's schema as a graph. Each definition but a role
// is a vertex, and each that has an owner is an edge from it. Both have the
// definition's number.
type metaGraph struct {
	tx       *transaction
	examined int64
}

// The types of the meta-graph's edges.
const (
	hasPropertyEdge typeNum = iota + 1
	fromEdge
	toEdge
	hasIndexEdge
)

var metaEdgeLabels = [...]string{"", "hasProperty", "from", "to", "hasIndex"}

func metaLink(d *def) pgraph.Link {
	link := pgraph.Link{Edge: pgraph.Num(d.num), Out: pgraph.Num(d.owner), In: pgraph.Num(d.num), Type: hasPropertyEdge}
	switch {
	case d.kind == Index:
		link.Type = hasIndexEdge
	case d.direction == pgraph.Out:
		link.In, link.Type = pgraph.Num(d.peer), fromEdge
	case d.direction == pgraph.In:
		link.In, link.Type = pgraph.Num(d.peer), toEdge
	}
	return link
}

func (d *def) appearsAs(kind pgraph.Kind) bool {
	if kind == pgraph.EdgeKind {
		return d.owner != 0
	}
	return d.kind != Role
}

var idEscapes = strings.NewReplacer(`\`, `\\`, `.`, `\.`, `:`, `\:`, `#`, `\#`)

// metaID returns the id of a definition: vertexType:person, vertexType:person.name,
// vertexType:person#byName, propertyType:name, index:byName, or knows:person:OUT.
func (s *structure) metaID(d *def) string {
	switch {
	case d.kind == Role:
		return idEscapes.Replace(s.defs[d.owner].name) + ":" + idEscapes.Replace(s.defs[d.peer].name) + ":" + string(directionName(d.direction))
	case d.owner == 0:
		return d.kind.String() + ":" + idEscapes.Replace(d.name)
	case d.kind == Index:
		return s.metaID(s.defs[d.owner]) + "#" + idEscapes.Replace(d.name)
	}
	return s.metaID(s.defs[d.owner]) + "." + idEscapes.Replace(d.name)
}

func (m *metaGraph) def(num pgraph.Num) *def { return Definition{m.tx, typeNum(num)}.def() }

func (m *metaGraph) elements(kind pgraph.Kind) []*def {
	return m.tx.reading().all(func(d *def) bool { return d.appearsAs(kind) })
}

func refTo(kind pgraph.Kind, d *def) pgraph.Ref {
	return pgraph.Ref{Kind: kind, Num: pgraph.Num(d.num)}
}

func (m *metaGraph) Err() error { return m.tx.data.Err() }

func (m *metaGraph) Find(kind pgraph.Kind, id any) (pgraph.Num, bool) {
	text, _ := valueop.IDText(id)
	for _, d := range m.elements(kind) {
		if m.ID(refTo(kind, d)) == text {
			return pgraph.Num(d.num), true
		}
	}
	return 0, false
}

func (m *metaGraph) Exists(element pgraph.Ref) bool { return !m.def(element.Num).dropped }

func (m *metaGraph) ID(element pgraph.Ref) any {
	switch d := m.def(element.Num); {
	case d == vanished:
		return int64(element.Num)
	case element.Kind == pgraph.EdgeKind && d.kind != Role:
		return m.Label(element) + ":" + m.tx.now.metaID(d)
	default:
		return m.tx.now.metaID(d)
	}
}

func (m *metaGraph) Label(element pgraph.Ref) string {
	if element.Kind == pgraph.EdgeKind {
		return metaEdgeLabels[m.Link(element.Num).Type]
	}
	return m.def(element.Num).kind.String()
}

func (m *metaGraph) HasLabel(element pgraph.Ref, labels *pgraph.Names) bool {
	return labels.Has(m.Label(element))
}

func (m *metaGraph) Link(edge pgraph.Num) pgraph.Link { return metaLink(m.def(edge)) }

func (m *metaGraph) Value(element pgraph.Ref, keys *pgraph.Names) (first any, count int) {
	props := m.Props(nil, element, keys)
	if len(props) == 0 {
		return nil, 0
	}
	return props[0].Value, min(len(props), 2)
}

func (m *metaGraph) Props(dst []prop, element pgraph.Ref, keys *pgraph.Names) []prop {
	d := m.def(element.Num)
	if d.dropped || element.Kind == pgraph.EdgeKind && d.kind != Role {
		return dst
	}
	add := func(key string, v any) {
		if keys.Has(key) {
			p := prop{Name: key, Value: v}
			if element.Kind == pgraph.VertexKind {
				p.ID = m.tx.now.metaID(d) + ":" + key
			}
			dst = append(dst, p)
		}
	}
	if d.kind != Role {
		add("name", d.name)
	}
	if d.kind == Index {
		add("keys", listOf(d.keys))
	}
	if d.inferred {
		add("inferred", true)
	}
	for _, c := range m.tx.now.constraintsOf(d) {
		add(c.Key, c.Value)
	}
	return dst
}

func (m *metaGraph) Has(element pgraph.Ref, condition *pgraph.Condition) bool {
	v, count := m.Value(element, pgraph.NewNames(condition.Key))
	return count > 0 && (condition.Predicate == nil || condition.Predicate.Test(v))
}

func (m *metaGraph) meets(element pgraph.Ref, query *pgraph.Query) bool {
	m.examined++
	return m.Exists(element) && (query == nil || m.HasLabel(element, query.Labels) &&
		!slices.ContainsFunc(query.Where, func(c *pgraph.Condition) bool { return !m.Has(element, c) }))
}

func (m *metaGraph) Select(kind pgraph.Kind, query *pgraph.Query, visit func(pgraph.Num) error) error {
	for _, d := range m.elements(kind) {
		if ref := refTo(kind, d); m.meets(ref, query) {
			if err := visit(ref.Num); err != nil {
				return err
			}
		}
	}
	return nil
}

func (m *metaGraph) Count(kind pgraph.Kind, labels *pgraph.Names) (n int64) {
	for _, d := range m.elements(kind) {
		if m.HasLabel(refTo(kind, d), labels) {
			n++
		}
	}
	return n
}

// links returns a vertex's edges in one direction, by type and then by age.
func (m *metaGraph) links(vertex pgraph.Num, direction pgraph.Direction, labels *pgraph.Names) []pgraph.Link {
	s, at := m.tx.reading(), m.def(vertex)
	var edges []*def
	switch {
	case at.dropped:
	case direction == pgraph.Out:
		edges = slices.Concat(s.children(at.num, PropertyType), s.children(at.num, Role), s.children(at.num, Index))
	case at.kind == VertexType:
		edges = s.all(func(d *def) bool { return d.peer == at.num })
	case at.owner != 0:
		edges = []*def{at}
	}
	var links []pgraph.Link
	for _, d := range edges {
		if link := metaLink(d); labels.Has(metaEdgeLabels[link.Type]) {
			links = append(links, link)
		}
	}
	slices.SortStableFunc(links, func(a, b pgraph.Link) int { return int(a.Type) - int(b.Type) })
	return links
}

func (m *metaGraph) Adjacent(vertex pgraph.Num, direction pgraph.Direction, labels *pgraph.Names, visit func(pgraph.Run) error) error {
	var runs []pgraph.Run
	for _, one := range bothDirections {
		if direction&one == 0 {
			continue
		}
		for _, link := range m.links(vertex, one, labels) {
			others := []pgraph.Num{endOf(link, pgraph.Both^one)}
			runs = append(runs, pgraph.Run{Type: link.Type, Direction: one, Edges: []pgraph.Num{link.Edge}, Others: others})
		}
	}
	for _, run := range runs {
		if !m.def(run.Edges[0]).dropped {
			if err := visit(run); err != nil {
				return err
			}
		}
	}
	return nil
}

func (m *metaGraph) Degree(vertex pgraph.Num, direction pgraph.Direction, labels *pgraph.Names) (n int64) {
	for _, one := range bothDirections {
		if direction&one != 0 {
			n += int64(len(m.links(vertex, one, labels)))
		}
	}
	return n
}

func (m *metaGraph) Incident(vertex pgraph.Num, direction pgraph.Direction, query *pgraph.Query, visit func(pgraph.Link) error) error {
	return m.Adjacent(vertex, direction, nil, func(run pgraph.Run) error {
		if link := run.Link(vertex, 0); m.meets(pgraph.Ref{Kind: pgraph.EdgeKind, Num: link.Edge}, query) {
			return visit(link)
		}
		return nil
	})
}

func (m *metaGraph) Access(pgraph.Kind, pgraph.Direction, *pgraph.Query) pgraph.Access {
	return pgraph.Access{Scans: true}
}

func (m *metaGraph) Examined() int64 { return m.examined }

// setProperty is property() on an element of the schema graph.
func (d Definition) setProperty(w schematx.Write) (_ valuebase.Attached, err error) {
	if err := refuseVertexOnlyParts(&w, "a property in the schema"); err != nil {
		return nil, err
	}
	if name, isText := w.Value.(string); w.Key != "name" {
		err = d.SetConstraint(w.Key, w.Value)
	} else if isText {
		err = d.Rename(name)
	} else {
		err = fault.New(fault.Argument, "the name of %s must be a string, but is %s", d, schematx.Show(w.Value))
	}
	if err != nil {
		return nil, err
	}
	graph, ref := schematx.Home(ElementOf(d, schematx.Pass{}))
	if props := graph.Props(nil, ref, pgraph.NewNames(w.Key)); len(props) > 0 {
		return propertyHandle(ElementOf(d, schematx.Pass{}), props[0]), nil
	}
	return nil, nil
}

// removeFromSchema is drop() on an element or property of the schema graph.
func (tx *transaction) removeFromSchema(x valuebase.Attached) error {
	key := ""
	switch p := x.(type) {
	case *pgraph.VertexProperty:
		x, key = p.Vertex, p.Prop.Name
	case *pgraph.Property:
		x, key = p.Owner, p.Prop.Name
	}
	d, ok := DefinitionOf(x)
	switch {
	case !ok:
		return fault.New(schematx.CodeStep, "the edge %s cannot be dropped by itself: drop the vertex that it leads to", value.String(x.ID()))
	case key == "" || !d.Exists():
		return d.Drop()
	case key == "name" || key == "keys":
		return fault.New(schematx.CodeStep, "%s cannot do without its %s", tx.now.title(d.def()), key)
	}
	return d.SetConstraint(key, nil)
}
