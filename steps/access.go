package steps

import (
	"context"
	"slices"

	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/plans"
)

// Takes reports whether a step that reads elements can make a has step part of
// its query. A query has one set of labels, and any number of keys.
func (s inspector) Takes(has *plans.Step) bool {
	checks, ok := checksOf(has)
	if !ok {
		return false
	}
	for _, check := range checks {
		if check.token == "" {
			continue
		}
		if _, ok := check.labels(); !ok || namesLabels(s.Step) {
			return false
		}
	}
	return true
}

func namesLabels(s *plans.Step) bool {
	return len(s.Args) > 0 || slices.ContainsFunc(s.Settled().Filters, func(has *plans.Step) bool {
		checks, _ := checksOf(has)
		return slices.ContainsFunc(checks, func(c check) bool { return c.token != "" })
	})
}

// reading is how a step asks the graph for elements.
type reading struct {
	kind      pgraph.Kind
	direction pgraph.Direction // 0 for V() and E()
	plain     *pgraph.Query
	// ordered, if set, is the same query in the order of a key, of whose results
	// only the first are wanted.
	ordered *pgraph.Query
	first   int64

	// chosen is the query that suits graph.
	graph  pgraph.Graph
	chosen *pgraph.Query
}

// readingOf describes a move, or a V() or E() without ids.
func readingOf(ctx context.Context, s *plans.Step) (*reading, error) {
	access := s.Settled()
	r := &reading{kind: pgraph.EdgeKind, plain: &pgraph.Query{NoIndex: access.NoIndex}}
	if move, ok := moves[s.Name]; ok {
		r.direction, r.plain.Labels = move.direction, namesOf(s.Args)
	} else if s.Name == "V" {
		r.kind = pgraph.VertexKind
	}
	for _, has := range access.Filters {
		checks, _ := checksOf(has)
		for _, check := range checks {
			if labels, ok := check.labels(); ok {
				r.plain.Labels = labels
				continue
			}
			condition, err := check.condition(ctx)
			if err != nil {
				return nil, err
			}
			r.plain.Where = append(r.plain.Where, condition)
		}
	}
	if access.OrderBy != "" {
		r.askForOrder(access)
	}
	return r, nil
}

func (r *reading) askForOrder(access plans.Access) {
	ordered := *r.plain
	ordered.OrderBy, ordered.Descending = access.OrderBy, access.Descending
	if !slices.ContainsFunc(ordered.Where, func(c *pgraph.Condition) bool { return c.Key == access.OrderBy }) {
		ordered.Where = append(slices.Clip(ordered.Where), &pgraph.Condition{Key: access.OrderBy})
	}
	r.ordered, r.first = &ordered, access.First
}

// query returns what to ask of a graph, and how many results are enough, or -1.
func (r *reading) query(graph pgraph.Graph) (*pgraph.Query, int64) {
	if r.ordered == nil {
		return r.plain, -1
	}
	if graph != r.graph {
		r.graph, r.chosen = graph, r.plain
		if graph.Access(r.kind, r.direction, r.ordered).Ordered {
			r.chosen = r.ordered
		}
	}
	if r.chosen == r.plain {
		return r.plain, -1
	}
	return r.ordered, r.first
}

// filtered reports whether more than the labels decides which elements are read.
func (r *reading) filtered() bool { return len(r.plain.Where) > 0 || r.ordered != nil }
