package schemagraph

import (
	"slices"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/schematx"
)

// defaulted knows which keys of the transaction's new vertices still hold
// their default, so that a first value replaces it even in a list or set.
type defaulted struct {
	keys map[vertexKey]bool
	log  []vertexKey // each was toggled
}

type vertexKey struct {
	vertex pgraph.Num
	key    string
}

func (d *defaulted) has(vertex pgraph.Num, key string) bool { return d.keys[vertexKey{vertex, key}] }

func (d *defaulted) set(vertex pgraph.Num, key string, holds bool) {
	if d.keys == nil {
		d.keys = map[vertexKey]bool{}
	}
	at := vertexKey{vertex, key}
	d.keys[at], d.log = holds, append(d.log, at)
}

func (d *defaulted) rewind(length int) {
	for _, at := range d.log[length:] {
		d.keys[at] = !d.keys[at]
	}
	d.log = d.log[:length]
}

// defaultsOf returns the keys that have a default for an owner. That of a
// graph-wide key holds where the owner has a property type of that name.
func (s *structure) defaultsOf(owner *def) []*def {
	g := s.digested()
	if !g.hasDefault {
		return nil
	}
	found := slices.Clip(g.of(owner.num).defaults)
	if wide := s.wideKey(owner.name); owner.kind == PropertyType && wide != nil {
		found = append(found, g.of(wide.num).defaults...)
	}
	for _, d := range g.of(0).defaults {
		if s.slots[keySlot(owner.num, d.name)] != nil {
			found = append(found, d)
		}
	}
	return found
}

// addDefaults gives a new element the defaults of the keys that it has no value for.
func (e *draft) addDefaults(writes []schematx.Write) error {
	for _, d := range e.tx.now.defaultsOf(e.label) {
		if indexOfKey(e.props, d.name) >= 0 || slices.ContainsFunc(writes, func(w schematx.Write) bool { return w.Key == d.name }) {
			continue
		}
		at, err := e.apply(&schematx.Write{Key: d.name, Value: d.fallback})
		if err != nil {
			return err
		}
		if e.isVertex() {
			e.defaults = append(e.defaults, d.name)
		}
		// A default may be replaced yet, so whether it is unique waits for the commit.
		e.tx.recheck = e.tx.recheck || e.tx.now.digested().hasUniqueness(e.label, e.tx.now.def(e.props[at].Key))
	}
	return nil
}

func (tx *transaction) addMetaDefaults(p *prop, written []value.Property) error {
	for _, d := range tx.now.defaultsOf(tx.now.def(p.Key)) {
		if indexOfKey(p.Meta, d.name) >= 0 || slices.ContainsFunc(written, func(m value.Property) bool { return m.Key == d.name }) {
			continue
		}
		if err := tx.setMeta(p, []value.Property{{Key: d.name, Value: d.fallback}}); err != nil {
			return err
		}
	}
	return nil
}
