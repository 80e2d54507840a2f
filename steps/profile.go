package steps

import (
	"fmt"
	"slices"
	"time"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/plans"
)

// The annotations of a step that reads elements.
const (
	examinedAnnotation = "elementsRead"
	accessAnnotation   = "access"
)

func init() {
	define("profile", definition{build: buildProfile, traitsOf: func(s *plans.Step) plans.Trait {
		if len(s.Args) > 0 {
			return plans.Filters
		}
		return plans.Blocks | plans.Reduces
	}})
}

// profiler measures steps. Stages call one another, so it keeps one clock, and
// charges the time and reads between two calls or returns to the step that ran.
type profiler struct {
	graph  pgraph.Graph
	meters map[*plans.Step]*meter

	running  *meter
	since    time.Time
	examined int64
}

// meter is what one step has done by itself, without its children.
type meter struct {
	profiler                       *profiler
	traversers, elements, examined int64
	duration                       time.Duration
}

func (p *profiler) meter(s *plans.Step) *meter {
	if p.meters[s] == nil {
		p.meters[s] = &meter{profiler: p}
	}
	return p.meters[s]
}

// switchTo returns the meter that was running.
func (p *profiler) switchTo(m *meter) *meter {
	now, examined, was := time.Now(), p.graph.Examined(), p.running
	if was != nil {
		was.duration += now.Sub(p.since)
		was.examined += examined - p.examined
	}
	p.running, p.since, p.examined = m, now, examined
	return was
}

// counting returns a stage that counts the step's results on their way to next.
func (m *meter) counting(next stage) stage {
	return stageFunc(func(t *traverser) error {
		m.count(t)
		return next.push(t)
	})
}

func (m *meter) count(t *traverser) {
	m.traversers++
	m.elements = addBulks(m.elements, t.bulk)
}

func (m *meter) timing(built stage) stage { return &timed{meter: m, stage: built} }

type timed struct {
	meter *meter
	stage stage
}

func (s *timed) push(t *traverser) error {
	p := s.meter.profiler
	defer p.switchTo(p.switchTo(s.meter))
	return s.stage.push(t)
}

func (s *timed) flush() error {
	f, ok := s.stage.(flusher)
	if !ok {
		return nil
	}
	p := s.meter.profiler
	defer p.switchTo(p.switchTo(s.meter))
	return f.flush()
}

func (s *timed) reset() {
	if r, ok := s.stage.(resetter); ok {
		r.reset()
	}
}

// buildProfile relies on chains being built from their end: the steps that are
// still to be built are those before it.
func buildProfile(c *compiler, s *plans.Step, next stage) (stage, error) {
	root := c.run.plan.Root.Steps
	position := slices.Index(root, s)
	if position < 0 || c.profiler != nil {
		return nil, fault.New(fault.Argument, "profile() can be used once, and not in a child traversal")
	}
	p := &profiler{graph: c.run.env.Graph, meters: map[*plans.Step]*meter{}}
	c.profiler = p
	if key, ok := argOr(s.Args, 0, nil).(string); ok {
		effect := c.declareEffect(key, nil)
		effect.settlers = append(effect.settlers, func() error {
			effect.value = p.report(root[:position])
			return nil
		})
		return stageFunc(next.push), nil
	}
	return &reduction{reducer: &profileReport{p, root[:position]}, out: c.output(next)}, nil
}

// profileReport reduces all traversers to the measurements.
type profileReport struct {
	profiler *profiler
	steps    []*plans.Step
}

func (*profileReport) push(*traverser) error { return nil }

func (r *profileReport) result() (any, bool, error) { return r.profiler.report(r.steps), true, nil }

func (*profileReport) clear() {}

func (p *profiler) report(steps []*plans.Step) *value.TraversalMetrics {
	report := &value.TraversalMetrics{}
	report.Metrics, report.Duration = p.metrics(steps, "")
	for _, metrics := range report.Metrics {
		metrics.Annotations.Set(value.PercentDuration, 100*float64(metrics.Duration)/float64(max(report.Duration, 1)))
	}
	return report
}

// metrics gives each step the time of its children too.
func (p *profiler) metrics(steps []*plans.Step, parentID string) (all []*value.Metrics, total time.Duration) {
	for i, s := range steps {
		m := p.meter(s)
		metrics := &value.Metrics{
			ID: fmt.Sprintf("%s%d", parentID, i), Name: s.String(), Duration: m.duration, Annotations: value.NewMap(),
			Counts: value.MapOf(value.TraverserCount, m.traversers, value.ElementCount, m.elements),
		}
		if access := describeAccess(s, p.graph); access != "" {
			metrics.Annotations.Set(accessAnnotation, access)
			metrics.Annotations.Set(examinedAnnotation, m.examined)
		} else if m.examined > 0 {
			metrics.Annotations.Set(examinedAnnotation, m.examined)
		}
		for j, child := range slices.Collect(s.Children()) {
			nested, duration := p.metrics(child.Steps, fmt.Sprintf("%s.%d.", metrics.ID, j))
			metrics.Nested = append(metrics.Nested, nested...)
			metrics.Duration += duration
		}
		all, total = append(all, metrics), total+metrics.Duration
	}
	return all, total
}
