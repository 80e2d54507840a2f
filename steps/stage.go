package steps

import (
	"errors"
	"slices"

	"github.com/trellis/trellis/internal/pgraph"
)

// errEnough is how a stage says that it wants no more input. It is never
// wrapped, and never leaves the package.
var errEnough = errors.New("enough traversers")

func isEnough(err error) bool { return err == errEnough } //nolint:errorlint // never wrapped, and this is a hot path

// failure returns err, unless that only says that a stage has had enough.
func failure(err error) error {
	if isEnough(err) {
		return nil
	}
	return err
}

// stage is a step at work.
type stage interface {
	push(t *traverser) error
}

// flusher is a stage that must hear of the end of its input. That comes once in
// a traversal, once in each run of a local child, and once in each turn of a
// repeat. Afterwards it must be ready for more input.
type flusher interface {
	flush() error
}

// resetter is a stage with a memory that outlasts a flush, as dedup has from
// one turn of a repeat to the next. Reset comes between runs of a local child.
type resetter interface {
	reset()
}

// stageFunc is a stage with no state but what it closes over.
type stageFunc func(t *traverser) error

func (f stageFunc) push(t *traverser) error { return f(t) }

// output is how a stage sends new items on: one call of from, and then a call
// of value, vertex or edge for each result.
type output struct {
	run  *run
	next stage
	t    traverser
}

// from makes what is sent next a successor of t, with its bulk and sack.
func (o *output) from(t *traverser) {
	o.t.history, o.t.bulk, o.t.sack, o.t.loop = t.history, t.bulk, t.sack, t.loop
	if t.form != holdsNothing && (o.run.keepsPaths || len(t.labels) > 0) {
		o.t.history = &pathNode{item: t.item, labels: t.labels, before: t.history}
	}
}

// fresh makes what is sent next a new traverser, as a reducer's result is.
func (o *output) fresh() error {
	sack, err := o.run.newSack()
	o.t.history, o.t.bulk, o.t.sack, o.t.loop = nil, 1, sack, o.run.loop
	return err
}

func (o *output) value(v any) error {
	o.t.set(v)
	return o.send()
}

func (o *output) item(it *item) error {
	o.t.item = *it
	return o.send()
}

func (o *output) vertex(graph pgraph.Graph, num pgraph.Num) error {
	o.t.setVertex(graph, num)
	return o.send()
}

func (o *output) edge(graph pgraph.Graph, link pgraph.Link) error {
	o.t.setEdge(graph, link)
	return o.send()
}

func (o *output) send() error {
	if err := o.run.tick(); err != nil {
		return err
	}
	if o.run.splitSack != nil {
		return o.sendWithOwnSack()
	}
	return o.next.push(&o.t)
}

func (o *output) sendWithOwnSack() error {
	shared := o.t.sack
	own, err := o.run.splitSack(shared)
	if err != nil {
		return err
	}
	o.t.sack = own
	err = o.next.push(&o.t)
	o.t.sack = shared
	return err
}

func (c *compiler) output(next stage) *output { return &output{run: c.run, next: next} }

// filter returns a stage that sends on the traversers that pass a test.
func filter(next stage, test func(t *traverser) (bool, error)) stage {
	return stageFunc(func(t *traverser) error {
		if ok, err := test(t); !ok || err != nil {
			return err
		}
		return next.push(t)
	})
}

// mapper returns a stage that sends on one value for each traverser, or none
// where ok is false.
func (c *compiler) mapper(next stage, f func(t *traverser) (v any, ok bool, err error)) stage {
	out := c.output(next)
	return stageFunc(func(t *traverser) error {
		v, ok, err := f(t)
		if !ok || err != nil {
			return err
		}
		out.from(t)
		return out.value(v)
	})
}

// flatMapper returns a stage that sends on whatever f gives to its output.
func (c *compiler) flatMapper(next stage, f func(t *traverser, out *output) error) stage {
	out := c.output(next)
	return stageFunc(func(t *traverser) error {
		out.from(t)
		return f(t, out)
	})
}

// labeller puts step labels on each traverser's item.
type labeller struct {
	labels []string
	next   stage
	t      traverser
}

func (l *labeller) push(t *traverser) error {
	l.t = *t
	l.t.labels = withLabels(t.labels, l.labels)
	return l.next.push(&l.t)
}

// withLabels returns the union of two lists, and changes neither.
func withLabels(labels, more []string) []string {
	if len(labels) == 0 {
		return more
	}
	for _, label := range more {
		if !slices.Contains(labels, label) {
			labels = append(slices.Clip(labels), label)
		}
	}
	return labels
}
