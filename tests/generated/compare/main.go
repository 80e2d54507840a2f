// Command compare runs generated traversals on Trellis and on a Gremlin Server,
// and prints those whose answers differ.
//
//	go run ./tests/generated/compare -url http://127.0.0.1:8182 -sources gmodern,gcrew -n 5000
//
// It copies each source's graph into Trellis, and never writes to the server.
// Where the answers differ it asks the server again with its optimizations off.
// If it then agrees with Trellis, it has contradicted itself, and that is counted
// apart. The exit status is 1 if any other difference remains.
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"strings"

	"github.com/trellis/trellis/tests/generated"
)

// largestGraph is the most edges on which generated traversals stay quick.
const largestGraph = 100

const unoptimized = ".withoutStrategies(AdjacentToIncidentStrategy,ByModulatorOptimizationStrategy,CountStrategy," +
	"EarlyLimitStrategy,FilterRankingStrategy,IdentityRemovalStrategy,IncidentToAdjacentStrategy,InlineFilterStrategy," +
	"LazyBarrierStrategy,MatchPredicateStrategy,OrderLimitStrategy,PathRetractionStrategy,RepeatUnrollStrategy," +
	"TinkerGraphStepStrategy)"

type tally struct{ agree, empty, bothRefuse, contradicted, differ, skipped int }

// pair is one graph in both servers.
type pair struct {
	reference reference
	subject   *generated.Subject
}

func main() {
	url := flag.String("url", "", "the Gremlin Server's HTTP address (required)")
	sources := flag.String("sources", "g", "its traversal sources, which take turns; each a small graph")
	count := flag.Uint64("n", 5000, "how many traversals to run")
	first := flag.Uint64("seed", 1, "the seed of the first")
	flag.Parse()
	if *url == "" || flag.NArg() > 0 {
		flag.Usage()
		os.Exit(2)
	}
	t, err := compareAll(*url, strings.Split(*sources, ","), *first, *count)
	if err != nil {
		fmt.Fprintln(os.Stderr, "compare:", err)
		os.Exit(1)
	}
	fmt.Printf("%d traversals: %d agree (%d of them on no results), %d are refused by both, "+
		"%d agree once the reference's optimizations are off, %d differ, %d are skipped as too large\n",
		*count, t.agree, t.empty, t.bothRefuse, t.contradicted, t.differ, t.skipped)
	if t.differ > 0 {
		os.Exit(1)
	}
}

func compareAll(url string, sources []string, first, count uint64) (t tally, err error) {
	pairs := make([]pair, len(sources))
	for i, source := range sources {
		pairs[i].reference = reference{url, source}
		graph, err := pairs[i].reference.graph()
		if err == nil {
			pairs[i].subject, err = generated.NewSubject(graph)
		}
		if err != nil {
			return t, fmt.Errorf("copying the graph of %s: %w", source, err)
		}
		defer pairs[i].subject.Close()
	}
	for seed := first; seed < first+count && err == nil; seed++ {
		err = pairs[seed%uint64(len(pairs))].compare(seed, &t)
	}
	return t, err
}

func (p pair) compare(seed uint64, t *tally) error {
	traversal := p.subject.Generate(seed)
	if !p.subject.IsSmall(traversal) {
		t.skipped++
		return nil
	}
	ours := p.subject.Answer(traversal, "")
	theirs, err := p.ask(traversal, "")
	switch {
	case err != nil:
		return err
	case ours.Agrees(theirs) && ours.Err != nil:
		t.bothRefuse++
		fmt.Printf("refused by both: seed %d on %s\n  %s\n  %s\n", seed, p.reference.source, traversal.Text(""), ours)
		return nil
	case ours.Agrees(theirs):
		if t.agree++; len(ours.Results) == 0 {
			t.empty++
		}
		return nil
	}
	plain, err := p.ask(traversal, unoptimized)
	verdict, counter := "DIFFERS", &t.differ
	if ours.Err == nil && ours.Agrees(plain) {
		verdict, counter = "the reference contradicts itself", &t.contradicted
	}
	*counter++
	fmt.Printf("%s: seed %d on %s\n  %s\n  Trellis:     %s\n  reference:   %s\n  unoptimized: %s\n",
		verdict, seed, p.reference.source, traversal.Text(""), ours, theirs, plain)
	return err
}

// ask returns an error only if the server gave no answer at all.
func (p pair) ask(traversal generated.Traversal, configuration string) (generated.Answer, error) {
	results, err := p.reference.run(traversal.Text(configuration))
	if err != nil && !errors.Is(err, errRefused) {
		return generated.Answer{}, fmt.Errorf("seed %d: %w", traversal.Seed, err)
	}
	return traversal.Answer(results, err), nil
}
