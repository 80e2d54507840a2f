package strategy_test

import (
	"os"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/trellis/trellis/internal/lang/signature"
	"github.com/trellis/trellis/internal/lang/traversalop"
	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/strategy"
	"github.com/trellis/trellis/traversal"
)

// section returns one part of the manual's page on Gremlin.
func section(t *testing.T, heading string) string {
	t.Helper()
	page, err := os.ReadFile("../docs/gremlin.md")
	if err != nil {
		t.Fatal(err)
	}
	_, rest, found := strings.Cut(string(page), "\n## "+heading+"\n")
	if !found {
		t.Fatalf("the page has no section %q", heading)
	}
	text, _, _ := strings.Cut(rest, "\n## ")
	return text
}

func quotedNames(text string) (names []string) {
	for _, match := range regexp.MustCompile("`([\\w.-]+)`").FindAllStringSubmatch(text, -1) {
		names = append(names, match[1])
	}
	return names
}

func tableRow(text, first string) []string {
	return quotedNames(regexp.MustCompile(`(?m)^\| ` + first + ` \|.*`).FindString(text))
}

func without(names []string, others ...string) []string {
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool { return slices.Contains(others, name) })
}

func agree(t *testing.T, aName string, a []string, bName string, b []string) {
	t.Helper()
	if onlyA, onlyB := without(a, b...), without(b, a...); len(onlyA)+len(onlyB) > 0 {
		t.Errorf("only in %s: %v; only in %s: %v", aName, onlyA, bName, onlyB)
	}
}

// builderSteps returns the builder's methods that extend a traversal, in lower case.
func builderSteps() (names []string) {
	builder := reflect.TypeFor[*traversal.Traversal]()
	for method := range builder.Methods() {
		if method.Type.NumOut() == 1 && method.Type.Out(0) == builder {
			names = append(names, strings.ToLower(method.Name))
		}
	}
	return names
}

func TestStepsAgreeEverywhere(t *testing.T) {
	text := section(t, "Steps")
	listed, modulators, refused := quotedNames(text), tableRow(text, "Modulator"), tableRow(text, "Refused")
	running := slices.DeleteFunc(plans.StepNames(), func(name string) bool { return strings.HasPrefix(name, "~") })

	agree(t, "the page", listed, "the signatures", signature.StepNames())
	agree(t, "the page", without(without(listed, refused...), modulators...), "the engine", without(running, modulators...))
	// Step() is how the builder calls a step by name.
	built := strings.Fields(strings.ToLower(strings.Join(without(listed, refused...), " ")))
	agree(t, "the page", built, "the builder", without(builderSteps(), "step"))
}

func TestTheManualListsTheRest(t *testing.T) {
	dataServices := slices.DeleteFunc(plans.BuiltinServices(), func(name string) bool {
		return strings.HasPrefix(name, "schema.") || strings.HasPrefix(name, "log.")
	})
	for heading, names := range map[string][]string{
		"Source options": signature.SourceNames(),
		"Predicates":     traversalop.PredicateNames(),
		"Strategies":     strategy.Names(),
		"Services":       dataServices,
	} {
		agree(t, "the section "+heading, quotedNames(section(t, heading)), "the code", names)
	}
}
