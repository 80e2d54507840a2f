package script

import (
	"time"

	"github.com/trellis/trellis/datagraph/value"
)

// profileMethods are those of profile()'s result, and metricsMethods of each step's part.
var profileMethods, metricsMethods = table{}, table{}

func init() {
	defineClass("java.util.concurrent.TimeUnit")
	for name, unit := range map[string]time.Duration{
		"NANOSECONDS": time.Nanosecond, "MICROSECONDS": time.Microsecond, "MILLISECONDS": time.Millisecond, "SECONDS": time.Second,
	} {
		constants["TimeUnit"][name] = value.DurationOf(unit)
	}
	getter(profileMethods, "getMetrics", func(c call, p *value.TraversalMetrics) (any, error) { return c.listOfMetrics(p.Metrics), nil })
	on(profileMethods, "getDuration", "a", func(c call, p *value.TraversalMetrics) (any, error) { return c.inUnit(p.Duration) })

	t := metricsMethods
	field(t, "getName", func(m *value.Metrics) string { return m.Name })
	getter(t, "getCounts", func(c call, m *value.Metrics) (any, error) { return c.take(m.Counts) })
	getter(t, "getNested", func(c call, m *value.Metrics) (any, error) { return c.listOfMetrics(m.Nested), nil })
	on(t, "getCount", "s", func(c call, m *value.Metrics) (any, error) { count, _ := m.Counts.Get(c.str(0)); return count, nil })
	getter(t, "getAnnotations", func(c call, m *value.Metrics) (any, error) { return c.take(m.Annotations) })
	on(t, "getAnnotation", "s", func(c call, m *value.Metrics) (any, error) { v, _ := m.Annotations.Get(c.str(0)); return v, nil })
	on(t, "getDuration", "a", func(c call, m *value.Metrics) (any, error) { return c.inUnit(m.Duration) })
}

func (r *run) listOfMetrics(all []*value.Metrics) *list {
	items := make([]any, len(all))
	for i, m := range all {
		items[i] = m
	}
	return r.listOf(items...)
}

// inUnit counts a time in the call's TimeUnit, which is the Duration of one.
func (c call) inUnit(d time.Duration) (any, error) {
	for _, known := range constants["TimeUnit"] {
		if unit, ok := c.arg(0).(value.Duration); ok && known == unit {
			return int64(d) / (unit.Seconds*1e9 + int64(unit.Nanos)), nil
		}
	}
	return nil, errEvaluation("getDuration() takes a TimeUnit, not %s", aType(c.arg(0)))
}
