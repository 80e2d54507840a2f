package datagraph

import "github.com/trellis/trellis/internal/pgraph"

// firstDrawnPropertyID starts the ids of the properties of a vertex that has
// used all its serials. No id that follows from a vertex's number is as high.
const firstDrawnPropertyID = 1 << 52

const propertyTitle = "VertexProperty"

// eachPropertyID visits the ids of a vertex's properties until visit is false.
func eachPropertyID(vertex pgraph.Num, list props, visit func(idName) bool) {
	for len(list) > 0 {
		_, body, rest := list.next()
		serial, id, _ := identity(body)
		name := serialName(vertex, serial)
		if serial == 0 {
			name = nameOfEncodedID(id)
		}
		if list = rest; !visit(name) {
			return
		}
	}
}

func serialName(vertex pgraph.Num, serial uint16) idName {
	return idName{number: int64(vertex)*pgraph.SerialsPerVertex + int64(serial), sort: integerIDs}
}

// findProperty returns the vertex that has a property with an id, or 0.
func (tx *transaction) findProperty(name idName) pgraph.Num {
	indexed := tx.indexedHolders(propertySeries, name)
	for _, vertex := range [...]pgraph.Num{pgraph.Num(max(0, name.number) / pgraph.SerialsPerVertex), indexed[0], indexed[1]} {
		found := false
		if vertex != 0 {
			eachPropertyID(vertex, tx.record(pgraph.Ref{Kind: pgraph.VertexKind, Num: vertex}).props(pgraph.VertexKind), func(held idName) bool {
				found = held == name
				return !found
			})
		}
		if found {
			return vertex
		}
	}
	return 0
}

// serials hands out a vertex's unused serials, after the highest in use, so
// that a new value does not take the id of the one that it replaces.
type serials struct {
	used [(pgraph.SerialsPerVertex + 63) / 64]uint64
	last uint16
}

func (s *serials) use(serial uint16) {
	if serial < pgraph.SerialsPerVertex {
		s.used[serial/64] |= 1 << (serial % 64)
		s.last = max(s.last, serial)
	}
}

// next returns 0 when all are in use.
func (s *serials) next() uint16 {
	for range pgraph.SerialsPerVertex - 1 {
		s.last = s.last%(pgraph.SerialsPerVertex-1) + 1
		if word, bit := &s.used[s.last/64], uint64(1)<<(s.last%64); *word&bit == 0 {
			*word |= bit
			return s.last
		}
	}
	return 0
}

// identify checks the supplied ids among a vertex's new properties, and
// generates the missing ones. KeepsOld says that the old properties stay.
func (tx *transaction) identify(vertex pgraph.Num, old props, props []pgraph.Prop, keepsOld bool) error {
	supplied, err := tx.checkPropertyIDs(vertex, props, keepsOld)
	if err != nil {
		return err
	}
	var free serials
	for len(old) > 0 {
		_, body, rest := old.next()
		serial, _, _ := identity(body)
		free.use(serial)
		old = rest
	}
	for i := range props {
		free.use(props[i].Serial)
	}
	anySupplied := supplied != nil || tx.ids[propertySeries] != nil || tx.view.head.indexedIDs[propertySeries] != 0
	for i := range props {
		for p := &props[i]; p.ID == nil && p.Serial == 0; {
			serial := free.next()
			name := serialName(vertex, serial)
			if serial == 0 {
				tx.lastPropertyID = tx.db.counters[propertySeries].Add(1)
				name.number = firstDrawnPropertyID + int64(tx.lastPropertyID)
			}
			if anySupplied && (supplied[name] || tx.findProperty(name) != 0) {
				continue
			}
			if p.Serial = serial; serial == 0 {
				p.ID = name.number
			}
		}
	}
	return tx.view.err
}

// checkPropertyIDs returns the ids that props have already, or nil if none of
// them was supplied.
func (tx *transaction) checkPropertyIDs(vertex pgraph.Num, props []pgraph.Prop, keepsOld bool) (map[idName]bool, error) {
	var taken map[idName]bool
	for i := range props {
		if props[i].ID == nil {
			continue
		}
		id, name, err := storableID(propertyTitle, props[i].ID)
		if err != nil {
			return nil, err
		}
		if taken == nil {
			taken = map[idName]bool{}
			for _, p := range props {
				if p.ID == nil && p.Serial != 0 {
					taken[serialName(vertex, p.Serial)] = true
				}
			}
		}
		holder := tx.findProperty(name)
		if holder != 0 {
			tx.reads.noteContent(pgraph.Ref{Kind: pgraph.VertexKind, Num: holder})
		}
		if taken[name] || holder != 0 && (holder != vertex || keepsOld) {
			return nil, errIDInUse(propertyTitle, name)
		}
		taken[name], props[i].ID, props[i].Serial = true, id, 0
	}
	return taken, nil
}
