package trellis

import (
	"context"
	"io"

	"github.com/trellis/trellis/graphio"
	"github.com/trellis/trellis/internal/fault"
)

// ExportOptions say how a graph is written.
type ExportOptions = graphio.ExportOptions

// Export writes one snapshot of the graph's data, while writes go on. The name's
// extension picks the format, and .gz compresses it. A name that ends in a slash
// is a folder of two CSV files. create is called with the name of each file,
// once the one before is whole.
//
// A graph that the format cannot hold is refused, with the keys that are to
// blame, unless the options allow the loss.
func (g *Graph) Export(ctx context.Context, name string, create func(name string) (io.Writer, error), options ExportOptions) (Report, error) {
	var report Report
	err := g.View(ctx, func(tx *Tx) error {
		inner, err := tx.session.engine.On(g.engine).Open(ctx)
		if err == nil {
			report, err = graphio.Export(ctx, inner, name, create, options)
		}
		return err
	})
	if err != nil {
		return Report{}, fault.From(err)
	}
	return report, nil
}

// ExportFile is Export to a path, which is replaced only once the export is whole.
func (g *Graph) ExportFile(ctx context.Context, path string, options ExportOptions) (Report, error) {
	var out graphio.Output
	defer out.Discard()
	report, err := g.Export(ctx, graphio.OutputName(path), out.Create, options)
	if err != nil {
		return Report{}, err
	}
	return report, out.Keep()
}
