package graphio

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/graphio/internal/record"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/values/codec"
	"github.com/trellis/trellis/traversal"
)

// waiting holds the elements that wait for a stage.
type waiting [unnamedVertices + 1]shelf

// shelf holds elements in their stored form, which takes a tenth of the memory
// and gives the collector nothing to trace: all edges of a GraphSON file wait.
type shelf struct {
	chunks  [][]byte
	entries []shelved
	sorts   bool
	names   []string
	numbers map[string]int
}

type shelved struct {
	// id is the element's, if that is an integer and decides its order.
	id            int64
	chunk, offset uint32
	order         shelfOrder
}

// shelfOrder is the first key by which a shelf is sorted.
type shelfOrder uint8

const (
	byArrival shelfOrder = iota
	byInteger
	byText
	asMirror // after every edge that it might repeat
)

const shelfChunk = 1 << 20

func (s *shelf) isEmpty() bool { return len(s.entries) == 0 }

func (l *loader) hold(until stage, job int, e *record.Element) error {
	if err := l.waiting[until].put(job, e); err != nil {
		return l.refuseElement(l.jobs[job], e, err)
	}
	return nil
}

// release applies the elements that wait for a stage or an earlier one.
func (l *loader) release(upTo stage) error {
	var e record.Element
	for at := namedEdges; at <= upTo; at++ {
		s := l.waiting[at]
		l.waiting[at] = shelf{}
		s.sort()
		for i, entry := range s.entries {
			job, err := s.get(entry, &e)
			switch {
			case err != nil:
			case e.Kind == pgraph.VertexKind:
				err = l.addVertex(l.jobs[job], &e)
			default:
				err = l.addEdge(job, &e)
			}
			if err == nil && i%batchSize == 0 {
				err = l.tick()
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *shelf) sort() {
	if !s.sorts {
		return
	}
	slices.SortFunc(s.entries, func(a, b shelved) int {
		if a.order != b.order || a.id != b.id {
			return cmp.Or(cmp.Compare(a.order, b.order), cmp.Compare(a.id, b.id))
		}
		if a.order == byText {
			x, _ := codec.Text(s.chunks[a.chunk][a.offset:])
			y, _ := codec.Text(s.chunks[b.chunk][b.offset:])
			if c := slices.Compare(x, y); c != 0 {
				return c
			}
		}
		return cmp.Or(cmp.Compare(a.chunk, b.chunk), cmp.Compare(a.offset, b.offset))
	})
}

func entryFor(e *record.Element) shelved {
	switch {
	case e.Traits&record.Mirror != 0:
		return shelved{order: asMirror}
	case e.Traits&record.Unordered == 0:
		return shelved{order: byArrival}
	}
	id := e.ID
	if text, ok := id.(string); ok {
		id = record.IDOfText(text, false)
	}
	if n, ok := value.Int(id); ok {
		return shelved{order: byInteger, id: n}
	}
	return shelved{order: byText}
}

func (s *shelf) put(job int, e *record.Element) error {
	last := len(s.chunks) - 1
	if last < 0 || len(s.chunks[last]) >= shelfChunk {
		s.chunks, last = append(s.chunks, nil), last+1
	}
	entry := entryFor(e)
	entry.chunk, entry.offset = uint32(last), uint32(len(s.chunks[last]))
	p := packer{shelf: s, b: s.chunks[last]}
	p.values(e.ID, e.From, e.To)
	p.numbers(job, int(e.Kind), int(e.Traits), p.name(e.Label), e.Line, e.Column, e.FromColumn, e.ToColumn, len(e.Properties))
	for i := range e.Properties {
		property := &e.Properties[i]
		p.values(property.Value)
		p.numbers(p.name(property.Key), property.Line-e.Line, property.Column)
		if e.Kind == pgraph.VertexKind { // one without an id, so from a format without meta-properties
			p.numbers(p.name(string(property.Cardinality)))
		}
	}
	if p.err == nil {
		s.chunks[last], s.entries = p.b, append(s.entries, entry)
		s.sorts = s.sorts || entry.order != byArrival
	}
	return p.err
}

func (s *shelf) get(entry shelved, e *record.Element) (job int, err error) {
	p := packer{shelf: s, b: s.chunks[entry.chunk][entry.offset:]}
	e.ID, e.From, e.To = p.value(), p.value(), p.value()
	job, e.Kind, e.Traits, e.Label = p.number(), pgraph.Kind(p.number()), record.Traits(p.number()), s.names[p.number()]
	e.Line, e.Column, e.FromColumn, e.ToColumn = p.number(), p.number(), p.number(), p.number()
	e.Properties = e.Properties[:0]
	for range p.number() {
		property := record.Property{Value: p.value(), Key: s.names[p.number()]}
		property.Line, property.Column = e.Line+p.number(), p.number()
		if e.Kind == pgraph.VertexKind {
			property.Cardinality = traversal.Cardinality(s.names[p.number()])
		}
		e.Properties = append(e.Properties, property)
	}
	return job, p.err
}

// packer appends to b, or reads from it.
type packer struct {
	shelf *shelf
	b     []byte
	err   error
}

func (p *packer) name(name string) int {
	s := p.shelf
	number, known := s.numbers[name]
	if !known {
		if s.numbers == nil {
			s.numbers = map[string]int{}
		}
		number = len(s.names)
		s.numbers[name], s.names = number, append(s.names, name)
	}
	return number
}

func (p *packer) numbers(numbers ...int) {
	for _, n := range numbers {
		p.b = binary.AppendVarint(p.b, int64(n))
	}
}

func (p *packer) values(values ...any) {
	for _, v := range values {
		if p.err == nil {
			p.b, p.err = codec.Append(p.b, v)
		}
	}
}

func (p *packer) number() int {
	n, size := binary.Varint(p.b)
	p.b = p.b[max(size, 0):]
	return int(n)
}

func (p *packer) value() (v any) {
	if p.err == nil {
		v, p.b, p.err = codec.Decode(p.b)
	}
	return v
}
