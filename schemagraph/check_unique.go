package schemagraph

import (
	"fmt"
	"slices"
	"strings"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/schematx"
)

// hasUniqueness reports whether a write to a label's key may have to be unique.
func (g *digest) hasUniqueness(label, key *def) bool {
	for _, owner := range [...]typeNum{0, label.num} {
		for _, u := range g.of(owner).uniques {
			if slices.Contains(u.keys, key.name) {
				return true
			}
		}
	}
	return g.hasUniqueMeta
}

// checkUniqueness checks the unique keys and indexes that cover one key of the
// draft, or all of them if the key is empty.
func (e *draft) checkUniqueness(key string) error {
	return e.eachUniqueness(key, nil, func(err error) error { return err })
}

// eachUniqueness reports the outcome of each check that checkUniqueness makes.
func (e *draft) eachUniqueness(key string, known *census, report func(error) error) error {
	g := e.tx.now.digested()
	if len(g.demands) == 0 {
		return nil
	}
	for _, owner := range [...]typeNum{e.label.num, 0} {
		for _, u := range g.of(owner).uniques {
			if key == "" || slices.Contains(u.keys, key) {
				if err := report(e.checkUnique(u, known)); err != nil {
					return err
				}
			}
		}
	}
	for i, p := range e.props {
		if g.hasUniqueMeta && len(p.Meta) > 0 && (key == "" || p.Name == key) {
			if err := e.eachMetaUniqueness(i, report); err != nil {
				return err
			}
		}
	}
	return nil
}

// conditions returns what another element must meet to collide, or nil if the
// properties lack one of the keys.
func (u uniqueness) conditions(props []prop) []*pgraph.Condition {
	where := make([]*pgraph.Condition, len(u.keys))
	for i, key := range u.keys {
		var values oneOf
		for _, p := range props {
			if p.Name == key && p.Value != nil {
				values = append(values, p.Value)
			}
		}
		if values == nil {
			return nil
		}
		where[i] = &pgraph.Condition{Key: key, Predicate: values}
	}
	return where
}

func (e *draft) checkUnique(u uniqueness, known *census) error {
	d, data := u.def, e.tx.data
	if d.kind == Index && d.owner == 0 && e.isVertex() == (d.onEdges || d.vertexCentric) {
		return nil
	}
	if may, err := known.mayCollide(u, e.props); !may {
		return err
	}
	query := &pgraph.Query{Where: u.conditions(e.props)}
	if query.Where == nil {
		return nil
	}
	if d.owner != 0 {
		query.Labels = pgraph.NewNames(e.label.name)
	}
	collide := func(other pgraph.Ref) error {
		if other == e.ref || d.owner != 0 && data.TypeOf(other) != d.owner {
			return nil
		}
		return e.collision(u, data.Props(nil, other, nil), other, query.Where)
	}
	switch {
	case d.vertexCentric:
		return e.eachSibling(d.within, query, collide)
	case d.isGraphWide():
		if err := e.tx.selectRefs(1-e.ref.Kind, query, collide); err != nil {
			return err
		}
	}
	return e.tx.selectRefs(e.ref.Kind, query, collide)
}

func (tx *transaction) selectRefs(kind pgraph.Kind, query *pgraph.Query, visit func(pgraph.Ref) error) error {
	return tx.data.Select(kind, query, func(num pgraph.Num) error { return visit(pgraph.Ref{Kind: kind, Num: num}) })
}

// eachSibling visits the edges that meet a query and share an end with the draft's.
func (e *draft) eachSibling(within pgraph.Direction, query *pgraph.Query, visit func(pgraph.Ref) error) error {
	if e.link.Out == 0 {
		e.link = e.tx.data.Link(e.ref.Num)
	}
	for _, direction := range bothDirections {
		if within&direction == 0 {
			continue
		}
		err := e.tx.data.Incident(endOf(e.link, direction), direction, query, func(link pgraph.Link) error {
			return visit(pgraph.Ref{Kind: pgraph.EdgeKind, Num: link.Edge})
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// collision blames the draft for the values that it shares with other properties, if it does.
func (e *draft) collision(u uniqueness, theirs []prop, holder pgraph.Ref, where []*pgraph.Condition) error {
	shared := make([]string, len(where))
	for i, c := range where {
		at := slices.IndexFunc(theirs, func(p prop) bool { return p.Name == c.Key && c.Predicate.Test(p.Value) })
		if at < 0 {
			return nil
		}
		shared[i] = schematx.Show(theirs[at].Value)
	}
	subject, values := e.tx.now.path(u.def), shared[0]
	if u.def.isGraphWide() {
		subject = e.label.name + "." + subject
	}
	if u.def.kind == Index {
		subject = fmt.Sprintf("%s.(%s), the index %s,", e.label.name, strings.Join(u.keys, ", "), u.def.name)
		values = "(" + strings.Join(shared, ", ") + ")"
	}
	other := "another value of this vertex"
	if holder != e.ref {
		other = holder.Kind.String() + " " + value.String(e.tx.data.ID(holder))
	}
	return &breach{
		code: codeOf("unique"), label: e.label.name, key: strings.Join(u.keys, ","),
		text: fmt.Sprintf("%s must be unique, but %s has %s too", subject, other, values),
	}
}

// eachMetaUniqueness checks the meta-properties of one value.
func (e *draft) eachMetaUniqueness(position int, report func(error) error) error {
	s, p := e.tx.now, e.props[position]
	uniques := s.digested().of(p.Key).uniques
	if wide := s.wideKey(p.Name); wide != nil {
		uniques = slices.Concat(uniques, s.digested().of(wide.num).uniques)
	}
	for _, u := range uniques {
		if err := report(e.checkUniqueMeta(u, position)); err != nil {
			return err
		}
	}
	return nil
}

func (e *draft) checkUniqueMeta(u uniqueness, position int) error {
	mine, data := e.props[position], e.tx.data
	where := u.conditions(mine.Meta)
	if where == nil {
		return nil
	}
	search := func(holder pgraph.Ref, props []prop) error {
		for i, p := range props {
			if p.Name == mine.Name && (p.Key == mine.Key || u.def.owner != mine.Key) && (holder != e.ref || i != position) {
				if err := e.collision(u, p.Meta, holder, where); err != nil {
					return err
				}
			}
		}
		return nil
	}
	if err := search(e.ref, e.props); err != nil {
		return err
	}
	values := make([]any, len(u.keys))
	for i, key := range u.keys {
		values[i] = firstValue(mine.Meta, key)
	}
	return data.SelectByMeta(u.def.entries[pgraph.VertexKind], values, func(num pgraph.Num) error {
		other := vertexRef(num)
		if other == e.ref {
			return nil
		}
		return search(other, data.Props(nil, other, nil))
	})
}

// oneOf is the predicate "equals one of these".
type oneOf []any

func (o oneOf) Test(v any) bool { return containsEqual(o, v) }

func (o oneOf) Ranges() ([]pgraph.Range, bool) {
	ranges := make([]pgraph.Range, len(o))
	for i, v := range o {
		ranges[i] = pgraph.Range{Form: pgraph.Point, Low: v}
	}
	return ranges, false
}

// Convert changes nothing: uniqueness is about values as they are stored.
func (o oneOf) Convert(func(any) any) pgraph.Predicate { return o }
