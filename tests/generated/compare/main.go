// Command compare runs generated traversals on Trellis and on a Gremlin Server,
// and prints those whose answers differ.
//
//	go run ./tests/generated/compare -url http://127.0.0.1:8182 -sources gmodern,gcrew -n 5000
//
// It copies each source's graph into Trellis, and never writes to the server. A
// difference is the server's fault only if the server itself gives Trellis's
// answer to the same question: with its optimizations off, or in other words. The
// exit status is 1 if any difference is left unexplained.
package main

import (
	"flag"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/trellis/trellis/tests/generated"
)

func main() {
	url := flag.String("url", "", "the Gremlin Server's HTTP address (required)")
	sources := flag.String("sources", "g", "its traversal sources, which take turns; each a small graph")
	count := flag.Int("n", 5000, "how many traversals to compare")
	first := flag.Uint64("seed", 1, "the seed of the first")
	flag.Parse()
	if *url == "" || *count < 1 || flag.NArg() > 0 {
		flag.Usage()
		os.Exit(2)
	}
	if err := run(*url, strings.Split(*sources, ","), *first, *count); err != nil {
		fmt.Fprintln(os.Stderr, "compare:", err)
		os.Exit(1)
	}
}

func run(url string, sources []string, first uint64, count int) error {
	pairs := make([]pair, len(sources))
	for i, source := range sources {
		server := reference{url, source}
		graph, err := server.graph()
		if err == nil {
			pairs[i].subject, err = generated.NewSubject(graph)
		}
		if err != nil {
			return fmt.Errorf("copying the graph of %s: %w", source, err)
		}
		defer pairs[i].subject.Close()
		pairs[i].source, pairs[i].server = source, server.run
	}
	return compareAll(os.Stdout, pairs, first, count)
}

// compareAll draws seeds until it has compared count traversals.
func compareAll(out io.Writer, pairs []pair, first uint64, count int) error {
	tally, tooLarge := map[verdict]int{}, 0
	seed := first
	for compared := 0; compared < count; seed++ {
		p := pairs[seed%uint64(len(pairs))]
		traversal := p.subject.Generate(seed)
		if !p.subject.IsSmall(traversal) {
			// Trellis is the judge of size, so a fault of its own could hide here.
			if tooLarge++; tooLarge > 5+count/100 {
				return fmt.Errorf("%d of the first %d traversals are too large to compare", tooLarge, compared+tooLarge)
			}
			continue
		}
		v, err := p.compare(out, traversal)
		if err != nil {
			return fmt.Errorf("seed %d: %w", seed, err)
		}
		tally[v]++
		compared++
	}
	fmt.Fprintf(out, "Compared %d traversals of seeds %d to %d, passing over %d as too large.\n", count, first, seed-1, tooLarge)
	for _, v := range slices.Sorted(maps.Keys(tally)) {
		fmt.Fprintf(out, "%6d %s\n", tally[v], v)
	}
	if tally[unexplained] > 0 {
		return fmt.Errorf("%d differences are unexplained", tally[unexplained])
	}
	return nil
}
