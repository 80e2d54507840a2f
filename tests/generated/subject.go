package generated

import (
	"context"
	"fmt"
	"time"

	"github.com/trellis/trellis"
	"github.com/trellis/trellis/datagraph/value"
)

// patience only keeps a traversal that never ends from hanging the run.
const patience = time.Minute

// Subject is a graph in Trellis, with the generator for it.
type Subject struct {
	Generator
	*trellis.Graph
}

// NewSubject copies a graph into memory.
func NewSubject(graph *value.Graph) (*Subject, error) {
	g, err := trellis.Open("", &trellis.Options{Memory: true})
	if err != nil {
		return nil, err
	}
	for _, statement := range statements(graph) {
		if _, err := g.Eval(context.Background(), statement, nil); err != nil {
			g.Close()
			return nil, fmt.Errorf("%s: %w", statement, err)
		}
	}
	return &Subject{NewGenerator(graph), g}, nil
}

// Answer runs a traversal, with calls added to its source.
func (s *Subject) Answer(t Traversal, configuration string) Answer {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	return t.Answer(s.Eval(ctx, t.Text(configuration), nil))
}
