package schemagraph

import (
	"slices"

	"github.com/trellis/trellis/internal/pgraph"
)

// digest gathers the declarations by what a write has to ask. Inferences leave
// it as it is.
type digest struct {
	indexes []*pgraph.Index
	// demands holds what is asked of each label or key, and at 0 of every label.
	demands map[typeNum]*demands

	hasStatic, hasImmutable, hasDefault, hasUniqueMeta, hasCounts bool
	hasRequired, hasRequiredMeta, hasMinCount                     bool
	empty                                                         bool // nothing is declared
	// custom holds the labels, roles and indexes that have a key of the user's own.
	custom []*def
}

// demands is what the declarations ask of the elements of one label, or of the
// values of one key.
type demands struct {
	required, defaults []*def
	uniques            []uniqueness
	counted            []*def           // a vertex type's roles with minCount or maxCount
	declaredRoles      pgraph.Direction // in which directions an edge type has some
}

// uniqueness is a unique key or index.
type uniqueness struct {
	def  *def
	keys []string
}

var noDemands demands

func (s *structure) digested() *digest {
	if s.digest == nil {
		g := &digest{demands: map[typeNum]*demands{}, empty: true}
		for _, d := range s.all(func(d *def) bool { return !d.inferred || d.custom }) {
			g.add(d)
			if d.owner != 0 && s.defs[d.owner].kind == PropertyType {
				g.hasUniqueMeta, g.hasRequiredMeta = g.hasUniqueMeta || d.unique, g.hasRequiredMeta || d.required
			}
			g.indexes = append(g.indexes, s.indexesOf(d)...)
		}
		s.digest = g
	}
	return s.digest
}

func (g *digest) of(owner typeNum) *demands {
	if found := g.demands[owner]; found != nil {
		return found
	}
	return &noDemands
}

func (g *digest) edit(owner typeNum) *demands {
	if g.demands[owner] == nil {
		g.demands[owner] = &demands{}
	}
	return g.demands[owner]
}

func (g *digest) add(d *def) {
	g.empty = false
	g.hasStatic = g.hasStatic || d.static
	g.hasImmutable = g.hasImmutable || d.immutable
	g.hasDefault = g.hasDefault || d.fallback != nil
	g.hasMinCount = g.hasMinCount || d.minCount > 0
	if d.custom && d.kind != PropertyType {
		g.custom = append(g.custom, d)
	}
	if d.required {
		g.hasRequired = true
		g.edit(d.owner).required = append(g.of(d.owner).required, d)
	}
	if d.fallback != nil {
		g.edit(d.owner).defaults = append(g.of(d.owner).defaults, d)
	}
	if d.unique {
		g.edit(d.owner).uniques = append(g.of(d.owner).uniques, uniqueness{d, d.indexedKeys()})
	}
	if d.kind == Role && !d.inferred {
		g.edit(d.owner).declaredRoles |= d.direction
	}
	if d.minCount > 0 || d.maxCount != unbounded {
		g.hasCounts = true
		g.edit(d.peer).counted = append(g.of(d.peer).counted, d)
	}
}

// indexedKeys returns the keys of an index, or the one of a property type.
func (d *def) indexedKeys() []string {
	if d.kind == Index {
		return d.keys
	}
	return []string{d.name}
}

// indexesOf returns the stored indexes that a definition needs, numbered from
// its entries. A vertex's properties are always read whole, so an index on
// meta-properties is stored only to keep them unique.
func (s *structure) indexesOf(d *def) []*pgraph.Index {
	owner := s.def(d.owner)
	var indexes []*pgraph.Index
	on := func(kind pgraph.Kind) *pgraph.Index {
		index := &pgraph.Index{Num: d.entries[kind], Name: s.path(d), Kind: kind, Type: d.owner, Keys: d.indexedKeys()}
		indexes = append(indexes, index)
		return index
	}
	switch {
	case d.dropped:
	case owner != nil && owner.kind == PropertyType:
		if d.unique {
			index := on(pgraph.VertexKind)
			index.Type, index.Keys, index.MetaOf, index.MetaKeys = owner.owner, nil, owner.name, index.Keys
		}
	case d.kind == EdgeType && (d.sortKey != nil || d.signature != nil):
		index := on(pgraph.EdgeKind)
		index.Name, index.Type, index.Keys = d.name+".sortKey", d.num, d.sortKey
		index.Centric, index.Primary, index.Descending = pgraph.Both, true, d.descending && d.sortKey != nil
		index.Carried = slices.DeleteFunc(slices.Clone(d.signature), func(key string) bool { return slices.Contains(d.sortKey, key) })
	case d.kind == Index && d.vertexCentric:
		index := on(pgraph.EdgeKind)
		index.Centric, index.Descending = d.within, d.descending
	case d.kind != Index && (d.kind != PropertyType || !d.indexed && !d.unique):
	case owner != nil:
		on(owner.kind.element())
	case d.kind == PropertyType:
		on(pgraph.VertexKind)
		on(pgraph.EdgeKind)
	case d.onEdges:
		on(pgraph.EdgeKind)
	default:
		on(pgraph.VertexKind)
	}
	return indexes
}
