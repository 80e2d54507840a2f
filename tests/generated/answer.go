package generated

import (
	"fmt"
	"slices"
	"strings"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/values/valueop"
)

// Answer is what a traversal gave, written so that two right answers are equal.
type Answer struct {
	Results []string
	Err     error
}

// Answer writes results with their types, and sorts whatever has no promised order.
func (t Traversal) Answer(results []any, err error) Answer {
	if err != nil {
		return Answer{Err: err}
	}
	return Answer{Results: t.writeAll(results, t.Ordered)}
}

// Agrees reports that both have the same results, or that both failed.
func (a Answer) Agrees(b Answer) bool {
	return (a.Err == nil) == (b.Err == nil) && slices.Equal(a.Results, b.Results)
}

func (a Answer) String() string {
	if a.Err != nil {
		return fmt.Sprintf("error: %.300s", a.Err)
	}
	return fmt.Sprintf("%d results: %.400s", len(a.Results), strings.Join(a.Results, " "))
}

func (t Traversal) writeAll(values []any, ordered bool) []string {
	written := make([]string, len(values))
	for i, v := range values {
		written[i] = t.write(v)
	}
	if !ordered {
		slices.Sort(written)
	}
	return written
}

func (t Traversal) write(v any) string {
	join := func(values []any, ordered bool) string { return strings.Join(t.writeAll(values, ordered), ",") }
	switch v := v.(type) {
	case float64:
		return fmt.Sprintf("%.9gd", v+0)
	case int64:
		return fmt.Sprintf("%dL", v)
	case int32:
		return fmt.Sprint(v)
	case string:
		return "'" + v + "'"
	case []any:
		return "[" + join(v, t.OrderedLists) + "]"
	case *value.BulkSet:
		return "[" + join(v.Expand(), false) + "]"
	case *value.Set:
		return "set[" + join(v.Items(), false) + "]"
	case *value.Path:
		return "path[" + join(v.Objects, true) + "]" + fmt.Sprint(sortedLabels(v))
	case value.Entry: // which travels as a map of one key
		return "{" + t.write(v.Key) + ":" + t.write(v.Value) + "}"
	case *value.Map, *value.Tree:
		m, _ := value.AsMap(v)
		entries := t.writeAll(m.Entries(), false)
		for i, entry := range entries {
			entries[i] = entry[1 : len(entry)-1]
		}
		return "{" + strings.Join(entries, ",") + "}"
	}
	if valueop.IsNumber(v) {
		return value.TypeName(v) + " " + value.String(v)
	}
	return value.String(v)
}

func sortedLabels(path *value.Path) [][]string {
	labels := make([][]string, len(path.Objects))
	for i, set := range path.Labels {
		labels[i] = slices.Sorted(slices.Values(set))
	}
	return labels
}
