package schemagraph

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/values/datatype"
)

// structure is a whole schema. Only its owner changes it, and nobody once it
// is sealed. The slices in its maps are shared with its clones, so they are
// replaced and never changed.
type structure struct {
	head     head
	settings Settings
	locked   bool
	lastNum  typeNum
	// lastOrder is the order of the newest definition.
	lastOrder uint64

	defs    []*def         // by number
	catalog []*pgraph.Type // by number
	slots   map[slot]*def  // without the dropped
	members map[typeNum][]typeNum
	labels  map[string][]typeNum
	parts   map[string][]typeNum // labels, also by each part of a::b
	keys    map[string][]typeNum // of labels only
	wide    int                  // how many graph-wide keys there are

	stamp  uint64
	digest *digest // nil when out of date
}

var _ pgraph.Catalog = (*structure)(nil)

var lastStamp atomic.Uint64

func newStructure(settings Settings) *structure {
	return &structure{
		settings: settings, stamp: lastStamp.Add(1),
		slots: map[slot]*def{}, members: map[typeNum][]typeNum{},
		labels: map[string][]typeNum{}, parts: map[string][]typeNum{}, keys: map[string][]typeNum{},
	}
}

func (s *structure) clone() *structure {
	c := *s
	c.defs, c.catalog = slices.Clone(s.defs), slices.Clone(s.catalog)
	c.slots, c.members = maps.Clone(s.slots), maps.Clone(s.members)
	c.labels, c.parts, c.keys = maps.Clone(s.labels), maps.Clone(s.parts), maps.Clone(s.keys)
	return &c
}

// sealed returns s ready to be shared: with its digest, and without what was dropped.
func (s *structure) sealed() *structure {
	if isDropped := func(d *def) bool { return d != nil && d.dropped }; slices.ContainsFunc(s.defs, isDropped) {
		s = s.clone()
		for _, d := range s.defs {
			if isDropped(d) {
				s.set(d.num, nil)
			}
		}
	}
	s.digested()
	return s
}

// def returns the definition of a number, which may be dropped, or nil.
func (s *structure) def(num typeNum) *def {
	if int(num) < len(s.defs) {
		return s.defs[num]
	}
	return nil
}

// live is def without the dropped.
func (s *structure) live(num typeNum) *def {
	if d := s.def(num); d != nil && !d.dropped {
		return d
	}
	return nil
}

// wideKey returns the graph-wide key of a name, or nil.
func (s *structure) wideKey(name string) *def {
	if s.wide == 0 {
		return nil
	}
	return s.slots[keySlot(0, name)]
}

// children returns an owner's definitions of one kind, oldest first. The owner 0 is the graph.
func (s *structure) children(owner typeNum, kind Kind) []*def {
	var found []*def
	for _, num := range s.members[owner] {
		if d := s.defs[num]; d.kind == kind && !d.dropped {
			found = append(found, d)
		}
	}
	return inOrder(found)
}

// all returns the definitions that pass a test, oldest first.
func (s *structure) all(test func(*def) bool) []*def {
	var found []*def
	for _, d := range s.defs {
		if d != nil && !d.dropped && test(d) {
			found = append(found, d)
		}
	}
	return inOrder(found)
}

func inOrder(defs []*def) []*def {
	slices.SortFunc(defs, func(a, b *def) int { return cmp.Compare(a.order, b.order) })
	return defs
}

// root returns the label or graph-wide key that d belongs to, or d itself.
func (s *structure) root(d *def) *def {
	for d.owner != 0 {
		d = s.defs[d.owner]
	}
	return d
}

// isMeta reports whether d is the type of a meta-property.
func (s *structure) isMeta(d *def) bool {
	return d.kind == PropertyType && d.owner != 0 && s.defs[d.owner].kind == PropertyType
}

// path names a definition in a message: person.name, knows:person:OUT.
func (s *structure) path(d *def) string {
	switch {
	case d.kind == Role:
		return s.defs[d.owner].name + ":" + s.defs[d.peer].name + ":" + directionName(d.direction).String()
	case d.owner == 0 || d.kind == Index:
		return d.name
	}
	return s.path(s.defs[d.owner]) + "." + d.name
}

