package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sync/atomic"
	"time"

	"github.com/trellis/trellis"
)

// The parts of this file compare Trellis with itself.

// mixed times reads with and without a client that writes as fast as it can.
func (b *bench) mixed() error {
	server, err := b.start("Trellis", b.large)
	if err != nil {
		return err
	}
	defer server.Stop()
	small := smallQueries(b.large)
	printHeader("Query on the large graph", "Alone", "Beside a writer of edges")
	var sent atomic.Int64
	for _, q := range b.chosen(slices.Concat(small[:2], b.large.queries)) {
		alone, err := timeQuery(server.Address, q)
		if err != nil {
			return err
		}
		written := make(chan error)
		go func() {
			_, err := timeWrites(server.Address, small[3], &sent, *warmUp+*measure+time.Second)
			written <- err
		}()
		beside, err := timeQuery(server.Address, q)
		if err := errors.Join(err, <-written); err != nil {
			return err
		}
		both := []result{alone, beside}
		printComparedRow(q.name, both, showSeconds, func(i int) float64 { return both[i].each.Seconds() })
	}
	return nil
}

// scale times the large graph, one ten times its size, and that one again with
// far less memory than its file takes.
func (b *bench) scale() error {
	huge, err := generate(filepath.Join(b.dir, "huge"), 10*largeVertices)
	if err != nil {
		return err
	}
	var columns []map[string]float64
	for _, d := range []*dataset{b.large, huge} {
		dir, err := os.MkdirTemp(b.dir, "scale")
		if err != nil {
			return err
		}
		load, err := b.load(dir, d)
		if err != nil {
			return err
		}
		environments := [][]string{nil}
		if d == huge {
			environments = append(environments, []string{"GOMEMLIMIT=128MiB", "TRELLIS_CACHE_SIZE=64MB"})
		}
		for _, environment := range environments {
			column, err := b.measureAlone(dir, d, environment)
			if err != nil {
				return err
			}
			column["Load"] = load.Seconds()
			columns = append(columns, column)
		}
	}
	printHeader("Query", "2 million edges", "20 million edges", "20 million, in 128 MB")
	row := func(name string, show func(float64) string) {
		printComparedRow(name, columns, show, func(i int) float64 { return columns[i][name] })
	}
	for _, q := range scaleQueries(b.large) {
		row(q.name, showSeconds)
	}
	row("Load", showSeconds)
	row("Disk", showBytes)
	row("The server's own memory", showBytes)
	return nil
}

func scaleQueries(d *dataset) []query {
	scan := d.queries[slices.IndexFunc(d.queries, func(q query) bool { return q.name == propertyScan })]
	return append([]query{scan}, smallQueries(d)...)
}

func (b *bench) measureAlone(dir string, d *dataset, environment []string) (map[string]float64, error) {
	disk, err := diskOf(dir)
	if err != nil {
		return nil, err
	}
	server, err := b.serve(dir, environment...)
	if err != nil {
		return nil, err
	}
	defer server.Stop()
	column := map[string]float64{"Disk": float64(disk)}
	for _, q := range scaleQueries(d) {
		r, err := timeQuery(server.Address, q)
		if err != nil {
			return nil, err
		}
		column[q.name] = r.each.Seconds()
	}
	memory, err := memoryOf(server.PID(), "RssAnon")
	column["The server's own memory"] = float64(memory)
	return column, err
}

// undeclared times work that is quadratic if it is done naively, at two sizes.
func (b *bench) undeclared() error {
	const upsert = "g.mergeV([(T.label): 'user', name: 'u' + i]).iterate()"
	script := func(graph *trellis.Graph, text string, name string, n int) error {
		_, err := graph.Eval(context.Background(), text, map[string]any{name: n})
		return err
	}
	nothing := func(*trellis.Graph, int) error { return nil }
	printHeader("Without a schema", "A tenth", "All")
	for _, work := range []struct {
		name       string
		size       int
		setUp, run func(graph *trellis.Graph, n int) error
	}{
		{"100,000 upserts, one a request", 100_000, nothing, func(graph *trellis.Graph, n int) error {
			_, err := meanOf(n, 0, func(i int) error { return script(graph, upsert, "i", i) })
			return err
		}},
		{"100,000 upserts in one request", 100_000, nothing, func(graph *trellis.Graph, n int) error {
			return script(graph, "for (i in 1..n) { "+upsert+" }", "n", n)
		}},
		{"Drop a vertex with a million edges", 1_000_000, func(graph *trellis.Graph, n int) error {
			return script(graph, "g.addV('hub').as('hub').repeat(sideEffect(addV('spoke').addE('to').to('hub'))).times(n).iterate()", "n", n)
		}, func(graph *trellis.Graph, _ int) error { return graph.Traversal().V().HasLabel("hub").Drop().Iterate() }},
	} {
		var times []float64
		for _, n := range []int{work.size / 10, work.size} {
			graph, err := trellis.Open(filepath.Join(b.dir, fmt.Sprint(work.name, n)), nil)
			if err != nil {
				return err
			}
			err = work.setUp(graph, n)
			began := time.Now()
			err = errors.Join(err, work.run(graph, n))
			times = append(times, time.Since(began).Seconds())
			if err := errors.Join(err, graph.Close()); err != nil {
				return err
			}
		}
		printComparedRow(work.name, times, showSeconds, func(i int) float64 { return times[i] })
	}
	return nil
}
