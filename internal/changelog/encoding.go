package changelog

import (
	"time"

	"github.com/trellis/trellis/datagraph"
	"github.com/trellis/trellis/internal/codec"
	"github.com/trellis/trellis/internal/pgraph"
)

// A record is a flat row of values in the codec's form, so that a logged value
// may nest as deeply as a stored one:
//
//	entry      = commit time user schema more change*
//	change     = effect kind id label [outID outLabel inID inLabel] properties properties
//	properties = count (key value [id properties])*

// encoder keeps its first failure.
type encoder struct {
	bytes []byte
	err   error
}

func (e *encoder) put(values ...any) {
	for _, v := range values {
		if e.err == nil {
			e.bytes, e.err = codec.Append(e.bytes, v)
		}
	}
}

func (e *encoder) putChange(c *Change) {
	e.put(int32(c.Effect), int32(c.Kind), c.ID, c.Label)
	if c.Kind == pgraph.EdgeKind {
		e.put(c.Out.ID, c.Out.Label, c.In.ID, c.In.Label)
	}
	e.putProperties(c.Old, c.Kind == pgraph.VertexKind)
	e.putProperties(c.New, c.Kind == pgraph.VertexKind)
}

func (e *encoder) putProperties(props []Property, ofVertex bool) {
	e.put(int64(len(props)))
	for i := range props {
		e.putProperty(&props[i], ofVertex)
	}
}

func (e *encoder) putProperty(p *Property, ofVertex bool) {
	if e.put(p.Key, p.Value); ofVertex {
		e.put(p.ID)
		e.putProperties(p.Meta, false)
	}
}

// decoder gives zero values once it has met damage.
type decoder struct {
	rest    []byte
	damaged bool
}

func newDecoder(key, sealed []byte) *decoder {
	payload, err := datagraph.Unseal(key, sealed)
	return &decoder{payload, err != nil}
}

func (d *decoder) value() (v any) {
	if !d.damaged {
		var err error
		v, d.rest, err = codec.Decode(d.rest)
		d.damaged = err != nil
	}
	return v
}

func next[T any](d *decoder) T {
	v, ok := d.value().(T)
	d.damaged = d.damaged || !ok
	return v
}

func decodeEntry(key, sealed []byte) (_ Entry, ok bool) {
	d := newDecoder(key, sealed)
	entry := Entry{
		Commit: next[int64](d), Time: time.UnixMilli(next[int64](d)).UTC(),
		User: next[string](d), Schema: next[string](d), More: next[bool](d),
	}
	for len(d.rest) > 0 && !d.damaged {
		entry.Changes = append(entry.Changes, d.change())
	}
	return entry, !d.damaged
}

func (d *decoder) change() Change {
	c := Change{Effect: pgraph.Change(next[int32](d)), Kind: pgraph.Kind(next[int32](d)), ID: d.value(), Label: next[string](d)}
	d.damaged = d.damaged || effectNames[c.Effect] == "" || c.Kind > pgraph.EdgeKind
	if c.Kind == pgraph.EdgeKind {
		c.Out, c.In = End{d.value(), next[string](d)}, End{d.value(), next[string](d)}
	}
	c.Old = d.properties(c.Kind == pgraph.VertexKind)
	c.New = d.properties(c.Kind == pgraph.VertexKind)
	return c
}

func (d *decoder) properties(ofVertex bool) (props []Property) {
	for left := next[int64](d); left > 0 && !d.damaged; left-- {
		p := Property{Key: next[string](d), Value: d.value()}
		if ofVertex {
			p.ID = d.value()
			p.Meta = d.properties(false)
		}
		props = append(props, p)
	}
	return props
}
