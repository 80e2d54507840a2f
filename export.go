package trellis

import (
	"context"
	"io"

	"github.com/trellis/trellis/graphio"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/staging"
)

// Export writes one snapshot of the graph's data, while writes go on. The name's
// extension picks the format, and .gz compresses it. A name that ends in a slash
// is a folder of two CSV files. create is called with the name of each file,
// once the one before is whole.
//
// A graph that the format cannot hold is refused, with the keys that are to
// blame, unless the options allow the loss.
func (g *Graph) Export(
	ctx context.Context, name string, create func(name string) (io.Writer, error), options graphio.ExportOptions,
) (graphio.Report, error) {
	var report graphio.Report
	err := g.View(ctx, func(tx *Tx) error {
		inner, err := tx.engine.On(g.engine).Open(ctx)
		if err == nil {
			report, err = graphio.Export(ctx, inner, name, create, options)
		}
		return err
	})
	if err != nil {
		return graphio.Report{}, fault.From(err)
	}
	return report, nil
}

// ExportFile is Export to a path, which is replaced only once the export is whole.
func (g *Graph) ExportFile(ctx context.Context, path string, options graphio.ExportOptions) (graphio.Report, error) {
	var out staging.Output
	defer out.Discard()
	report, err := g.Export(ctx, staging.OutputName(path), out.CreateData, options)
	if err != nil {
		return graphio.Report{}, err
	}
	return report, out.Keep()
}
