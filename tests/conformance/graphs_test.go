package conformance

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime/debug"
	"testing"
	"time"

	"github.com/trellis/trellis"
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/engine"
	"github.com/trellis/trellis/internal/serving"
	"github.com/trellis/trellis/internal/testkit/outside"
)

var graphFiles = map[string]string{
	"modern":   "tinkerpop-modern.json",
	"classic":  "tinkerpop-classic.json",
	"crew":     "tinkerpop-crew.json",
	"sink":     "tinkerpop-sink.json",
	"grateful": "grateful-dead.json",
}

// library opens the graphs that scenarios name.
type library struct {
	folder string // of graphFiles
	ioDir  string
	shared map[string]*graph
}

func newLibrary(t *testing.T) *library {
	l := &library{folder: outside.Path(t, "tinkerpop/graphs"), ioDir: t.TempDir(), shared: map[string]*graph{}}
	if err := os.CopyFS(filepath.Join(l.ioDir, "data"), os.DirFS(l.folder)); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		for _, g := range l.shared {
			g.db.Close()
		}
	})
	return l
}

// borrow returns a graph that is loaded once, and cannot be written.
func (l *library) borrow(name string) (*graph, error) {
	if g := l.shared[name]; g != nil {
		return g, nil
	}
	g, err := l.open(name)
	if err != nil {
		return nil, err
	}
	g.role = engine.RoleRead
	l.shared[name] = g
	return g, nil
}

// open returns a graph of the caller's own, to be closed.
func (l *library) open(name string) (*graph, error) {
	opened, err := trellis.Open("", &trellis.Options{Memory: true, IODir: l.ioDir})
	if err != nil {
		return nil, err
	}
	if name != "empty" {
		if _, err := opened.LoadFiles(context.Background(), filepath.Join(l.folder, graphFiles[name])); err != nil {
			return nil, errors.Join(fmt.Errorf("loading the %s graph: %w", name, err), opened.Close())
		}
	}
	return &graph{db: opened.DB(), role: engine.RoleAdmin}, nil
}

type graph struct {
	db   *trellis.DB
	role engine.Role
	copy *value.Graph // what contents last read, if nothing can have changed it
}

// Each request is bounded, so that one scenario cannot take the others with it.
const (
	patience    = 20 * time.Second
	mostMemory  = 512 << 20
	mostResults = 1 << 20
)

// errBroken marks a failure that no scenario can mean by "an error".
var errBroken = errors.New("broken")

// run returns the results of a script, with bulks expanded.
func (g *graph) run(language, script string, bindings map[string]any) ([]any, error) {
	request := &serving.Request{
		Script: script, Language: language, Bindings: bindings,
		Role: g.role, Limits: serving.Limits{Memory: mostMemory},
	}
	return contained(patience, func(ctx context.Context) ([]any, error) {
		results := []any{}
		_, err := trellis.Executor(g.db, serving.Pass{}).Execute(ctx, request, func(result any, bulk int64) error {
			if bulk < 1 || bulk > mostResults-int64(len(results)) {
				return fmt.Errorf("%w: a bulk of %d after %d results", errBroken, bulk, len(results))
			}
			for range bulk {
				results = append(results, result)
			}
			return nil
		})
		return results, err
	})
}

// contained calls work, and turns a panic or a hang into errBroken.
func contained(limit time.Duration, work func(context.Context) ([]any, error)) ([]any, error) {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	var results []any
	done := make(chan error, 1)
	go func() {
		var err error
		defer func() {
			if cause := recover(); cause != nil {
				err = fmt.Errorf("%w: panic: %v\n%s", errBroken, cause, debug.Stack())
			}
			done <- err
		}()
		results, err = work(ctx)
	}()
	select {
	case err := <-done:
		return results, err
	case <-time.After(limit):
		return nil, fmt.Errorf("%w: no answer in %v", errBroken, limit)
	}
}

// contents returns every vertex and edge, with its properties.
func (g *graph) contents() (*value.Graph, error) {
	if g.copy != nil {
		return g.copy, nil
	}
	whole := &value.Graph{}
	for _, script := range []string{"g.V()", "g.E()"} {
		elements, err := g.run(gremlinLang, script, nil)
		if err != nil {
			return nil, err
		}
		for _, element := range elements {
			switch element := element.(type) {
			case *value.Vertex:
				whole.Vertices = append(whole.Vertices, element)
			case *value.Edge:
				whole.Edges = append(whole.Edges, element)
			}
		}
	}
	if g.role == engine.RoleRead {
		g.copy = whole
	}
	return whole, nil
}
