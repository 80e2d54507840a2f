package conformance

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"strings"
	"testing"

	"github.com/cucumber/godog"

	"github.com/trellis/trellis/internal/testkit/outside"
)

// scenariosInRelease is the size of TinkerPop 3.8.1's suite.
const scenariosInRelease = 2061

const listFile = "not_passing.txt"

func TestFeatures(t *testing.T) {
	features := os.DirFS(outside.Path(t, "tinkerpop/features"))
	files, err := fs.Glob(features, "*/*.feature")
	if err != nil {
		t.Fatal(err)
	}
	graphs, listed := newLibrary(t), readList(t)
	var featuresRun, passed, total int
	for _, file := range files {
		feature := strings.TrimSuffix(file, path.Ext(file))
		t.Run(feature, func(t *testing.T) {
			text, err := fs.ReadFile(features, file)
			if err != nil {
				t.Fatal(err)
			}
			featuresRun++
			for _, o := range runFeature(t, graphs, text) {
				total++
				if o.err == nil {
					passed++
				}
				reason := listed[feature+"/"+o.name]
				delete(listed, feature+"/"+o.name)
				t.Run(o.name, func(t *testing.T) { o.report(t, reason) })
			}
		})
	}
	fmt.Printf("conformance: %d of %d scenarios pass, %d do not\n", passed, total, total-passed)
	if featuresRun < len(files) {
		return
	}
	if total != scenariosInRelease {
		t.Errorf("found %d scenarios, want %d", total, scenariosInRelease)
	}
	for name := range listed {
		t.Errorf("%s lists %s, which is not a scenario", listFile, name)
	}
}

// readList returns the reasons why scenarios do not pass, by their names.
func readList(t *testing.T) map[string]string {
	text, err := os.ReadFile(listFile)
	if err != nil {
		t.Fatal(err)
	}
	reasons := map[string]string{}
	for line := range strings.Lines(string(text)) {
		if line = strings.TrimSpace(line); line == "" || line[0] == '#' {
			continue
		}
		name, reason, _ := strings.Cut(line, ": ")
		if reason == "" || reasons[name] != "" {
			t.Fatalf("%s: %s needs one line, with a reason", listFile, name)
		}
		reasons[name] = reason
	}
	return reasons
}

// outcome is how a scenario ended.
type outcome struct {
	name, traversal string
	err             error
}

// against says what is wrong, given the reason that the list has for the scenario.
func (o outcome) against(reason string) error {
	switch {
	case o.err == nil && reason != "":
		return fmt.Errorf("passes: take it out of %s", listFile)
	case o.err != nil && reason == "":
		return fmt.Errorf("%s\n%w", strings.Join(strings.Fields(o.traversal), " "), o.err)
	}
	return nil
}

func (o outcome) report(t *testing.T, reason string) {
	if err := o.against(reason); err != nil {
		t.Fatal(err)
	}
	if o.err != nil {
		t.Skipf("does not pass: %s (%v)", reason, o.err)
	}
}

// runFeature runs the scenarios of one file. A scenario passes only if godog saw
// each of its steps pass.
func runFeature(t *testing.T, graphs *library, text []byte) []outcome {
	var outcomes []outcome
	var output bytes.Buffer
	seen := map[string]int{}
	status := godog.TestSuite{
		Options: &godog.Options{
			Format: "progress", Output: &output, NoColors: true, Strict: true,
			FeatureContents: []godog.Feature{{Name: t.Name(), Contents: text}},
		},
		ScenarioInitializer: func(hooks *godog.ScenarioContext) {
			s := &scenario{library: graphs, bindings: map[string]any{}}
			for _, p := range phrases {
				hooks.Step(p.pattern, p.step(s))
			}
			index, stepsPassed := len(outcomes), 0
			hooks.Before(func(ctx context.Context, source *godog.Scenario) (context.Context, error) {
				s.source = source
				name := source.Name
				if seen[name]++; seen[name] > 1 {
					name = fmt.Sprintf("%s#%d", name, seen[name])
				}
				outcomes = append(outcomes, outcome{name: name, err: errors.New("not every step ran")})
				return ctx, nil
			})
			hooks.StepContext().After(func(ctx context.Context, _ *godog.Step, status godog.StepResultStatus, _ error) (context.Context, error) {
				if status == godog.StepPassed {
					stepsPassed++
				}
				return ctx, nil
			})
			hooks.After(func(ctx context.Context, source *godog.Scenario, err error) (context.Context, error) {
				o, unexpected := &outcomes[index], s.end()
				o.traversal = s.traversal
				if err != nil {
					o.err = err
				} else if stepsPassed == len(source.Steps) {
					o.err = unexpected
				}
				return ctx, nil
			})
		},
	}.Run()
	if status > 1 {
		t.Fatalf("godog could not run the feature:\n%s", &output)
	}
	return outcomes
}
