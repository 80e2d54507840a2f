package generated

import (
	"context"
	"fmt"
	"time"

	"github.com/trellis/trellis"
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/serving"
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

// IsSmall reports whether a traversal buffers and gives little. Gremlin Server
// can spend minutes on one that does not, whatever its timeout.
func (s *Subject) IsSmall(t Traversal) bool {
	const memory, results = 256 << 10, 5000
	var count int64
	request := &serving.Request{Script: t.Text(""), Limits: serving.Limits{Memory: memory}}
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	_, err := trellis.Executor(s.DB(), serving.Pass{}).Execute(ctx, request, func(_ any, bulk int64) error {
		count += bulk
		return nil
	})
	return count <= results && !fault.Is(err, fault.LimitMemory)
}

// Answer runs a traversal, with calls added to its source.
func (s *Subject) Answer(t Traversal, configuration string) Answer {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	return t.Answer(s.Eval(ctx, t.Text(configuration), nil))
}
