package schemagraph

import (
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/schematx"
	"github.com/trellis/trellis/internal/values/datatype"
	"github.com/trellis/trellis/traversal"
)

// binding is one key of one owner, with every definition that holds for it.
type binding struct {
	owner *def // a label, or for a meta-property a key
	name  string
	// defs holds the owner's own property type, for a meta-property that of its
	// owner's graph-wide key, and the graph-wide key. Any may be nil.
	defs [3]*def
}

const (
	ownDef = iota
	inheritedDef
	wideDef
)

func (s *structure) bind(owner *def, name string) binding {
	b := binding{owner: owner, name: name}
	b.defs[ownDef] = s.slots[keySlot(owner.num, name)]
	if s.wide > 0 {
		b.defs[wideDef] = s.wideKey(name)
		if owner.kind == PropertyType && owner.owner != 0 {
			if wide := s.wideKey(owner.name); wide != nil {
				b.defs[inheritedDef] = s.slots[keySlot(wide.num, name)]
			}
		}
	}
	return b
}

// bindingOf returns what holds for the values of a property type.
func (s *structure) bindingOf(key *def) binding {
	if key.owner == 0 {
		return binding{name: key.name, defs: [3]*def{ownDef: key}}
	}
	return s.bind(s.defs[key.owner], key.name)
}

// find returns the first declared definition that passes a test, or nil.
func (b binding) find(test func(*def) bool) *def {
	for _, d := range b.defs {
		if d.declared() && test(d) {
			return d
		}
	}
	return nil
}

// dataType returns the narrowest declared type, and whether it converts leniently.
func (b binding) dataType() (t datatype.Type, lenient bool) {
	for _, d := range b.defs {
		if d.declared() {
			if t == datatype.None || d.dataType != datatype.None && t.Includes(d.dataType) {
				t = d.dataType
			}
			lenient = lenient || d.lenient
		}
	}
	return t, lenient
}

// convert returns v in the declared type, or else as it is.
func (b binding) convert(v any) any {
	t, lenient := b.dataType()
	v, _ = t.Convert(v, lenient)
	return v
}

// cardinality returns the declared cardinality, if there is one.
func (b binding) cardinality() traversal.Cardinality {
	if d := b.find(func(d *def) bool { return d.cardinality != "" }); d != nil {
		return d.cardinality
	}
	return ""
}

// sorter returns the definition that orders the key's values, or nil.
func (b binding) sorter() *def { return b.find(func(d *def) bool { return d.sortKey != nil }) }

// ElementKeys lists the keys, declared or inferred, for a reader of untyped text.
func (tx *transaction) ElementKeys() []schematx.ElementKey {
	s := tx.now
	var keys []schematx.ElementKey
	for _, d := range s.all(func(d *def) bool { return d.kind == PropertyType && !s.isMeta(d) }) {
		t := datatype.None
		if !d.inferred {
			t, _ = s.bindingOf(d).dataType()
		}
		if d.isGraphWide() {
			keys = append(keys, schematx.ElementKey{Kind: pgraph.VertexKind, Name: d.name, Type: t}, schematx.ElementKey{Kind: pgraph.EdgeKind, Name: d.name, Type: t})
		} else {
			keys = append(keys, schematx.ElementKey{Kind: s.defs[d.owner].kind.element(), Label: s.defs[d.owner].name, Name: d.name, Type: t})
		}
	}
	return keys
}

// keyPath names a key in a message.
func (s *structure) keyPath(b binding) string {
	if b.owner == nil {
		return b.name
	}
	return s.path(b.owner) + "." + b.name
}
