package schemagraph

import (
	"slices"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/schematx"
	"github.com/trellis/trellis/internal/values/valuebase"
)

// TypeOf returns the type of a vertex, edge or property of the data. It is not API.
func TypeOf(in schematx.Tx, x valuebase.Attached) (Definition, error) {
	tx := in.(*transaction)
	graph, ref := schematx.Home(x)
	if graph == tx.Meta() {
		return Definition{}, fault.New(schematx.CodeStep, "type() needs an element of the data: the schema has no schema of its own")
	}
	if err := tx.checkOwnData(graph); err != nil {
		return Definition{}, err
	}
	switch x := x.(type) {
	case *pgraph.VertexProperty:
		return Definition{tx, x.Prop.Key}, nil
	case *pgraph.Property:
		return Definition{tx, x.Prop.Key}, nil
	}
	return Definition{tx, tx.data.TypeOf(ref)}, tx.data.Err()
}

// instantiable is as, but lets a dropped definition pass, whose instances are yet to be dropped.
func (d Definition) instantiable(action string) (*def, error) {
	if found := d.def(); found != vanished && found.kind != Index {
		return found, d.tx.checkOpen()
	}
	return d.as(action, "a type or a role", VertexType)
}

// Instances visits the vertices, edges or properties of a type, or the edges of a role. It is not API.
func Instances(d Definition, visit func(valuebase.Attached) error) error {
	found, err := d.instantiable("instances()")
	if err != nil {
		return err
	}
	return d.tx.eachInstance(found, visit)
}

// InstanceCount counts the vertices, edges or properties of a type, or the edges
// of a role. For a vertex type or edge type it scans nothing.
func (d Definition) InstanceCount() (n int64, err error) {
	found, err := d.instantiable("instanceCount")
	if err != nil {
		return 0, err
	}
	if found.kind.isLabel() {
		return d.tx.data.CountType(found.kind.element(), found.num), d.tx.data.Err()
	}
	err = d.tx.eachInstance(found, func(valuebase.Attached) error {
		n++
		return nil
	})
	return n, err
}

func (tx *transaction) eachInstance(d *def, visit func(valuebase.Attached) error) error {
	if d.kind == PropertyType {
		for _, key := range tx.now.keysUnder(d) {
			if err := tx.eachProperty(key, visit); err != nil {
				return err
			}
		}
		return nil
	}
	return tx.eachElement(tx.now.root(d), func(ref pgraph.Ref) error {
		element := tx.handle(ref)
		if d.kind == Role && tx.data.TypeOf(vertexRef(endOf(element.(pgraph.Edge).Link, d.direction))) != d.peer {
			return nil
		}
		return visit(element)
	})
}

func (tx *transaction) eachElement(label *def, visit func(pgraph.Ref) error) error {
	kind := label.kind.element()
	err := tx.data.SelectType(kind, label.num, func(num pgraph.Num) error {
		return visit(pgraph.Ref{Kind: kind, Num: num})
	})
	if err != nil {
		return err
	}
	return tx.data.Err()
}

// keysUnder returns the labels' own property types whose values a key holds
// for: itself, or if it is graph-wide those of its name. Dropped ones count.
func (s *structure) keysUnder(key *def) []*def {
	if s.root(key).kind.isLabel() {
		return []*def{key}
	}
	return inOrder(slices.DeleteFunc(slices.Clone(s.defs), func(d *def) bool {
		return d == nil || d.kind != PropertyType || d.name != key.name || !s.root(d).kind.isLabel() ||
			key.owner != 0 && !(s.isMeta(d) && s.defs[d.owner].name == s.defs[key.owner].name)
	}))
}

func (tx *transaction) eachProperty(key *def, visit func(valuebase.Attached) error) error {
	top := key
	if tx.now.isMeta(key) {
		top = tx.now.defs[key.owner]
	}
	names := pgraph.NewNames(top.name)
	return tx.eachElement(tx.now.root(key), func(ref pgraph.Ref) error {
		for _, p := range tx.data.Props(nil, ref, names) {
			if p.Key != top.num {
				continue
			}
			property := propertyHandle(tx.handle(ref), p)
			if top != key {
				i := slices.IndexFunc(p.Meta, func(m prop) bool { return m.Key == key.num })
				if i < 0 {
					continue
				}
				property = propertyHandle(property, p.Meta[i])
			}
			if err := visit(property); err != nil {
				return err
			}
		}
		return nil
	})
}

func propertyHandle(owner valuebase.Attached, p prop) valuebase.Attached {
	if vertex, ok := owner.(pgraph.Vertex); ok {
		return &pgraph.VertexProperty{Vertex: vertex, Prop: p}
	}
	return &pgraph.Property{Owner: owner, Prop: p}
}
