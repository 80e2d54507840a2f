package changelog

import (
	"time"

	"github.com/trellis/trellis/datagraph"
	"github.com/trellis/trellis/internal/store"
	"github.com/trellis/trellis/internal/values/codec"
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

func (e *encoder) putChange(c *datagraph.LogChange) {
	e.put(int32(c.Effect), int32(c.Kind), c.ID, c.Label)
	if c.Kind == datagraph.EdgeKind {
		e.put(c.Out.ID, c.Out.Label, c.In.ID, c.In.Label)
	}
	e.putProperties(c.Old, c.Kind == datagraph.VertexKind)
	e.putProperties(c.New, c.Kind == datagraph.VertexKind)
}

func (e *encoder) putProperties(props []datagraph.LogProperty, ofVertex bool) {
	e.put(int64(len(props)))
	for i := range props {
		e.putProperty(&props[i], ofVertex)
	}
}

func (e *encoder) putProperty(p *datagraph.LogProperty, ofVertex bool) {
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
	payload, err := store.Unseal(key, sealed)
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

func decodeEntry(key, sealed []byte) (_ datagraph.LogEntry, ok bool) {
	d := newDecoder(key, sealed)
	entry := datagraph.LogEntry{
		Commit: next[int64](d), Time: time.UnixMilli(next[int64](d)).UTC(),
		User: next[string](d), Schema: next[string](d), More: next[bool](d),
	}
	for len(d.rest) > 0 && !d.damaged {
		entry.Changes = append(entry.Changes, d.change())
	}
	return entry, !d.damaged
}

func (d *decoder) change() datagraph.LogChange {
	c := datagraph.LogChange{Effect: datagraph.Effect(next[int32](d)), Kind: datagraph.ElementKind(next[int32](d)), ID: d.value(), Label: next[string](d)}
	d.damaged = d.damaged || (c.Effect < datagraph.Added || c.Effect > datagraph.Removed) || c.Kind > datagraph.EdgeKind
	if c.Kind == datagraph.EdgeKind {
		c.Out, c.In = datagraph.LogEnd{ID: d.value(), Label: next[string](d)}, datagraph.LogEnd{ID: d.value(), Label: next[string](d)}
	}
	c.Old = d.properties(c.Kind == datagraph.VertexKind)
	c.New = d.properties(c.Kind == datagraph.VertexKind)
	return c
}

func (d *decoder) properties(ofVertex bool) (props []datagraph.LogProperty) {
	for left := next[int64](d); left > 0 && !d.damaged; left-- {
		p := datagraph.LogProperty{Key: next[string](d), Value: d.value()}
		if ofVertex {
			p.ID = d.value()
			p.Meta = d.properties(false)
		}
		props = append(props, p)
	}
	return props
}
