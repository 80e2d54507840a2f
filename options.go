package trellis

import (
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/schemagraph"
	"github.com/trellis/trellis/steps"
	"github.com/trellis/trellis/traversal"
)

// Options says how to open a folder. A nil *Options is the zero value.
type Options struct {
	// Memory keeps throwaway graphs in memory, and leaves the folder alone.
	Memory bool
	// ReadOnly opens the files without changing them.
	ReadOnly bool
	// Dialect gives new graphs the settings of "neptune" or "janusgraph".
	Dialect string
	// IODir is the folder that io() is confined to. Without one io() is refused.
	IODir string
	// CacheBytes bounds each graph's cache. With 0 it is 256 MB.
	CacheBytes int64

	// Services are the program's own, for call().
	Services []*steps.Service
	// Constraints are the program's own, by keys that have a colon.
	Constraints map[string]schemagraph.Check
}

func settingsOf(dialect string) (*schemagraph.Settings, error) {
	settings := schemagraph.DefaultSettings()
	switch dialect {
	case "":
	case "neptune":
		settings.DefaultCardinality, settings.IDs, settings.MultiLabels = traversal.Set, schemagraph.UUIDIDs, true
	case "janusgraph":
		settings.DefaultCardinality, settings.CheckNames = schemagraph.InferredCardinality, false
	default:
		return nil, fault.New(fault.Argument, "there is no dialect %q; the dialects are neptune and janusgraph", dialect)
	}
	return &settings, nil
}
