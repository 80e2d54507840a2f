package message

import (
	"slices"
	"time"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
)

// MetricsMap is a step's metrics as a map, with its duration in milliseconds.
func MetricsMap(m *value.Metrics) *value.Map {
	fields := value.MapOf("dur", milliseconds(m.Duration), "counts", m.Counts.Clone(), "name", m.Name)
	if m.Annotations.Len() > 0 {
		fields.Set("annotations", m.Annotations)
	}
	fields.Set("id", m.ID)
	if len(m.Nested) > 0 {
		fields.Set("metrics", List(m.Nested))
	}
	return fields
}

// TraversalMetricsMap is a traversal's metrics as a map.
func TraversalMetricsMap(m *value.TraversalMetrics) *value.Map {
	return value.MapOf("dur", milliseconds(m.Duration), "metrics", List(m.Metrics))
}

func milliseconds(d time.Duration) float64 { return float64(d) / float64(time.Millisecond) }

func anyNested(m *value.TraversalMetrics) bool {
	return slices.ContainsFunc(m.Metrics, func(step *value.Metrics) bool { return len(step.Nested) > 0 })
}

// GraphMap is a graph as a map of two lists.
func GraphMap(graph *value.Graph) *value.Map {
	return value.MapOf("vertices", List(graph.Vertices), "edges", List(graph.Edges))
}

// List turns a slice of one kind of value into a List.
func List[T any](items []T) []any {
	list := make([]any, len(items))
	for i, item := range items {
		list[i] = item
	}
	return list
}

// ListOf is the inverse of List. It takes a List, a Set or null, and reports
// false for anything else, or when an item is of another kind.
func ListOf[T any](v any) ([]T, bool) {
	var list []any
	switch v := v.(type) {
	case nil:
		return nil, true
	case []any:
		list = v
	case *value.Set:
		list = v.Items()
	default:
		return nil, false
	}
	items := make([]T, len(list))
	for i, item := range list {
		var ok bool
		if items[i], ok = item.(T); !ok {
			return nil, false
		}
	}
	return items, true
}

// PathLabels is a path's labels as both formats write them: a List of Sets.
func PathLabels(path *value.Path) []any {
	labels := make([]any, len(path.Objects))
	for i := range labels {
		var names []string
		if i < len(path.Labels) {
			names = path.Labels[i]
		}
		labels[i] = value.NewSet(List(names)...)
	}
	return labels
}

// NewPath returns the path of decoded labels and objects.
func NewPath(labels, objects any) (*value.Path, error) {
	sets, setsOK := labels.([]any)
	items, itemsOK := objects.([]any)
	if !setsOK || !itemsOK || len(sets) != len(items) {
		return nil, fault.New(fault.Input, "a Path needs a list of labels and a list of objects, of one length")
	}
	path := &value.Path{Labels: make([][]string, len(sets)), Objects: items}
	for i, set := range sets {
		var ok bool
		if path.Labels[i], ok = ListOf[string](set); !ok {
			return nil, fault.New(fault.Input, "a Path's labels must be sets of strings")
		}
	}
	return path, nil
}
