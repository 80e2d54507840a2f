package changelog

import (
	"slices"
	"time"

	"github.com/trellis/trellis/datagraph"
	"github.com/trellis/trellis/internal/store"
)

// fullEntry is the size at which a transaction goes on in another entry, so that
// a reader's memory and a driver's frames can hold any of them.
const fullEntry = 256 << 10

// Draft is a transaction's entries before they have numbers. It is built outside
// the store's update, which then only copies it.
type Draft struct {
	User, Schema string

	parts [][]byte
	size  int64
}

// Size returns the bytes of the changes so far.
func (d *Draft) Size() int64 { return d.size }

// Add takes a change whose Old and New are all of the element's properties, and
// keeps those that differ. It drops a change that turns out to be none.
func (d *Draft) Add(c datagraph.LogChange) error {
	if c.Effect == datagraph.Changed {
		if c.Old, c.New = difference(c.Old, c.New, c.Kind == datagraph.VertexKind); len(c.Old)+len(c.New) == 0 {
			return nil
		}
	}
	if len(d.parts) == 0 || len(d.parts[len(d.parts)-1]) >= fullEntry {
		d.parts = append(d.parts, nil)
	}
	part := &d.parts[len(d.parts)-1]
	e := encoder{bytes: *part}
	e.putChange(&c)
	d.size += int64(len(e.bytes) - len(*part))
	*part = e.bytes
	return e.err
}

// difference takes out the properties that are on both sides. It compares their
// stored bytes, to which 1 and 1L differ, and one NaN is another.
func difference(before, after []datagraph.LogProperty, ofVertex bool) (gone, come []datagraph.LogProperty) {
	var e encoder // whose failure Add meets again
	stored := func(p *datagraph.LogProperty) []byte {
		e.bytes = e.bytes[:0]
		e.putProperty(p, ofVertex)
		return e.bytes
	}
	places := make(map[string]int, len(before))
	for i := range before {
		places[string(stored(&before[i]))] = i
	}
	kept := make([]bool, len(before))
	for i := range after {
		if place, ok := places[string(stored(&after[i]))]; ok && e.err == nil {
			kept[place] = true
		} else {
			come = append(come, after[i])
		}
	}
	for i, p := range before {
		if !kept[i] {
			gone = append(gone, p)
		}
	}
	return gone, come
}

// AppendTo adds the draft to a log, unless it says nothing.
func (d *Draft) AppendTo(w store.Writer, name string, commit uint64, now time.Time) error {
	parts, schema := d.parts, d.Schema
	if len(parts) == 0 {
		if schema == "" {
			return nil
		}
		parts = [][]byte{nil}
	}
	s, err := StateOf(w, name)
	if err != nil {
		return err
	}
	s.lastTime = max(s.lastTime, now.UnixMilli()) // a clock may be set back
	for i, part := range parts {
		var e encoder
		if e.put(int64(commit), s.lastTime, d.User, schema, i < len(parts)-1); e.err != nil {
			return e.err
		}
		s.Last, schema = s.Last+1, ""
		const roomForChecksum = 4
		store.PutSealed(w, entryKey(name, s.Last), append(slices.Grow(e.bytes, len(part)+roomForChecksum), part...))
	}
	return s.write(w)
}
