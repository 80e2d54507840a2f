package conformance

import (
	"fmt"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/trellis/trellis/datagraph/value"
)

// canonical writes a value so that two have the same text exactly when Java's
// equals holds between them, the labels of paths aside.
func canonical(v any) string {
	switch v := v.(type) {
	case nil:
		return "null"
	case string:
		return strconv.Quote(v)
	case bool:
		return strconv.FormatBool(v)
	case int8, int16, int32, int64, float32, float64, *big.Int:
		return fmt.Sprintf("d[%v].%s", v, numberSuffixes[fmt.Sprintf("%T", v)])
	case value.Decimal:
		return fmt.Sprintf("d[%vE%d].m", v.Unscaled(), -v.Scale())
	case time.Time:
		return "dt[" + v.Format(time.RFC3339Nano) + "]"
	case []any:
		return bracket("l", canonicals(v))
	case *value.Path:
		return bracket("p", canonicals(v.Objects))
	case *value.Set:
		return bracket("s", sorted(canonicals(v.Items())))
	case *value.BulkSet:
		return bracket("s", sorted(canonicals(v.Expand())))
	case *value.Map:
		return bracket("m", sorted(canonicals(v.Entries())))
	case *value.Tree:
		return bracket("tree", sorted(canonicals(v.Map().Entries())))
	case value.Entry:
		return canonical(v.Key) + ":" + canonical(v.Value)
	case *value.Vertex:
		return fmt.Sprintf("v[%s %s]", canonical(v.ID), v.Label)
	case *value.Edge:
		return fmt.Sprintf("e[%s %s-%s->%s]", canonical(v.ID), canonical(v.Out.ID), v.Label, canonical(v.In.ID))
	case *value.VertexProperty:
		return fmt.Sprintf("vp[%s %s->%s]", canonical(v.ID), v.Key, canonical(v.Value))
	case *value.Property:
		return fmt.Sprintf("prop[%s->%s]", v.Key, canonical(v.Value))
	}
	return fmt.Sprintf("%T[%v]", v, v)
}

var numberSuffixes = map[string]string{
	"int8": "b", "int16": "s", "int32": "i", "int64": "l", "float32": "f", "float64": "d", "*big.Int": "n",
}

func canonicals[T any](items []T) []string {
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = canonical(item)
	}
	return texts
}

func sorted(texts []string) []string { return slices.Sorted(slices.Values(texts)) }

func bracket(tag string, texts []string) string { return tag + "[" + strings.Join(texts, ", ") + "]" }

// tolerance is what the scenarios allow a Double that is a whole result. One
// inside a collection must be exact.
const tolerance = 1e-15

func matches(got, want any) bool {
	g, gotDouble := got.(float64)
	w, wantDouble := want.(float64)
	return gotDouble && wantDouble && math.Abs(g-w) <= tolerance || canonical(got) == canonical(want)
}

// comparisons holds the ways in which a table may describe the results.
var comparisons = map[string]func(got, want []any) error{
	"ordered":   sameInOrder,
	"unordered": sameInAnyOrder,
	"of":        allAmong,
}

func sameInOrder(got, want []any) error {
	if slices.EqualFunc(got, want, matches) {
		return nil
	}
	if err := sameInAnyOrder(got, want); err != nil {
		return err
	}
	return fmt.Errorf("wrong order\n    got: %s\n   want: %s", listing(got), listing(want))
}

func sameInAnyOrder(got, want []any) error {
	missing := slices.Clone(want)
	var extra []any
	for _, g := range got {
		if i := indexOf(g, missing); i >= 0 {
			missing = slices.Delete(missing, i, i+1)
		} else {
			extra = append(extra, g)
		}
	}
	if len(missing)+len(extra) == 0 {
		return nil
	}
	return fmt.Errorf("wrong results: got %d, want %d\n  extra: %s\nmissing: %s",
		len(got), len(want), listing(extra), listing(missing))
}

func allAmong(got, want []any) error {
	if len(got) == 0 {
		return fmt.Errorf("no results, want some of %s", listing(want))
	}
	for _, g := range got {
		if indexOf(g, want) < 0 {
			return fmt.Errorf("wrong result\n    got: %s\n one of: %s", canonical(g), listing(want))
		}
	}
	return nil
}

func indexOf(got any, want []any) int {
	return slices.IndexFunc(want, func(w any) bool { return matches(got, w) })
}

func listing(items []any) string {
	const most = 20
	if len(items) > most {
		return fmt.Sprintf("%s | and %d more", listing(items[:most]), len(items)-most)
	}
	return strings.Join(canonicals(items), " | ")
}

// withProperties pairs each element with its properties, which a subgraph must keep.
func withProperties[T any](elements []T) []any {
	pairs := make([]any, len(elements))
	for i, element := range elements {
		var properties []string
		switch element := any(element).(type) {
		case *value.Vertex:
			properties = canonicals(element.Properties)
		case *value.Edge:
			properties = canonicals(element.Properties)
		}
		pairs[i] = []any{element, bracket("", sorted(properties))}
	}
	return pairs
}
