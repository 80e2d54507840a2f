package schemagraph

import (
	"encoding/binary"
	"errors"
	"slices"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/store"
	"github.com/trellis/trellis/internal/values/codec"
)

// The schema's records. Each value ends in the CRC-32C of its key and the rest.
//
//	s v            the head: three big-endian uint64s
//	s g            [settings, locked, last number, count of definitions]
//	s d NUM(4)     [kind, direction, owner, peer, name, order, flags, constraints, keys, targets, entries]
//	s h COMMIT(8)  [time, user, Gremlin text, whether it only inferred]
var (
	headKey       = []byte{pgraph.SchemaSpace, 'v'}
	graphKey      = []byte{pgraph.SchemaSpace, 'g'}
	defPrefix     = []byte{pgraph.SchemaSpace, 'd'}
	historyPrefix = []byte{pgraph.SchemaSpace, 'h'}
)

// head identifies a stored schema. It is zero for a graph that has none yet.
type head struct {
	// changed and declared are the commits of the last change, and of the last declared one.
	changed, declared uint64
	// token is random, so that a schema from an update that then failed is
	// never taken for another with the same commit number.
	token uint64
}

const (
	flagInferred = 1 << iota
	flagStray
	flagMulti
	flagTargets
)

var errShape = errors.New("it has the wrong shape")

func damaged(key []byte, cause error) error {
	return fault.New(fault.Corrupt, "the schema's record %q is damaged: %w; restore the graph from a backup", key, cause)
}

func putFields(w store.Writer, key []byte, fields ...any) error {
	body, err := codec.Append(nil, fields)
	if err == nil {
		store.PutSealed(w, key, body)
	}
	return err
}

// fields reads a record's list, and remembers if it was not as expected.
type fields struct {
	rest []any
	err  error
}

func readFields(key, record []byte, read func(*fields)) error {
	body, err := store.Unseal(key, record)
	if err != nil {
		return err
	}
	decoded, _, err := codec.Decode(body)
	if err != nil {
		return damaged(key, err)
	}
	f := &fields{}
	f.rest, _ = decoded.([]any)
	if read(f); f.err != nil {
		return damaged(key, f.err)
	}
	return nil
}

func next[T any](f *fields) (field T) {
	ok := len(f.rest) > 0
	if ok {
		field, ok = f.rest[0].(T)
		f.rest = f.rest[1:]
	}
	if !ok {
		f.err = errShape
	}
	return field
}

func (f *fields) nums() []typeNum {
	list := next[[]any](f)
	nums := make([]typeNum, len(list))
	for i, item := range list {
		nums[i] = typeNum(count(item))
	}
	return nums
}

func numList(nums []typeNum) []any {
	list := make([]any, len(nums))
	for i, num := range nums {
		list[i] = int64(num)
	}
	return list
}

func readHead(r store.Reader) (head, error) {
	record, err := r.Get(headKey)
	if err != nil {
		return head{}, err
	}
	if record == nil { // a new graph, unless it is only the head that is lost
		if settings, err := r.Get(graphKey); settings == nil || err != nil {
			return head{}, err
		}
	}
	body, err := store.Unseal(headKey, record)
	if err != nil {
		return head{}, err
	}
	if len(body) != 3*8 {
		return head{}, damaged(headKey, errShape)
	}
	be := binary.BigEndian
	return head{changed: be.Uint64(body), declared: be.Uint64(body[8:]), token: be.Uint64(body[16:])}, nil
}

// write stores the head, the settings, and the definitions of some numbers.
func (s *structure) write(w store.Writer, nums []typeNum) error {
	for _, num := range nums {
		key := binary.BigEndian.AppendUint32(slices.Clip(defPrefix), uint32(num))
		if d := s.live(num); d == nil {
			w.Delete(key)
		} else if err := putFields(w, key, d.fields()...); err != nil {
			return err
		}
	}
	be := binary.BigEndian
	store.PutSealed(w, headKey, be.AppendUint64(be.AppendUint64(be.AppendUint64(nil, s.head.changed), s.head.declared), s.head.token))
	return putFields(w, graphKey, s.settings.asMap(), s.locked, int64(s.lastNum), int64(len(s.slots)))
}

func (d *def) fields() []any {
	var flags int64
	for i, set := range [...]bool{d.inferred, d.stray, d.multi, d.targets != nil} {
		if set {
			flags |= 1 << i
		}
	}
	constraints := value.NewMap()
	for _, c := range d.constraints {
		constraints.Set(c.Key, c.Value)
	}
	return []any{
		int64(d.kind), int64(d.direction), int64(d.owner), int64(d.peer), d.name, int64(d.order), flags,
		constraints, listOf(d.keys), numList(d.targets), numList(d.entries[:]),
	}
}

func (d *def) read(f *fields) {
	d.kind, d.direction = Kind(next[int64](f)), pgraph.Direction(next[int64](f))
	d.owner, d.peer = typeNum(next[int64](f)), typeNum(next[int64](f))
	d.name, d.order = next[string](f), uint64(next[int64](f))
	flags := next[int64](f)
	d.inferred, d.stray, d.multi = flags&flagInferred != 0, flags&flagStray != 0, flags&flagMulti != 0
	constraints := next[*value.Map](f)
	d.keys = texts(next[[]any](f))
	if targets := f.nums(); flags&flagTargets != 0 {
		d.targets = targets
	}
	copy(d.entries[:], f.nums())
	if f.err != nil || d.kind < VertexType || d.kind > Role {
		f.err = errShape
		return
	}
	for k, v := range constraints.All() {
		key := value.String(k)
		if known := constraintKinds[key]; known != nil {
			if v, f.err = known.parse(v); f.err != nil {
				return
			}
		}
		d.constraints = append(d.constraints, Constraint{key, v})
	}
	d.compile()
}

// readStructure reads the whole schema that has a head.
func readStructure(r store.Reader, h head) (*structure, error) {
	s := newStructure(DefaultSettings())
	if s.head = h; h == (head{}) {
		return s.sealed(), nil
	}
	record, err := r.Get(graphKey)
	if err != nil {
		return nil, err
	}
	var expected int64
	err = readFields(graphKey, record, func(f *fields) {
		settings := next[*value.Map](f)
		s.locked, s.lastNum, expected = next[bool](f), typeNum(next[int64](f)), next[int64](f)
		if f.err == nil {
			s.settings, f.err = s.settings.with(settings)
		}
	})
	if err != nil {
		return nil, err
	}
	defs, err := readDefs(r)
	if err != nil {
		return nil, err
	}
	for _, d := range inOrder(defs) { // an owner is older than what it owns
		if d.owner != 0 && s.def(d.owner) == nil || d.kind == Role && s.def(d.peer) == nil {
			return nil, damaged(defPrefix, errors.New("a definition has lost its owner"))
		}
		s.set(d.num, d)
	}
	if int64(len(s.slots)) != expected {
		return nil, damaged(graphKey, errors.New("it counts other definitions than are stored"))
	}
	return s.sealed(), nil
}

func readDefs(r store.Reader) (defs []*def, err error) {
	scanErr := r.Scan(store.Prefix(defPrefix), func(key, record []byte) bool {
		d := &def{}
		if err = readFields(key, record, d.read); err == nil {
			d.num = typeNum(binary.BigEndian.Uint32(key[len(defPrefix):])) // the checksum vouches for the key
			defs = append(defs, d)
		}
		return err == nil
	})
	return defs, errors.Join(scanErr, err)
}
