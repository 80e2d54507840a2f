package schemagraph

import (
	"slices"

	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/values/datatype"
)

// rewriteFor converts and reorders the stored values of a key whose declaration has changed.
func (tx *transaction) rewriteFor(old, d *def) error {
	if d.kind != PropertyType {
		return nil
	}
	converts := d.dataType != datatype.None && (old.dataType == datatype.None || !d.dataType.Includes(old.dataType)) ||
		d.lenient && !old.lenient
	sorts := d.sortKey != nil && (!slices.Equal(d.sortKey, old.sortKey) || d.descending != old.descending)
	if !converts && !sorts {
		return nil
	}
	return tx.rewrite(d)
}

// rewrite brings the stored values of a key in line with its declarations.
// Values that do not convert stay, for the commit to find.
func (tx *transaction) rewrite(key *def) error {
	if tx.isLocked() {
		return nil // the declaration is about to be refused
	}
	for _, own := range tx.now.keysUnder(key) {
		if own.dropped || tx.hasNoValues(own) {
			continue
		}
		err := tx.eachElement(tx.now.root(own), func(ref pgraph.Ref) error { return tx.conform(ref, own.num) })
		if err != nil {
			return err
		}
	}
	return nil
}

// hasNoValues is true where it is plain without a scan that a label's key has none.
func (tx *transaction) hasNoValues(key *def) bool {
	label := tx.now.root(key)
	return label.kind.isLabel() &&
		(tx.base.def(key.num) == nil && !tx.data.Dirty() || tx.data.CountType(label.kind.element(), label.num) == 0)
}

// conform converts and reorders an element's values of one key, or with 0 of all.
func (tx *transaction) conform(ref pgraph.Ref, only typeNum) error {
	label, err := tx.storedLabel(ref)
	if err != nil {
		return err
	}
	e := draft{tx: tx, ref: ref, label: label}
	e.load()
	converted := tx.converted
	for i := range e.props {
		p := &e.props[i]
		tx.convertValue(p, only)
		p.Meta = slices.Clone(p.Meta)
		for j := range p.Meta {
			tx.convertValue(&p.Meta[j], only)
		}
	}
	if reordered := e.sortAll(); !reordered && tx.converted == converted || tx.rehearsing || tx.data.Err() != nil {
		e.finish()
		return tx.data.Err()
	}
	defer e.finish()
	return tx.data.SetProps(ref, e.props)
}

func (tx *transaction) convertValue(p *prop, only typeNum) {
	key := tx.now.live(p.Key)
	if key == nil || only != 0 && only != key.num {
		return
	}
	before := datatype.Of(p.Value)
	p.Value = tx.now.bindingOf(key).convert(p.Value)
	after := datatype.Of(p.Value)
	if after != before {
		tx.converted++
	}
	// With nothing to refuse a value that did not convert, an inferred type must describe it.
	if tx.now.settings.Validation == Off {
		if wider := key.widened(observation{dataType: after}); wider != key {
			tx.put(wider)
		}
	}
}

// sortAll sorts the values of each key that has a sortKey, and reports whether any moved.
func (e *draft) sortAll() bool {
	var before []prop
	for i, p := range e.props {
		key := e.tx.now.live(p.Key)
		if key == nil || !key.multi || i > 0 && e.props[i-1].Key == p.Key {
			continue
		}
		if before == nil {
			before = slices.Clone(e.props)
		}
		e.sort(e.tx.now.bindingOf(key), i)
	}
	return before != nil && !slices.EqualFunc(before, e.props, prop.SameID)
}
