package record

import (
	"fmt"
	"slices"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/pgraph"
)

// Loss is something of one key that a format cannot hold.
type Loss struct {
	// Element is "vertex" or "edge".
	Element string
	// Key is a property's key, or "~id" or "~label".
	Key string
	// What says what is lost, and what is written in its stead.
	What string
	// Count is the number of times that it happens.
	Count int64
}

func (l Loss) String() string {
	times := "once"
	if l.Count > 1 {
		times = fmt.Sprintf("%d times", l.Count)
	}
	return fmt.Sprintf("%s key %s: %s (%s)", l.Element, Quote(l.Key), l.What, times)
}

// MetaLoss is the What of meta-properties, which only GraphSON holds.
const MetaLoss = "meta-properties are left out"

// CheckGraphSON counts a loss if v holds the one value that GraphSON has no type for.
func (l *Losses) CheckGraphSON(kind pgraph.Kind, key string, v any) {
	if holdsEntry(v) {
		l.Add(kind, key, "a map's entry is written as a map")
	}
}

func holdsEntry(v any) bool {
	var parts []any
	switch v := v.(type) {
	case value.Entry:
		return true
	case []any:
		parts = v
	case *value.Set:
		parts = v.Items()
	case *value.BulkSet:
		parts = v.Distinct()
	case *value.Path:
		parts = v.Objects
	case *value.Map:
		parts = slices.Concat(v.Keys(), v.Values())
	case *value.Tree:
		return holdsEntry(v.Map())
	}
	return slices.ContainsFunc(parts, holdsEntry)
}

// Losses counts losses, in the order in which each first happened.
type Losses struct {
	List  []Loss
	index map[Loss]int
}

// Add counts one loss.
func (l *Losses) Add(kind pgraph.Kind, key, what string) {
	loss := Loss{Element: kind.String(), Key: key, What: what}
	i, known := l.index[loss]
	if !known {
		if l.index == nil {
			l.index = map[Loss]int{}
		}
		i = len(l.List)
		l.index[loss], l.List = i, append(l.List, loss)
	}
	l.List[i].Count++
}
