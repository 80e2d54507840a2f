package value

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/trellis/trellis/internal/values/valuebase"
)

// The keys that profile() uses in Metrics.Counts and Metrics.Annotations.
const (
	TraverserCount  = "traverserCount"
	ElementCount    = "elementCount"
	PercentDuration = "percentDur"
)

// Metrics is what profile() measured for one step. Counts maps names to Longs,
// and Annotations names to strings or numbers. Either may be nil.
type Metrics struct {
	ID, Name    string
	Duration    time.Duration
	Counts      *Map
	Annotations *Map
	Nested      []*Metrics
}

// TraversalMetrics is the result of profile().
type TraversalMetrics struct {
	Duration time.Duration
	Metrics  []*Metrics
}

// TypeName implements Extension.
func (*Metrics) TypeName() string { return "Metrics" }

// TypeName implements Extension.
func (*TraversalMetrics) TypeName() string { return "TraversalMetrics" }

const (
	stepColumn = 50
	metricsRow = "%-50s %21s %11s %15s %8s"
)

func (m *Metrics) String() string {
	var table strings.Builder
	m.writeRows(&table, "")
	return strings.TrimSuffix(table.String(), "\n")
}

// String returns the table that the Gremlin Console prints.
func (m *TraversalMetrics) String() string {
	var table strings.Builder
	header := fmt.Sprintf(metricsRow, "Step", "Count", "Traversers", "Time (ms)", "% Dur")
	fmt.Fprintf(&table, "Traversal Metrics\n%s\n%s\n", header, strings.Repeat("=", len(header)))
	for _, step := range m.Metrics {
		step.writeRows(&table, "")
	}
	fmt.Fprintf(&table, "%50s %21s %11s %15s %8s", ">TOTAL", "-", "-", milliseconds(m.Duration), "-")
	return table.String()
}

func (m *Metrics) writeRows(table *strings.Builder, indent string) {
	count := func(key string) string {
		if n, ok := m.Counts.Get(key); ok {
			return String(n)
		}
		return ""
	}
	percent := ""
	if share, _ := m.Annotations.Get(PercentDuration); familyOf(share) == valuebase.NumberFamily {
		percent = strconv.FormatFloat(nearestFloat(share), 'f', 2, 64)
	}
	row := fmt.Sprintf(metricsRow, valuebase.Abbreviate(indent+m.Name, stepColumn),
		count(ElementCount), count(TraverserCount), milliseconds(m.Duration), percent)
	fmt.Fprintln(table, strings.TrimRight(row, " "))
	for key, note := range m.Annotations.All() {
		if !Same(key, PercentDuration) {
			fmt.Fprintf(table, "%s    \\_%s=%s\n", indent, String(key), String(note))
		}
	}
	for _, nested := range m.Nested {
		nested.writeRows(table, indent+"  ")
	}
}

func milliseconds(d time.Duration) string {
	return strconv.FormatFloat(float64(d)/float64(time.Millisecond), 'f', 3, 64)
}
