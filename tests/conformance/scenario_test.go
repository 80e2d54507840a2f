package conformance

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/cucumber/godog"

	"github.com/trellis/trellis"
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/engine"
	"github.com/trellis/trellis/internal/fault"
)

const (
	gremlinLang   = "gremlin-lang"
	gremlinGroovy = "gremlin-groovy"
)

// scenario is the state of one scenario, whose methods are the Gherkin steps.
type scenario struct {
	library *library
	source  *godog.Scenario
	graph   *graph
	notation

	bindings    map[string]any
	sideEffects string // calls of withSideEffect
	traversal   string

	// result is the list of results, or after "iterated next" the first.
	result any
	// failure is the traversal's error, until a step has expected it.
	failure error
}

var phrases = []struct {
	pattern *regexp.Regexp
	step    func(*scenario) any
}{
	{phrase(`the (\w+) graph`), func(s *scenario) any { return s.useGraph }},
	{phrase(`the graph initializer of`), func(s *scenario) any { return s.initialize }},
	{phrase(`using the parameter (\w+) defined as "(.*)"`), func(s *scenario) any { return s.bind }},
	{phrase(`using the side effect (\w+) defined as "(.*)"`), func(s *scenario) any { return s.addSideEffect }},
	{phrase(`the traversal of`), func(s *scenario) any { return s.setTraversal }},
	{phrase(`iterated (to list|next)`), func(s *scenario) any { return s.iterate }},
	{phrase(`the result should be (ordered|unordered|of)`), func(s *scenario) any { return s.expectTable }},
	{phrase(`the result should be empty`), func(s *scenario) any { return s.expectEmpty }},
	{phrase(`the result should have a count of (\d+)`), func(s *scenario) any { return s.expectCount }},
	{phrase(`the result should be a tree with a structure of`), func(s *scenario) any { return s.expectTree }},
	{phrase(`the result should be a subgraph with the following`), func(s *scenario) any { return s.expectSubgraph }},
	{phrase(`the graph should return (\d+) for count of "(.*)"`), func(s *scenario) any { return s.expectInGraph }},
	{phrase(`the traversal will raise an error(?: with message containing text of "(.*)")?`), func(s *scenario) any { return s.expectError }},
	{phrase(`an unsupported test`), func(s *scenario) any { return s.placeholder }},
}

func phrase(pattern string) *regexp.Regexp { return regexp.MustCompile("^" + pattern + "$") }

func unescape(quoted string) string { return strings.ReplaceAll(quoted, `\"`, `"`) }

func (s *scenario) hasTag(name string) bool {
	for _, tag := range s.source.Tags {
		if tag.Name == name {
			return true
		}
	}
	return false
}

var writingStep = regexp.MustCompile(`\b(addV|addE|mergeV|mergeE|property|drop|io)\(`)

func (s *scenario) mayWrite() bool {
	return slices.ContainsFunc(s.source.Steps, func(step *godog.Step) bool {
		return step.Argument != nil && step.Argument.DocString != nil &&
			writingStep.MatchString(step.Argument.DocString.Content)
	})
}

func (s *scenario) useGraph(name string) (err error) {
	if name == "empty" || s.mayWrite() {
		s.graph, err = s.library.open(name)
	} else {
		s.graph, err = s.library.borrow(name)
	}
	if err != nil {
		return err
	}
	s.contents = s.graph.contents
	if s.hasTag("@AllowNullPropertyValues") {
		_, err = s.graph.run(gremlinLang, "g.call('schema.configure', [nullProperties: true])", nil)
	}
	return err
}

// end closes the scenario's graph, and reports an error that no step expected.
func (s *scenario) end() error {
	if s.graph != nil && s.graph.role != engine.RoleRead && !errors.Is(s.failure, errBroken) {
		return errors.Join(s.failure, s.graph.db.Close())
	}
	return s.failure
}

func (s *scenario) initialize(script *godog.DocString) error {
	if _, err := s.graph.run(gremlinLang, script.Content, s.bindings); err != nil {
		return fmt.Errorf("in the initializer: %w\n%s", err, script.Content)
	}
	return nil
}

func (s *scenario) bind(name, text string) (err error) {
	s.bindings[name], err = s.parse(unescape(text))
	return err
}

func (s *scenario) addSideEffect(key, text string) error {
	s.sideEffects += fmt.Sprintf(".withSideEffect(%q, initial_%s)", key, key)
	return s.bind("initial_"+key, text)
}

