package steps

import (
	"context"
	"os"
	"path"
	"path/filepath"
	"strings"

	"github.com/trellis/trellis/graphio"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/internal/schematx"
	"github.com/trellis/trellis/internal/staging"
	"github.com/trellis/trellis/traversal"
)

func init() {
	define("io", definition{build: buildIO, traits: plans.Starts | plans.Affects, traitsOf: ioTraits, mods: []string{"read", "write", "with"}})
}

// ioTraits counts reading a file as a write, which it is to the graph.
func ioTraits(s *plans.Step) plans.Trait {
	if s.Mod("read") != nil {
		return plans.Writes
	}
	return 0
}

var ioChecks = map[string]optionCheck{
	traversal.IOReader: {"IO.graphson, IO.graphml or 'csv'", isA[string]},
	traversal.IOWriter: {"IO.graphson, IO.graphml or 'csv'", isA[string]},
}

// transfer is one io() step. Every file is opened through an os.Root, which
// follows no path or link out of the folder.
type transfer struct {
	ctx  context.Context
	tx   schematx.Tx
	name string // within the folder
	// format is empty if the name is to tell it.
	format graphio.Format
}

func buildIO(c *compiler, s *plans.Step, _ stage) (stage, error) {
	reads := s.Mod("read") != nil
	if reads == (s.Mod("write") != nil) {
		return nil, fault.New(fault.Argument, "IO mode was not set to read() or write(): io() takes exactly one of them")
	}
	folder := c.run.env.IODir
	if folder == "" {
		return nil, fault.New(fault.Unsupported, "io() is turned off; name the folder that it may use with --io-dir")
	}
	formatOption, move := traversal.IOWriter, (*transfer).write
	if reads {
		formatOption, move = traversal.IOReader, (*transfer).read
	}
	x, err := c.transfer(s, formatOption)
	return stageFunc(func(*traverser) error {
		root, err := os.OpenRoot(folder)
		if err != nil {
			return fault.New(fault.Storage, "io() cannot open its folder: %w", err)
		}
		defer root.Close()
		return move(x, root)
	}), err
}

func (c *compiler) transfer(s *plans.Step, formatOption string) (x *transfer, err error) {
	if err := checkOptions(s, ioChecks); err != nil {
		return nil, err
	}
	x = &transfer{ctx: c.run.ctx}
	if x.tx, err = c.writer(s); err != nil {
		return nil, err
	}
	given, _ := s.Args[0].(string)
	if x.name, err = nameWithin(c.run.env.IODir, given); err != nil {
		return nil, err
	}
	option, _ := s.Option(formatOption)
	format, _ := option.(string)
	if format == traversal.IOGryo || format == "" && strings.EqualFold(filepath.Ext(x.name), ".kryo") {
		return nil, fault.New(fault.Unsupported, "io() does not support Gryo, which is Java's own; use GraphSON or GraphML")
	}
	x.format, err = graphio.ParseFormat(format)
	return x, err
}

// checkFormat refuses a file whose format is neither given nor told by its name.
func (x *transfer) checkFormat(name string) error {
	if x.format == "" && (graphio.ExportOptions{}).Check(name) != nil {
		return fault.New(fault.Argument,
			"io() cannot tell the format of %s; end its name in .json, .xml or .csv, or give IO.graphson, IO.graphml or 'csv' to with()", name)
	}
	return nil
}

// nameWithin takes a name relative to the folder, or an absolute one inside it.
func nameWithin(folder, given string) (string, error) {
	name := filepath.FromSlash(given)
	if absolute, err := filepath.Abs(folder); err == nil && filepath.IsAbs(name) {
		if relative, err := filepath.Rel(absolute, name); err == nil {
			name = relative
		}
	}
	if !filepath.IsLocal(name) {
		return "", fault.New(fault.Denied, "io() can use only files inside its folder, and %q is not one", given)
	}
	return name, nil
}

// nameIn returns the name with a slash if it is that of a folder.
func (x *transfer) nameIn(root *os.Root) string {
	name := filepath.ToSlash(x.name)
	if info, err := root.Stat(x.name); err == nil && info.IsDir() {
		return path.Clean(name) + "/"
	}
	return name
}

func (x *transfer) read(root *os.Root) error {
	name := x.nameIn(root)
	if err := x.checkFormat(name); err != nil {
		return err
	}
	files, skipped, err := graphio.FindIn(root.FS(), path.Clean(name))
	if err != nil {
		return err
	}
	report, err := graphio.Load(x.ctx, x.tx, files, graphio.LoadOptions{Format: x.format})
	if err == nil {
		report.NoteSkipped(skipped)
		x.tx.Warn(report.Notes...)
	}
	return err
}

func (x *transfer) write(root *os.Root) error {
	name := x.nameIn(root)
	if err := x.checkFormat(name); err != nil {
		return err
	}
	out := staging.Output{Within: root}
	defer out.Discard()
	if _, err := graphio.Export(x.ctx, x.tx, name, out.CreateData, graphio.ExportOptions{Format: x.format}); err != nil {
		return err
	}
	return out.Keep()
}
