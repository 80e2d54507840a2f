package plans

import (
	"github.com/trellis/trellis/internal/budget"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/schematx"
	"github.com/trellis/trellis/traversal"
)

// Env is what a traversal runs in.
type Env struct {
	// Graph is where V() and E() start.
	Graph pgraph.Graph
	// Tx takes the writes, and has both graphs.
	Tx     schematx.Tx
	Budget *budget.Budget
	// OnSchema says that the traversal's source is the schema graph.
	OnSchema bool
	// Source starts traversals of Graph, for the embedding program's services.
	Source func(mayWrite bool) *traversal.Source
	// IODir is the folder that io() is confined to. Without one it is refused.
	IODir string
}