func (s *scenario) setTraversal(script *godog.DocString) { s.traversal = script.Content }

// run adds to a traversal's source what the scenario has asked for.
func (s *scenario) run(traversal string) ([]any, error) {
	language, source := gremlinLang, "g"+s.sideEffects
	if s.hasTag("@GraphComputerOnly") {
		// The grammar of gremlin-lang has no withComputer().
		language, source = gremlinGroovy, source+".withComputer()"
	}
	return s.graph.run(language, source+strings.TrimPrefix(strings.TrimSpace(traversal), "g"), s.bindings)
}

func (s *scenario) iterate(how string) {
	results, err := s.run(s.traversal)
	s.result, s.failure = results, err
	if how == "next" && err == nil {
		if len(results) == 0 {
			s.failure = fmt.Errorf("%w: no result to be the next", errBroken)
			return
		}
		s.result = results[0]
	}
}

// rows returns the result as the rows of a table, where an entry is written as a map.
func (s *scenario) rows() []any {
	var rows []any
	switch result := s.result.(type) {
	case []any:
		rows = slices.Clone(result)
	case *value.Set:
		rows = slices.Clone(result.Items())
	case *value.Path:
		rows = slices.Clone(result.Objects)
	case *value.BulkSet:
		rows = result.Expand()
	case *value.Map:
		rows = result.Entries()
	case *value.Tree:
		rows = result.Map().Entries()
	default:
		rows = []any{result}
	}
	for i, row := range rows {
		if entry, ok := row.(value.Entry); ok {
			rows[i] = value.MapOf(entry.Key, entry.Value)
		}
	}
	return rows
}

// expected returns the values under a table's heading.
func (s *scenario) expected(table *godog.Table) ([]any, error) {
	if s.failure != nil {
		return nil, s.failure
	}
	var cells []string
	for _, row := range table.Rows[1:] {
		cells = append(cells, row.Cells[0].Value)
	}
	return s.parseAll(cells)
}

func (s *scenario) expectTable(comparison string, table *godog.Table) error {
	want, err := s.expected(table)
	if err != nil {
		return err
	}
	return comparisons[comparison](s.rows(), want)
}

func (s *scenario) expectEmpty() error { return s.expectCount(0) }

func (s *scenario) expectCount(want int) error {
	if s.failure != nil {
		return s.failure
	}
	if got := s.rows(); len(got) != want {
		return fmt.Errorf("wrong count: got %d, want %d\n    got: %s", len(got), want, listing(got))
	}
	return nil
}

func (s *scenario) expectTree(drawing *godog.DocString) error {
	want, err := s.parseTree(drawing.Content)
	if err := errors.Join(s.failure, err); err != nil {
		return err
	}
	return sameInOrder([]any{s.result}, []any{want})
}

func (s *scenario) expectSubgraph(table *godog.Table) error {
	want, err := s.expected(table)
	if err != nil {
		return err
	}
	got, ok := s.result.(*value.Graph)
	if !ok {
		return fmt.Errorf("got %s, want a graph", canonical(s.result))
	}
	if table.Rows[0].Cells[0].Value == "vertices" {
		return sameInAnyOrder(withProperties(got.Vertices), withProperties(want))
	}
	return sameInAnyOrder(withProperties(got.Edges), withProperties(want))
}

func (s *scenario) expectInGraph(want int, traversal string) error {
	if s.failure != nil {
		return s.failure
	}
	got, err := s.run(unescape(traversal))
	if err == nil && len(got) != want {
		err = fmt.Errorf("got %d results, want %d", len(got), want)
	}
	if err != nil {
		return fmt.Errorf("afterwards, %s: %w", unescape(traversal), err)
	}
	return nil
}

// expectError ignores case, as the scenarios' own harness does.
func (s *scenario) expectError(text string) error {
	want := unescape(text)
	if s.failure == nil {
		return fmt.Errorf("no error\n    got: %s\n   want: %s", listing(s.rows()), want)
	}
	var refusal *trellis.Error
	if errors.Is(s.failure, errBroken) || !errors.As(s.failure, &refusal) || refusal.Code == fault.Internal {
		return s.failure
	}
	if !strings.Contains(strings.ToLower(s.failure.Error()), strings.ToLower(want)) {
		return fmt.Errorf("wrong error\n    got: %w\n   want: %s", s.failure, want)
	}
	s.failure = nil
	return nil
}

func (s *scenario) placeholder() error { return errors.New("a placeholder, with no traversal") }
