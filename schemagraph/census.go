package schemagraph

import (
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/values/valueop"
)

// census spares a check of whole labels a look-up for each element. One pass
// hashes the values under each unique key or index, and only the elements that
// share a hash need to be looked up.
type census struct {
	tx *transaction
	// repeated says of each hash whether it came up twice. It is nil for a
	// definition whose values cannot be told apart this way.
	repeated map[*def]map[uint64]bool
}

// mayCollide is false if no other element can have the same values. A nil census knows nothing.
func (c *census) mayCollide(u uniqueness, props []prop) (bool, error) {
	if c == nil || u.def.vertexCentric {
		return true, nil
	}
	repeated, taken := c.repeated[u.def]
	if !taken {
		var err error
		if repeated, err = c.take(u); err != nil {
			return false, err
		}
		c.repeated[u.def] = repeated
	}
	may := repeated == nil
	u.eachHash(props, func(hash uint64) { may = may || repeated[hash] })
	return may, nil
}

func (c *census) take(u uniqueness) (map[uint64]bool, error) {
	tx, repeated := c.tx, map[uint64]bool{}
	names := pgraph.NewNames(u.keys...)
	note := func(hash uint64) {
		_, seen := repeated[hash]
		repeated[hash] = seen
	}
	var props []prop
	for _, label := range tx.now.all(func(d *def) bool { return d.kind.isLabel() && (u.def.owner == 0 || u.def.owner == d.num) }) {
		if tx.now.slots[keySlot(label.num, u.keys[0])] == nil {
			continue // a racing write that brings the key changes the schema, and so conflicts
		}
		hashable := true
		err := tx.eachElement(label, func(ref pgraph.Ref) error {
			props = tx.data.Props(props[:0], ref, names)
			hashable = u.eachHash(props, note) && hashable
			return nil
		})
		if err != nil || !hashable {
			return nil, err
		}
	}
	return repeated, nil
}

// eachHash hashes what must be unique. It reports false for several values of
// one of several keys, whose combinations could be too many.
func (u uniqueness) eachHash(props []prop, visit func(uint64)) bool {
	const prime = 1099511628211
	var combined uint64
	for _, key := range u.keys {
		values := 0
		for _, p := range props {
			switch {
			case p.Name != key:
			case len(u.keys) == 1:
				visit(valueop.EqualHash(p.Value))
			default:
				values, combined = values+1, combined*prime+valueop.EqualHash(p.Value)
			}
		}
		if values != 1 {
			return values == 0
		}
	}
	visit(combined)
	return true
}
