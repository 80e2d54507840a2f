package schemagraph

import (
	"slices"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/schematx"
)

// Rename renames a type or an index. The data follows, and is not rewritten.
// Renaming a graph-wide key renames that key on every label.
func (d Definition) Rename(name string) error {
	target, err := d.as("renaming", "a type or an index", VertexType, EdgeType, PropertyType, Index)
	if err != nil || target.name == name {
		return err
	}
	tx, checkName := d.tx, checkKeyName
	if target.kind.isLabel() {
		checkName = checkLabelName
	}
	if err := checkName(name); err != nil {
		return err
	}
	return tx.declare(then(tx.now.address(target), "property", "name", name), func() error {
		if target.kind == PropertyType {
			return tx.renameKey(target, name)
		}
		return tx.rename(target, name)
	})
}

func (tx *transaction) rename(d *def, name string) error {
	d = d.copy()
	d.name = name
	if other := tx.now.slots[d.slot]; other != nil {
		return tx.now.errExists(other)
	}
	tx.put(d)
	return nil
}

func (s *structure) keysNamed(name string) []*def {
	return s.all(func(d *def) bool { return d.kind == PropertyType && d.name == name })
}

func (tx *transaction) renameKey(key *def, name string) error {
	s := tx.now
	renamed, strangers := s.relatives(key), s.keysNamed(name)
	if key.isGraphWide() {
		renamed = s.keysNamed(key.name)
	}
	everywhere := len(renamed) == len(s.keysNamed(key.name))
	// Keys that come under declarations of the graph which did not hold for them.
	var rebound []*def
	if key.isGraphWide() || everywhere && s.hasWideIndexOn(key.name) {
		rebound = strangers
	}
	if s.wideKey(name) != nil || s.hasWideIndexOn(name) {
		rebound = append(rebound, renamed...)
	}
	owners := map[typeNum]bool{}
	for _, d := range renamed {
		owners[d.owner] = true
		if err := tx.rename(d, name); err != nil {
			return err
		}
	}
	for _, user := range tx.now.all(func(d *def) bool { return d.mentions(key.name) || d.mentions(name) }) {
		follows := user.mentions(key.name) && (key.isGraphWide() || owners[user.keyOwner()] || everywhere && user.keyOwner() == 0)
		if err := tx.followRename(user, key.name, name, follows, len(strangers) > 0, owners); err != nil {
			return err
		}
	}
	tx.renewMetaIndexes(key.name, name)
	return tx.rebind(key, name, rebound)
}

// renewMetaIndexes rebuilds the indexes on meta-properties that a rename may
// have given other values to, as they find their keys by name.
func (tx *transaction) renewMetaIndexes(names ...string) {
	s := tx.now
	isRenamed := func(name string) bool { return slices.Contains(names, name) }
	shadowed := slices.ContainsFunc(s.defs, func(d *def) bool { return d != nil && d.dropped && isRenamed(d.name) })
	for _, d := range s.all(func(d *def) bool { return d.unique && d.owner != 0 && s.defs[d.owner].kind == PropertyType }) {
		if (shadowed || s.root(d).isGraphWide()) && (isRenamed(s.defs[d.owner].name) || slices.ContainsFunc(d.indexedKeys(), isRenamed)) {
			tx.put(tx.renumbered(d))
		}
	}
}

// keyOwner returns the owner of the keys that d mentions, or 0 if they are any label's.
func (d *def) keyOwner() typeNum {
	if d.kind == Index {
		return d.owner
	}
	return d.num
}

// mentions reports whether an index, a sortKey or a signature names the key.
func (d *def) mentions(key string) bool {
	return slices.Contains(d.keys, key) || slices.Contains(d.sortKey, key) || slices.Contains(d.signature, key)
}

func (s *structure) hasWideIndexOn(key string) bool {
	return slices.ContainsFunc(s.children(0, Index), func(d *def) bool { return d.mentions(key) })
}

// withMentions returns d with each list of the keys that it mentions edited.
func (d *def) withMentions(edit func([]string) []string) *def {
	d = d.copy()
	d.keys = edit(slices.Clone(d.keys))
	for _, key := range [...]string{"sortKey", "signature"} {
		list, _ := d.constraint(key).([]any)
		if names := edit(texts(list)); len(names) > 0 {
			d = d.with(key, listOf(names))
		} else {
			d = d.with(key, nil)
		}
	}
	return d
}

// followRename updates a definition that mentions the old or the new name of a key.
// Its indexes keep their entries unless they gain or lose some.
func (tx *transaction) followRename(user *def, old, name string, follows, taken bool, owners map[typeNum]bool) error {
	wide := user.keyOwner() == 0
	switch {
	case follows && user.mentions(name):
		return fault.New(schematx.CodeExists, "%s names both %s and %s", tx.now.title(user), old, name)
	case follows:
		user = user.withMentions(func(keys []string) []string {
			if i := slices.Index(keys, old); i >= 0 {
				keys[i] = name
			}
			return keys
		})
		if taken && (wide || !owners[user.keyOwner()]) {
			user = tx.renumbered(user)
		}
		tx.put(user)
	case wide || owners[user.keyOwner()]:
		tx.put(tx.renumbered(user))
	}
	return nil
}

// rebind deals with the graph-wide keys that a renamed key has left or joined.
func (tx *transaction) rebind(key *def, name string, rebound []*def) error {
	for _, wideName := range [...]string{key.name, name} {
		wide := tx.now.wideKey(wideName)
		if wide != nil && (wide.num != key.num || len(rebound) > 0) && wide.entries != [2]typeNum{} {
			tx.put(tx.renumbered(wide))
		}
	}
	if now := tx.now.def(key.num); tx.now.settings.Mode.adopts(now.kind) && tx.now.wideKey(name) == nil {
		tx.adopt(now) // it was known only by its old name
	}
	for _, d := range rebound {
		d = tx.now.def(d.num).copy()
		d.suspect++
		if err := tx.settle(tx.put(d), "type"); err != nil {
			return err
		}
		if err := tx.rewrite(d); err != nil {
			return err
		}
	}
	return nil
}
