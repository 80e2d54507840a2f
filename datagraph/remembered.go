package datagraph

import (
	"bytes"
	"sync"

	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/values/codec"
	"github.com/trellis/trellis/internal/values/valueop"
)

// A key that is scanned again and again for equal values is remembered: a table
// in memory gives the elements that have had each value. Nothing is ever taken
// out, so the table holds more than any snapshot needs, and each candidate is
// checked against its record. No answer depends on it.
const (
	scansBeforeRemembering = 2
	minRememberedElements  = 64
	// maxRememberedValues bounds all of a graph's tables, at some 40 bytes each.
	maxRememberedValues = 4 << 20
)

// valueTable finds elements by the hash of a value.
type valueTable struct {
	first map[uint64]pgraph.Num
	more  map[uint64][]pgraph.Num
	size  int
}

func (t *valueTable) add(hash uint64, num pgraph.Num) {
	if t.first == nil {
		t.first, t.more = map[uint64]pgraph.Num{}, map[uint64][]pgraph.Num{}
	}
	first, taken := t.first[hash]
	switch more := t.more[hash]; {
	case !taken:
		t.first[hash] = num
	case first == num || len(more) > 0 && more[len(more)-1] == num:
		return
	default:
		t.more[hash] = append(more, num)
	}
	t.size++
}

// addRecord adds an element under each of its values for a key.
func (t *valueTable) addRecord(key pgraph.TypeNum, element pgraph.Ref, rec record) {
	for list := rec.props(element.Kind); len(list) > 0; {
		held, body, rest := list.next()
		if list = rest; held != key {
			continue
		}
		// What does not decode is reported when its record is read.
		if v, _, err := codec.Decode(body); err == nil {
			t.add(valueop.EqualHash(v), element.Num)
		}
	}
}

func (t *valueTable) appendFound(dst []pgraph.Num, points []pgraph.Range) []pgraph.Num {
	for _, point := range points {
		hash := valueop.EqualHash(point.Low)
		if first, ok := t.first[hash]; ok {
			dst = append(append(dst, first), t.more[hash]...)
		}
	}
	return dst
}

// rememberedKeys holds the tables that a cache's transactions share.
type rememberedKeys struct {
	mutex sync.Mutex
	// marked is the last commit that has been, or is being, taken in.
	marked uint64
	keys   map[pgraph.TypeNum]*sharedValues
}

// sharedValues takes in every commit after since. Once a snapshot no older than
// that has been scanned, it serves every snapshot from that one on.
type sharedValues struct {
	scans     int
	since     uint64
	committed valueTable
	scanning  bool
	scanned   *valueTable
	scannedAt uint64
}

// localValues is a transaction's table of a key: its own writes, and if it is
// whole, its snapshot too.
type localValues struct {
	kind  pgraph.Kind
	scans int
	table *valueTable
	whole bool
}

func (l *localValues) note(key pgraph.TypeNum, element pgraph.Ref, rec record) {
	if l.table != nil && element.Kind == l.kind {
		l.table.addRecord(key, element, rec)
	}
}

// takeIn adds the values that a commit has given to an element.
func (r *rememberedKeys) takeIn(commit uint64, element pgraph.Ref, was, now record) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.marked = commit
	for key, shared := range r.keys {
		only := typeSet{nums: []pgraph.TypeNum{key}}
		if shared.scans < scansBeforeRemembering ||
			was != nil && bytes.Equal(was.props(element.Kind).appendOf(nil, only), now.props(element.Kind).appendOf(nil, only)) {
			continue
		}
		shared.committed.addRecord(key, element, now)
		// A table that has mostly been added to is mostly stale, or is worth a rescan.
		if shared.committed.size > 4096+2*shared.scannedSize() || r.size() > maxRememberedValues {
			delete(r.keys, key)
		}
	}
}

func (s *sharedValues) scannedSize() int {
	if s.scanned == nil {
		return 0
	}
	return s.scanned.size
}

func (r *rememberedKeys) size() (size int) {
	for _, shared := range r.keys {
		size += shared.committed.size + shared.scannedSize()
	}
	return size
}

