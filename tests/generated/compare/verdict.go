package main

import (
	"errors"
	"fmt"
	"io"

	"github.com/trellis/trellis/tests/generated"
)

const unoptimized = ".withoutStrategies(AdjacentToIncidentStrategy,ByModulatorOptimizationStrategy,CountStrategy," +
	"EarlyLimitStrategy,FilterRankingStrategy,IdentityRemovalStrategy,IncidentToAdjacentStrategy,InlineFilterStrategy," +
	"LazyBarrierStrategy,MatchPredicateStrategy,OrderLimitStrategy,PathRetractionStrategy,RepeatUnrollStrategy," +
	"TinkerGraphStepStrategy)"

// verdict is the outcome of one comparison.
type verdict string

const (
	agree       verdict = "agree"
	agreeOnNone verdict = "agree on no results"
	unexplained verdict = "UNEXPLAINED"

	serverFault       verdict = "fault of the server: "
	optimizationFault         = serverFault + "an optimization changes its answer"
)

// rewordings are tried in turn. The first, 0, is the traversal as it stands.
var rewordings = []generated.Fault{
	0, generated.LocalReducesNothing, generated.MatchKeepsResults, generated.GroupLeaksState, generated.AllFaults,
}

// pair is one graph in both servers.
type pair struct {
	source  string
	server  func(text string) ([]any, error)
	subject *generated.Subject
}

// compare prints the evidence for any verdict but agreement. Generated traversals
// are valid, so one that Trellis refuses is unexplained whatever the server says.
func (p pair) compare(out io.Writer, traversal generated.Traversal) (verdict, error) {
	ours := p.subject.Answer(traversal, "")
	theirs, err := p.ask(traversal, "")
	switch agrees := ours.Err == nil && ours.Agrees(theirs); {
	case err != nil:
		return "", err
	case agrees && len(ours.Results) == 0:
		return agreeOnNone, nil
	case agrees:
		return agree, nil
	}
	v, witness, err := p.explain(traversal, ours)
	if err != nil {
		return "", err
	}
	fmt.Fprintf(out, "%s: seed %d on %s\n  %s\n  Trellis: %s\n  server:  %s\n", v, traversal.Seed, p.source, traversal.Text(""), ours, theirs)
	if witness != "" {
		fmt.Fprintf(out, "  both give Trellis's answer to %s\n", witness)
	}
	return v, nil
}

// explain looks for a wording of the traversal to which both give our answer.
func (p pair) explain(traversal generated.Traversal, ours generated.Answer) (_ verdict, witness string, err error) {
	if ours.Err != nil {
		return unexplained, "", nil //nolint:nilerr // the error is the answer under judgement
	}
	for _, faults := range rewordings {
		reworded := p.subject.Avoiding(faults, traversal.Seed)
		if faults != 0 && (reworded == traversal || !p.subject.Answer(reworded, "").Agrees(ours)) {
			continue
		}
		switch theirs, err := p.ask(reworded, unoptimized); {
		case err != nil:
			return "", "", err
		case !ours.Agrees(theirs):
		case faults == 0:
			return optimizationFault, "", nil
		default:
			return serverFault + verdict(faults.String()), reworded.Text(""), nil
		}
	}
	return unexplained, "", nil
}

// ask returns an error only if the server gave no answer at all.
func (p pair) ask(traversal generated.Traversal, configuration string) (generated.Answer, error) {
	results, err := p.server(traversal.Text(configuration))
	if err != nil && !errors.Is(err, errRefused) {
		return generated.Answer{}, err
	}
	return traversal.Answer(results, err), nil
}
