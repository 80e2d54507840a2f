package steps

import (
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/plans"
)

func init() {
	define("dedup", definition{build: buildDedup, mods: []string{"by"}, traitsOf: func(s *plans.Step) plans.Trait {
		switch local, labels := scoped(s.Args); {
		case local:
			return 0
		case len(labels) > 0:
			return plans.Filters | plans.Remembers | plans.ReadsLabels
		}
		return plans.Filters | plans.Remembers
	}})
}

// seenElementSize is what dedup() is charged for a vertex or an edge.
const seenElementSize = 16

// dedup lets the first traverser with each key through, at a bulk of one.
type dedup struct {
	run  *run
	next stage
	// key is nil where the traverser's own item is the key.
	key func(t *traverser) (*item, error)

	// The elements of the first graph to come are kept by number.
	graph           pgraph.Graph
	vertices, edges pgraph.NumSet
	others          value.Set
	account         account
	single          traverser
}

func buildDedup(c *compiler, s *plans.Step, next stage) (stage, error) {
	local, labels := scoped(s.Args)
	if local {
		return buildLocalDedup(c, s, next)
	}
	b, err := c.onlyBy(s, "Dedup")
	if err != nil {
		return nil, err
	}
	d := &dedup{run: c.run, next: next, account: c.account()}
	switch {
	case len(labels) > 0:
		d.key = c.labelledKey(stringsOf(labels), b)
	case s.Mod("by") != nil:
		d.key = b.of
	default:
		return plainDedup{d}, nil
	}
	return d, nil
}

// labelledKey makes a key of the list of what some names stand for.
func (c *compiler) labelledKey(names []string, b *by) func(*traverser) (*item, error) {
	variables := make([]*variable, len(names))
	for i, name := range names {
		variables[i] = c.variable(name)
	}
	var key item
	return func(t *traverser) (*item, error) {
		parts := make([]any, len(variables))
		for i, v := range variables {
			part, err := v.require(t, "dedup")
			if err == nil {
				part, err = b.ofItem(t, part)
			}
			if part == nil || err != nil {
				return nil, err
			}
			parts[i] = part.get()
		}
		key.set(parts)
		return &key, nil
	}
}

func (d *dedup) push(t *traverser) error {
	key := &t.item
	if d.key != nil {
		var err error
		if key, err = d.key(t); key == nil {
			return err
		}
	}
	size, isNew := d.see(d.run.attached(key))
	if !isNew {
		return nil
	}
	return d.send(t, size)
}

func (d *dedup) see(key *item) (size int64, isNew bool) {
	if key.form != holdsValue && d.graph == nil {
		d.graph = key.graph
	}
	switch {
	case key.form == holdsValue || key.graph != d.graph:
		if !d.others.Add(key.get()) {
			return 0, false
		}
		return indexEntrySize + key.size(), true
	case key.form == holdsVertex:
		return seenElementSize, d.vertices.Add(key.num)
	}
	return seenElementSize, d.edges.Add(key.num)
}

func (d *dedup) send(t *traverser, size int64) error {
	if err := d.account.charge(size); err != nil {
		return err
	}
	if t.bulk != 1 {
		d.single = *t
		d.single.bulk = 1
		t = &d.single
	}
	return d.next.push(t)
}

func (d *dedup) reset() {
	d.vertices.Clear()
	d.edges.Clear()
	d.others = value.Set{}
	d.account.release()
}

// plainDedup is a dedup without a key, which can therefore take batches.
type plainDedup struct{ *dedup }

func (d plainDedup) pushVertices(t *traverser, vertices []pgraph.Num) error {
	if t.graph != d.graph {
		return pushEach(d, t, vertices)
	}
	for _, num := range vertices {
		if d.vertices.Add(num) {
			t.num = num
			if err := d.send(t, seenElementSize); err != nil {
				return err
			}
		}
	}
	return nil
}

// pushEach is pushVertices for a batch that has no short cut.
func pushEach(s stage, t *traverser, vertices []pgraph.Num) error {
	for _, num := range vertices {
		t.num = num
		if err := s.push(t); err != nil {
			return err
		}
	}
	return nil
}
