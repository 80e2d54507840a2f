package schemagraph

import (
	"slices"

	"github.com/trellis/trellis/internal/pgraph"
)

// Drop removes a definition, with the property types, roles and indexes that
// depend on it. The commit is refused if data still uses any of them.
// Dropping it twice is harmless.
func (d Definition) Drop() error {
	target := d.def()
	if target.dropped {
		return nil
	}
	tx := d.tx
	return tx.declare(then(tx.now.address(target), "drop"), func() error {
		tx.drop(target.num)
		return nil
	})
}

func (tx *transaction) drop(num typeNum) {
	d := tx.now.live(num)
	if d == nil {
		return
	}
	dependents := tx.now.all(func(other *def) bool { return other.owner == num || other.peer == num })
	if d.kind == PropertyType && tx.now.root(d).isGraphWide() { // what was inferred has only this to stand on
		dependents = append(dependents, slices.DeleteFunc(tx.now.keysUnder(d), (*def).declared)...)
	}
	d = d.copy()
	d.dropped = true
	tx.put(d)
	for _, dependent := range dependents {
		tx.drop(dependent.num)
	}
	switch {
	case d.kind == PropertyType:
		tx.forgetKey(d)
	case d.kind == Role && d.direction == pgraph.In:
		tx.forgetTarget(d)
	}
}

// forgetKey drops the indexes that a dropped key leaves without it, and takes it out of sort keys and signatures.
func (tx *transaction) forgetKey(key *def) {
	s := tx.now
	for _, user := range s.all(func(d *def) bool { return d.mentions(key.name) }) {
		var lost bool
		if owner := user.keyOwner(); owner == 0 {
			lost = key.isGraphWide() || len(s.keysNamed(key.name)) == 0
		} else {
			lost = owner == key.owner || key.isGraphWide() && s.slots[keySlot(owner, key.name)] == nil
		}
		switch {
		case !lost:
		case user.kind == Index:
			tx.drop(user.num)
		default:
			tx.replace(user.withMentions(func(keys []string) []string {
				return slices.DeleteFunc(keys, func(name string) bool { return name == key.name })
			}))
		}
	}
}

func (tx *transaction) forgetTarget(to *def) {
	for _, from := range tx.now.children(to.owner, Role) {
		if slices.Contains(from.targets, to.peer) {
			from = from.copy()
			from.targets = append([]typeNum{}, withoutNum(from.targets, to.peer)...)
			tx.put(from)
		}
	}
}
