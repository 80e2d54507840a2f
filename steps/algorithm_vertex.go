package steps

import (
	"math"
	"slices"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/internal/values/valuebase"
	"github.com/trellis/trellis/traversal"
)

func init() {
	defineAlgorithm("pageRank", &algorithm{
		edges: traversal.PageRankEdges, times: traversal.PageRankTimes, propertyName: traversal.PageRankPropertyName,
		defaultEdges: "outE", defaultKey: "gremlin.pageRankVertexProgram.pageRank", defaultTimes: 20, compute: pageRanks,
	})
	defineAlgorithm("peerPressure", &algorithm{
		edges: traversal.PeerPressureEdges, times: traversal.PeerPressureTimes, propertyName: traversal.PeerPressurePropertyName,
		defaultEdges: "outE", defaultKey: "gremlin.peerPressureVertexProgram.cluster", defaultTimes: 30, compute: clusters,
	})
	defineAlgorithm("connectedComponent", &algorithm{
		edges: traversal.ConnectedComponentEdges, propertyName: traversal.ConnectedComponentPropertyName,
		defaultEdges: "bothE", defaultKey: traversal.ConnectedComponentKey, compute: components,
	})
}

// pageRanks iterates until the ranks together move by less than a tolerance.
// Rank that is damped, or that has no edge to leave by, is shared among all.
func pageRanks(n *network, s *plans.Step, times int64) ([]any, error) {
	const tolerance = 1e-5
	damping, _ := value.ToFloat64(argOr(s.Args, 0, 0.85))
	if !(damping >= 0 && damping <= 1) {
		return nil, fault.New(fault.Argument, "the damping factor of pageRank() is from 0 to 1, not %v", damping)
	}
	count := len(n.vertices)
	ranks, next, total := n.weights, make([]float64, count), 0.0
	for _, weight := range n.weights {
		total += weight
	}
	if ranks == nil {
		ranks, total = slices.Repeat([]float64{1 / float64(count)}, count), 1
	}
	for range times {
		sent, err := n.spread(ranks, next, damping)
		if err != nil {
			return nil, err
		}
		// Taken from the total, so that rounding does not make that drift.
		shared, moved := max(0, total-sent), 0.0
		for place := range next {
			next[place] += shared / float64(count)
			moved += math.Abs(next[place] - ranks[place])
		}
		if ranks, next = next, ranks; moved < tolerance {
			break
		}
		if err := n.run.check(); err != nil {
			return nil, err
		}
	}
	values := make([]any, count)
	for place, rank := range ranks {
		values[place] = rank
	}
	return values, nil
}

// spread sends each rank along its edges into next, and returns how much that was.
// The conversion forbids fused multiplication, so every machine gives the same ranks.
func (n *network) spread(ranks, next []float64, damping float64) (sent float64, err error) {
	clear(next)
	for place, rank := range ranks {
		if err := n.run.tick(); err != nil {
			return 0, err
		}
		passed, targets := float64(damping*rank), n.from(place)
		if len(targets) > 0 {
			sent += passed
		}
		for _, target := range targets {
			next[target] += passed / float64(len(targets))
		}
	}
	return sent, nil
}

// components gives each vertex the least id, as text, among those that reach it.
func components(n *network, _ *plans.Step, _ int64) ([]any, error) {
	texts := n.idTexts()
	order := make([]int, len(texts))
	for place := range order {
		order[place] = place
	}
	slices.SortFunc(order, func(a, b int) int { return valuebase.CompareStrings(texts[a], texts[b]) })
	names := make([]any, len(texts))
	var pending []int
	for _, root := range order {
		if names[root] != nil {
			continue
		}
		names[root], pending = texts[root], append(pending, root)
		for len(pending) > 0 {
			if err := n.run.tick(); err != nil {
				return nil, err
			}
			place := pending[len(pending)-1]
			pending = pending[:len(pending)-1]
			for _, target := range n.from(place) {
				if names[target] == nil {
					names[target], pending = names[root], append(pending, int(target))
				}
			}
		}
	}
	return names, nil
}

// election is the state of peerPressure. A cluster is named by a vertex's place.
type election struct {
	// voters lists who votes at each vertex: itself, and those with an edge to it.
	voters    [][]int32
	strengths []float64
	texts     []string
	tally     []float64
}

// clusters lets each vertex join the cluster with the most votes, in rounds,
// until none moves.
func clusters(n *network, _ *plans.Step, times int64) ([]any, error) {
	count := len(n.vertices)
	if err := n.account.charge(int64(len(n.targets)) * networkEdgeSize); err != nil {
		return nil, err
	}
	e := election{voters: make([][]int32, count), strengths: n.weights, texts: n.idTexts(), tally: make([]float64, count)}
	if e.strengths == nil {
		e.strengths = slices.Repeat([]float64{1}, count)
	}
	current, next := make([]int32, count), make([]int32, count)
	for place := range current {
		current[place], e.voters[place] = int32(place), append(e.voters[place], int32(place))
		for _, target := range n.from(place) {
			e.voters[target] = append(e.voters[target], int32(place))
		}
	}
	for range times {
		for place := range next {
			if err := n.run.tick(); err != nil {
				return nil, err
			}
			next[place] = e.winner(place, current)
		}
		if current, next = next, current; slices.Equal(current, next) {
			break
		}
	}
	ids := make([]any, count)
	for place, cluster := range current {
		ids[place] = n.id(int(cluster))
	}
	return ids, nil
}

// winner gives a tie to the least id as text, and with no votes the vertex itself.
func (e *election) winner(place int, clusters []int32) int32 {
	for _, voter := range e.voters[place] {
		e.tally[clusters[voter]] += e.strengths[voter]
	}
	best, most := int32(place), 0.0
	for _, voter := range e.voters[place] {
		cluster := clusters[voter]
		votes := e.tally[cluster]
		e.tally[cluster] = 0
		if votes > most || votes == most && votes > 0 && valuebase.CompareStrings(e.texts[cluster], e.texts[best]) < 0 {
			best, most = cluster, votes
		}
	}
	return best
}
