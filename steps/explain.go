package steps

import (
	"context"
	"fmt"
	"strings"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/plans"
)

func init() {
	define(plans.ExplainStep, definition{build: func(*compiler, *plans.Step, stage) (stage, error) {
		return nil, fault.New(fault.Argument, "explain() must be the last step of a traversal")
	}})
}

// Explain returns the text that explain() gives: the plan's Rewrites, and then
// how each step that reads elements would find them in a graph. It is not API.
func Explain(p *plans.Plan, graph pgraph.Graph) string {
	var reads []plans.Rewrite
	p.Root.Any(func(s *plans.Step) bool {
		if access := describeAccess(s, graph); access != "" {
			reads = append(reads, plans.Rewrite{Rule: access, Text: s.Head()})
		}
		return false
	})
	var text strings.Builder
	writeTable(&text, "Plan", p.Rewrites)
	writeTable(&text, "Reads", reads)
	return strings.TrimSuffix(text.String(), "\n")
}

func writeTable(text *strings.Builder, title string, rows []plans.Rewrite) {
	if len(rows) == 0 {
		return
	}
	width := 0
	for _, row := range rows {
		width = max(width, len(row.Rule))
	}
	text.WriteString(title + "\n")
	for _, row := range rows {
		fmt.Fprintf(text, "  %-*s  %s\n", width, row.Rule, row.Text)
	}
}

// describeAccess says how a step finds elements, or nothing if it finds none.
func describeAccess(s *plans.Step, graph pgraph.Graph) string {
	_, isMove := moves[s.Name]
	switch {
	case !isMove && s.Name != "V" && s.Name != "E":
		return ""
	case !isMove && len(s.Args) > 0:
		return "look-up by id"
	}
	r, err := readingOf(context.Background(), s)
	switch {
	case err != nil:
		return err.Error()
	case r.filtered() || !isMove && !s.Settled().Counted:
		return r.describe(graph)
	case !isMove:
		return "stored count"
	case s.Settled().Counted:
		return "degree"
	}
	return "adjacency"
}

func (r *reading) describe(graph pgraph.Graph) string {
	query, wanted := r.query(graph)
	access := graph.Access(r.kind, r.direction, query)
	var ways []string
	for _, index := range access.Indexes {
		ways = append(ways, "index "+index)
	}
	switch {
	case !access.Scans && len(ways) > 0:
	case r.direction != 0:
		ways = append(ways, "scan of the vertex's edges")
	case query.Labels != nil:
		ways = append(ways, "scan by label")
	default:
		ways = append(ways, "full scan")
	}
	if wanted > 0 {
		return strings.Join(ways, " and ") + ", in order"
	}
	return strings.Join(ways, " and ")
}
