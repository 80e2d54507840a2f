package steps

import (
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/internal/values/valueop"
)

func init() {
	source := definition{build: buildSource, traits: plans.Starts, mods: []string{"with"}, assemble: assembleSource}
	define("V", source)
	define("E", source)
	define("inject", definition{build: buildInject, traits: plans.Starts | plans.Remembers})
}

// assembleSource spreads lists of ids, so that a source without arguments is
// one that reads all elements.
func assembleSource(chain *plans.Chain, s *plans.Step) error {
	s.Args = spreadIDs(s.Args)
	chain.Steps = append(chain.Steps, s)
	return nil
}

func spreadIDs(args []any) []any {
	var ids []any
	for _, arg := range args {
		switch arg := arg.(type) {
		case []any:
			ids = append(ids, arg...)
		case *value.Set:
			ids = append(ids, arg.Items()...)
		case *value.BulkSet:
			ids = append(ids, arg.Distinct()...)
		default:
			ids = append(ids, arg)
		}
	}
	return ids
}

// source is V() or E() without ids.
type source struct {
	*reading
	graph pgraph.Graph
	out   *output
	visit func(pgraph.Num) error
	quota quota
}

func buildSource(c *compiler, s *plans.Step, next stage) (stage, error) {
	if len(s.Args) > 0 {
		return buildLookUp(c, s, next), nil
	}
	r, err := readingOf(c.run.ctx, s)
	if err != nil {
		return nil, err
	}
	graph := c.run.env.Graph
	if s.Settled().Counted && !r.filtered() {
		return weigher(next, func(*traverser) (int64, error) { return graph.Count(r.kind, r.plain.Labels), nil }), nil
	}
	src := &source{reading: r, graph: graph, out: c.output(next)}
	src.visit = src.send
	if s.Settled().Counted {
		src.visit = src.sendUnread
	}
	return src, nil
}

func (s *source) push(t *traverser) error {
	s.out.from(t)
	query, wanted := s.query(s.graph)
	s.quota = quota(wanted)
	err := s.graph.Select(s.kind, query, s.visit)
	return s.quota.outcome(err)
}

func (s *source) send(num pgraph.Num) error {
	return s.quota.spend(s.out.element(s.graph, s.kind, num))
}

// sendUnread saves reading the ends of an edge that is only counted.
func (s *source) sendUnread(pgraph.Num) error { return s.out.value(nil) }

func (o *output) element(graph pgraph.Graph, kind pgraph.Kind, num pgraph.Num) error {
	if kind == pgraph.VertexKind {
		return o.vertex(graph, num)
	}
	return o.edge(graph, graph.Link(num))
}

// quota is how many more elements a read should visit. A negative one is endless.
type quota int64

// spend counts an element, whose sending gave err.
func (q *quota) spend(err error) error {
	if err != nil {
		return err
	}
	if *q--; *q == 0 {
		return errEnough
	}
	return nil
}

// outcome keeps to itself the errEnough that came from the quota.
func (q quota) outcome(err error) error {
	if q == 0 {
		return failure(err)
	}
	return err
}

func buildLookUp(c *compiler, s *plans.Step, next stage) stage {
	graph, kind := c.run.env.Graph, pgraph.VertexKind
	if s.Name == "E" {
		kind = pgraph.EdgeKind
	}
	return c.flatMapper(next, func(_ *traverser, out *output) error {
		for _, id := range s.Args {
			if err := c.run.tick(); err != nil {
				return err
			}
			if own, ok := valueop.ElementID(id); ok {
				id = own
			}
			if num, ok := graph.Find(kind, id); ok {
				if err := out.element(graph, kind, num); err != nil {
					return err
				}
			}
		}
		return nil
	})
}

// weigher returns a stage that multiplies each traverser's bulk by a number, in
// place of a step whose results are only counted.
func weigher(next stage, weight func(t *traverser) (int64, error)) stage {
	var weighed traverser
	return stageFunc(func(t *traverser) error {
		n, err := weight(t)
		if n == 0 || err != nil {
			return err
		}
		weighed.form, weighed.bulk = holdsValue, multiplyBulks(t.bulk, n)
		return next.push(&weighed)
	})
}

// inject adds its values to the stream once in a run. They come first, except
// that a child traversal's own start precedes them, as in TinkerPop.
type inject struct {
	values  []any
	out     *output
	leading bool
}

func buildInject(c *compiler, s *plans.Step, next stage) (stage, error) {
	return &inject{values: s.Args, out: c.output(next), leading: c.leading}, nil
}

func (s *inject) push(t *traverser) error {
	if !s.leading {
		if err := s.flush(); err != nil {
			return err
		}
	}
	if t.form != holdsNothing {
		if err := s.out.next.push(t); err != nil {
			return err
		}
	}
	return s.flush()
}

func (s *inject) flush() error {
	values := s.values
	s.values = nil
	for _, v := range values {
		if err := s.out.fresh(); err != nil {
			return err
		}
		it := itemOf(v)
		if err := s.out.item(s.out.run.attached(&it)); err != nil {
			return err
		}
	}
	return nil
}