// recall returns candidates for a query among the elements of a type, if one of
// its keys is remembered.
func (tx *transaction) recall(kind pgraph.Kind, typ pgraph.TypeNum, q *pgraph.Query) ([]pgraph.Num, bool) {
	var best []pgraph.Num
	recalled := false
	for _, condition := range q.Where {
		if test := tx.bound(condition).testFor(tx, typ); test.points() && (!recalled || len(best) > minRememberedElements) {
			if nums, ok := tx.recallKey(kind, typ, test); ok && (!recalled || len(nums) < len(best)) {
				best, recalled = nums, true
			}
		}
	}
	return best, recalled
}

func (tx *transaction) recallKey(kind pgraph.Kind, typ pgraph.TypeNum, test *keyTest) ([]pgraph.Num, bool) {
	local := tx.remembered[test.key]
	if local != nil && local.whole {
		return local.table.appendFound(nil, test.ranges), true
	}
	nums, shared := tx.recallShared(kind, typ, test)
	if shared && tx.drafts[kind].pages == nil {
		return nums, true
	}
	if local == nil {
		if tx.remembered == nil {
			tx.remembered = map[pgraph.TypeNum]*localValues{}
		}
		local = &localValues{kind: kind}
		tx.remembered[test.key] = local
	}
	switch local.scans++; {
	case shared && local.table == nil:
		local.table = new(valueTable)
		for num, d := range tx.drafts[kind].changed() {
			local.note(test.key, pgraph.Ref{Kind: kind, Num: num}, d.live())
		}
	case shared:
	case local.scans > scansBeforeRemembering+1 && tx.count(kind, onlyType(typ)) <= maxRememberedValues:
		// Nothing shared serves this snapshot, and the transaction goes on asking.
		table := new(valueTable)
		err := tx.eachOfTypes(kind, onlyType(typ), func(num pgraph.Num) error {
			table.addRecord(test.key, pgraph.Ref{Kind: kind, Num: num}, tx.record(pgraph.Ref{Kind: kind, Num: num}))
			return tx.view.err
		})
		if err != nil {
			return nil, false
		}
		local.table, local.whole = table, true
	default:
		return nil, false
	}
	return local.table.appendFound(nums, test.ranges), true
}

// recallShared returns the candidates in the snapshot.
func (tx *transaction) recallShared(kind pgraph.Kind, typ pgraph.TypeNum, test *keyTest) ([]pgraph.Num, bool) {
	if tx.view.cache == nil {
		return nil, false
	}
	r, snapshot := &tx.view.cache.values, tx.view.head.commit
	r.mutex.Lock()
	defer r.mutex.Unlock()
	shared := r.keys[test.key]
	if shared == nil {
		if r.keys == nil {
			r.keys = map[pgraph.TypeNum]*sharedValues{}
		}
		shared = new(sharedValues)
		r.keys[test.key] = shared
	}
	if shared.scans < scansBeforeRemembering {
		shared.scans, shared.since = shared.scans+1, r.marked
		return nil, false
	}
	if shared.scanned == nil && !shared.scanning && snapshot >= shared.since {
		room := uint64(max(0, maxRememberedValues-r.size()))
		shared.scanning = true
		r.mutex.Unlock()
		table := tx.scanValues(label{kind, typ}, test.key, room)
		r.mutex.Lock()
		shared.scanning, shared.scanned, shared.scannedAt = false, table, snapshot
	}
	if shared.scanned == nil || snapshot < shared.scannedAt || r.keys[test.key] != shared {
		return nil, false
	}
	return shared.committed.appendFound(shared.scanned.appendFound(nil, test.ranges), test.ranges), true
}

// scanValues returns a key's table for the snapshot, or nil if it is not worth
// having, or there is no room for it.
func (tx *transaction) scanValues(l label, key pgraph.TypeNum, room uint64) *valueTable {
	if count := tx.view.number(l.countKey()); count < minRememberedElements || count > room {
		return nil
	}
	table := new(valueTable)
	err := tx.view.eachChunk(l.kind, onlyType(l.typ), func(c *chunk) error {
		if err := tx.Interrupted(); err != nil {
			return err
		}
		return c.each(func(num pgraph.Num) error {
			table.addRecord(key, pgraph.Ref{Kind: l.kind, Num: num}, tx.view.record(pgraph.Ref{Kind: l.kind, Num: num}))
			return nil
		})
	})
	if err != nil {
		return nil
	}
	return table
}