// set puts d, or nothing, at a number. A definition's owner must be there first.
func (s *structure) set(num typeNum, d *def) {
	if grow := int(num) + 1 - len(s.defs); grow > 0 {
		s.defs = append(s.defs, make([]*def, grow)...)
		s.catalog = append(s.catalog, make([]*pgraph.Type, grow)...)
	}
	old := s.defs[num]
	moves := old == nil || d == nil || old.slot != d.slot
	if old != nil {
		if s.slots[old.slot] == old {
			delete(s.slots, old.slot)
		}
		if moves {
			s.list(old, withoutNum)
		}
	}
	s.defs[num], s.catalog[num] = d, nil
	if d != nil {
		if !d.dropped {
			s.slots[d.slot] = d
		}
		if moves {
			s.list(d, withNum)
		}
		s.lastNum = max(s.lastNum, num, d.entries[0], d.entries[1])
		s.lastOrder = max(s.lastOrder, d.order)
	}
	s.refresh(old, d)
}

// list adds d to the lists that it belongs in, or takes it out of them.
func (s *structure) list(d *def, edit func([]typeNum, typeNum) []typeNum) {
	editList(s.members, d.owner, d.num, edit)
	switch {
	case d.kind.isLabel():
		editList(s.labels, d.name, d.num, edit)
		editList(s.parts, d.name, d.num, edit)
		for part := range strings.SplitSeq(d.name, "::") {
			editList(s.parts, part, d.num, edit)
		}
	case d.kind == PropertyType && d.owner != 0:
		if owner := s.defs[d.owner]; owner == nil || owner.kind.isLabel() {
			editList(s.keys, d.name, d.num, edit)
		}
	}
}

func editList[K comparable](lists map[K][]typeNum, key K, num typeNum, edit func([]typeNum, typeNum) []typeNum) {
	if list := edit(lists[key], num); len(list) > 0 {
		lists[key] = list
	} else {
		delete(lists, key)
	}
}

func withNum(list []typeNum, num typeNum) []typeNum {
	if i, found := slices.BinarySearch(list, num); !found {
		return slices.Concat(list[:i], []typeNum{num}, list[i:])
	}
	return list
}

func withoutNum(list []typeNum, num typeNum) []typeNum {
	if i, found := slices.BinarySearch(list, num); found {
		return slices.Concat(list[:i], list[i+1:])
	}
	return list
}

// refresh brings what follows from the definitions up to date with one change.
func (s *structure) refresh(old, now *def) {
	s.stamp = lastStamp.Add(1)
	if old != nil && old.isGraphWide() {
		s.wide--
	}
	if now != nil && now.isGraphWide() {
		s.wide++
	}
	if now != nil {
		s.describe(now)
	}
	for _, d := range [...]*def{old, now} {
		if d != nil && d.isGraphWide() {
			for _, num := range s.keys[d.name] {
				s.describe(s.defs[num])
			}
		}
	}
	if isInference := now != nil && now.inferred && !now.custom && !now.dropped &&
		(old == nil || old.inferred && old.slot == now.slot); !isInference {
		s.digest = nil
	}
}

func (s *structure) describe(d *def) {
	if d.kind == Index || d.kind == Role {
		return
	}
	t := &pgraph.Type{Name: d.name, Kind: d.kind.element(), Owner: d.owner, Multi: d.multi, Unidirected: d.unidirected}
	if owner := s.def(d.owner); owner != nil {
		dataType, _ := s.bind(owner, d.name).dataType()
		t.Kind, t.Converts = owner.kind.element(), dataType != datatype.None && dataType != datatype.Object
	}
	s.catalog[d.num] = t
}

// Stamp implements datagraph.Catalog.
func (s *structure) Stamp() uint64 { return s.stamp }

// Type implements datagraph.Catalog.
func (s *structure) Type(num typeNum) *pgraph.Type {
	if int(num) < len(s.catalog) {
		return s.catalog[num]
	}
	return nil
}

// Labels implements datagraph.Catalog.
func (s *structure) Labels(name string) []typeNum {
	if s.settings.MultiLabels {
		return s.parts[name]
	}
	return s.labels[name]
}

// Keys implements datagraph.Catalog.
func (s *structure) Keys(name string) []typeNum { return s.keys[name] }

// Convert implements datagraph.Catalog.
func (s *structure) Convert(key typeNum, argument any) any {
	d := s.def(key)
	if d == nil || d.owner == 0 {
		return argument
	}
	return s.bind(s.defs[d.owner], d.name).convert(argument)
}

// Indexes implements datagraph.Catalog.
func (s *structure) Indexes() []*pgraph.Index { return s.digested().indexes }
