package schemagraph

import (
	"maps"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/schematx"
	"github.com/trellis/trellis/internal/store"
)

// Options are what a graph is opened with.
type Options struct {
	// Settings are those of a graph that has stored none yet. Nil means DefaultSettings.
	Settings *Settings
	// Constraints are the embedding program's own, by keys that have a colon.
	Constraints map[string]Check
}

// Check is a constraint of the embedding program's own. Its error refuses the
// subject. It may be called from several goroutines, and more than once for a write.
type Check func(Subject) error

// Subject is what a Check judges. On a property type that is each value as it
// is written. On a vertex type, an edge type, a role or an index it is each changed
// element of that definition at the commit, as a *value.Vertex or *value.Edge with
// its properties, and Key is empty. An index's elements are those that have all its keys.
type Subject struct {
	// Argument is the value that the constraint was set to.
	Argument   any
	Label, Key string
	Value      any
}

// keeper holds what the transactions of one graph share. All of it only saves
// work or makes conflicts rare: the store has the last word.
type keeper struct {
	db     pgraph.DB
	checks map[string]Check

	newest atomic.Pointer[structure]

	mu       sync.Mutex
	recent   []*structure
	lastNum  typeNum
	reserved map[slot]typeNum
}

const (
	recentStructures = 4
	maxReservations  = 1 << 16
)

// openKeeper reads the schema of a graph.
func openKeeper(db pgraph.DB, o Options) (*keeper, error) {
	for key := range o.Constraints {
		if !isUsersKey(key) {
			return nil, fault.New(fault.Argument, "the key of a custom constraint needs a colon, as in acme:%s", key)
		}
	}
	k := &keeper{db: db, checks: maps.Clone(o.Constraints), reserved: map[slot]typeNum{}}
	isNew := o.Settings != nil && *o.Settings != DefaultSettings()
	tx, err := k.begin(schematx.TxOptions{TxOptions: pgraph.TxOptions{ReadOnly: !isNew}})
	if err != nil {
		return nil, err
	}
	defer tx.Rollback()
	if isNew && tx.base.head == (head{}) {
		if err := tx.Schema().Configure(o.Settings.asMap()); err != nil {
			return nil, err
		}
		tx.statements = nil // these are what the graph began with, not a change to it
		if err := tx.Commit(); err != nil {
			return nil, err
		}
	}
	return k, nil
}

// structureAt returns the schema that a reader sees, for one Get if it is known.
func (k *keeper) structureAt(r store.Reader) (*structure, error) {
	h, err := readHead(r)
	if err != nil {
		return nil, err
	}
	if s := k.cached(h); s != nil {
		return s, nil
	}
	s, err := readStructure(r, h)
	if err != nil {
		return nil, err
	}
	k.remember(s)
	return s, nil
}

func (k *keeper) cached(h head) *structure {
	if s := k.newest.Load(); s != nil && s.head == h {
		return s
	}
	k.mu.Lock()
	defer k.mu.Unlock()
	if i := slices.IndexFunc(k.recent, func(s *structure) bool { return s.head == h }); i >= 0 {
		return k.recent[i]
	}
	return nil
}

func (k *keeper) remember(s *structure) {
	k.mu.Lock()
	defer k.mu.Unlock()
	k.recent = slices.Insert(k.recent[:min(len(k.recent), recentStructures-1)], 0, s)
	k.lastNum = max(k.lastNum, s.lastNum)
	if newest := k.newest.Load(); newest == nil || newest.head.changed <= s.head.changed {
		k.newest.Store(s)
	}
}

// reserve returns the number for a new definition in s. Transactions that ask
// for the same slot get the same number, so that their data agrees.
func (k *keeper) reserve(s *structure, at slot) typeNum {
	k.mu.Lock()
	defer k.mu.Unlock()
	if num, ok := k.reserved[at]; ok && s.def(num) == nil {
		return num
	}
	if len(k.reserved) >= maxReservations {
		clear(k.reserved)
	}
	k.lastNum = max(k.lastNum, s.lastNum) + 1
	k.reserved[at] = k.lastNum
	return k.lastNum
}

// release forgets the reservation of a definition that has left its slot.
func (k *keeper) release(d *def) {
	k.mu.Lock()
	defer k.mu.Unlock()
	if k.reserved[d.slot] == d.num {
		delete(k.reserved, d.slot)
	}
}

// fresh returns a number that nothing has had.
func (k *keeper) fresh(s *structure) typeNum {
	k.mu.Lock()
	defer k.mu.Unlock()
	k.lastNum = max(k.lastNum, s.lastNum) + 1
	return k.lastNum
}
