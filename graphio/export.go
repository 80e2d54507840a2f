package graphio

import (
	"cmp"
	"compress/gzip"
	"context"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/trellis/trellis/graphio/internal/csv"
	"github.com/trellis/trellis/graphio/internal/graphml"
	"github.com/trellis/trellis/graphio/internal/graphsonfile"
	"github.com/trellis/trellis/graphio/internal/record"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/schematx"
)

// ExportOptions say how a graph is written.
type ExportOptions struct {
	// Format overrides what the name says.
	Format Format `json:"format"`
	// AllowLoss writes a graph of which the format cannot hold everything. The
	// Report then says what is missing.
	AllowLoss bool `json:"allowLoss"`
}

// Check refuses options that do not suit the name of the file.
func (o ExportOptions) Check(name string) error {
	_, err := exportFormat(name, o.Format)
	return err
}

// The files of an export to a folder.
const (
	VerticesFile = "vertices.csv"
	EdgesFile    = "edges.csv"
)

// Export writes a transaction's data graph. The name's extension picks the
// format, and .gz compresses it. A name that ends in a slash is a folder, which
// gets VerticesFile and EdgesFile as Neptune loads them.
//
// create is called with the name of each file, once the one before is whole. It
// is not called if CSV or GraphML is refused for what it would lose.
// It is not API.
func Export(ctx context.Context, tx schematx.Tx, name string, create func(name string) (io.Writer, error), options ExportOptions) (Report, error) {
	format, err := exportFormat(name, options.Format)
	if err != nil {
		return Report{}, err
	}
	data := tx.Data()
	var losses record.Losses
	parts, err := survey(&walk{ctx: ctx, graph: data}, format, name, &losses)
	if err != nil {
		return Report{}, err
	}
	refusal := func() error {
		if len(losses.List) == 0 || options.AllowLoss {
			return nil
		}
		return errLoss(format, losses.List)
	}
	if err := refusal(); err != nil {
		return Report{}, err
	}
	for _, p := range parts {
		if err := cmp.Or(p.writeTo(create), refusal()); err != nil {
			return Report{}, err
		}
	}
	return Report{Vertices: data.Count(pgraph.VertexKind, nil), Edges: data.Count(pgraph.EdgeKind, nil), Losses: publicLosses(losses.List)}, data.Err()
}

func isFolder(name string) bool { return name != "" && os.IsPathSeparator(name[len(name)-1]) }

func exportFormat(name string, chosen Format) (Format, error) {
	chosen, err := ParseFormat(string(chosen))
	switch ext, _ := extension(name); {
	case err != nil:
		return "", err
	case isFolder(name) && cmp.Or(chosen, CSV) != CSV:
		return "", fault.New(fault.Argument, "%s is a folder, and %s is one file; name the file", name, chosen)
	case isFolder(name):
		return CSV, nil
	case chosen == "" && ext == ".kryo":
		return "", errGryo
	case chosen == "" && formatOfName(name) == "":
		return "", fault.New(fault.Argument,
			"the name %s does not tell a format; end it in .json, .graphml or .csv, or in a slash for a folder, or pass --format", name)
	}
	return cmp.Or(chosen, formatOfName(name)), nil
}

// part is one file of an export.
type part struct {
	name  string
	write func(io.Writer) error
}

func survey(graph record.Graph, format Format, name string, losses *record.Losses) ([]part, error) {
	table := func(name string, kinds ...pgraph.Kind) (part, error) {
		delimiter := byte(',')
		if ext, _ := extension(name); ext == ".tsv" {
			delimiter = '\t'
		}
		w, err := csv.Survey(graph, delimiter, losses, kinds...)
		return part{name, w.Write}, err
	}
	switch {
	case format == GraphSON:
		return []part{{name, func(w io.Writer) error { return graphsonfile.Write(w, graph, losses) }}}, nil
	case format == GraphML:
		w, err := graphml.Survey(graph, losses)
		return []part{{name, w.Write}}, err
	case !isFolder(name):
		whole, err := table(name, pgraph.VertexKind, pgraph.EdgeKind)
		return []part{whole}, err
	}
	vertices, err := table(filepath.Join(name, VerticesFile), pgraph.VertexKind)
	if err != nil {
		return nil, err
	}
	edges, err := table(filepath.Join(name, EdgesFile), pgraph.EdgeKind)
	return []part{vertices, edges}, err
}

func (p part) writeTo(create func(string) (io.Writer, error)) error {
	file, err := create(p.name)
	if err != nil {
		return err
	}
	out := writerFunc(func(text []byte) (int, error) {
		n, err := file.Write(text)
		if err != nil {
			err = fault.Unwritable(p.name, err)
		}
		return n, err
	})
	if _, gzipped := extension(p.name); !gzipped {
		return p.write(out)
	}
	compressed := gzip.NewWriter(out)
	if err := p.write(compressed); err != nil {
		return err
	}
	return compressed.Close()
}

type writerFunc func([]byte) (int, error)

func (f writerFunc) Write(p []byte) (int, error) { return f(p) }

func errLoss(format Format, losses []record.Loss) error {
	lines := []string{map[Format]string{
		CSV:      "CSV cannot hold all of this graph; export GraphSON, or accept this with --allow-loss:",
		GraphML:  "GraphML cannot hold all of this graph; export GraphSON, or accept this with --allow-loss:",
		GraphSON: "GraphSON cannot hold all of this graph; accept this with --allow-loss:",
	}[format]}
	for _, loss := range losses {
		lines = append(lines, loss.String())
	}
	return fault.New(fault.Output, "%s", strings.Join(lines, "\n  "))
}
