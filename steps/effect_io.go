package steps

import (
	"context"
	"crypto/rand"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/trellis/trellis/graphio"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/schemagraph"
	"github.com/trellis/trellis/traversal"
)

func init() {
	define("io", definition{build: buildIO, traits: Starts | Affects, traitsOf: ioTraits, mods: []string{"read", "write", "with"}})
}

// ioTraits counts reading a file as a write, which it is to the graph.
func ioTraits(s *Step) Trait {
	if s.Mod("read") != nil {
		return Writes
	}
	return 0
}

var ioChecks = map[string]optionCheck{
	traversal.IOReader: {"IO.graphson or IO.graphml", isA[string]},
	traversal.IOWriter: {"IO.graphson or IO.graphml", isA[string]},
}

var formatOfExtension = map[string]string{
	".json": traversal.IOGraphSON, ".xml": traversal.IOGraphML, ".graphml": traversal.IOGraphML, ".kryo": traversal.IOGryo,
}

// transfer is one io() step. Every file is opened through an os.Root, which
// follows no path or link out of the folder.
type transfer struct {
	ctx    context.Context
	tx     *schemagraph.Tx
	name   string // within the folder
	format graphio.Format
}

func buildIO(c *compiler, s *Step, _ stage) (stage, error) {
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

func (c *compiler) transfer(s *Step, formatOption string) (x *transfer, err error) {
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
	format := formatOfExtension[strings.ToLower(filepath.Ext(x.name))]
	if option, ok := s.option(formatOption); ok {
		format, _ = option.(string)
	}
	switch format {
	case traversal.IOGraphSON, traversal.IOGraphML:
		x.format, err = graphio.ParseFormat(format)
		return x, err
	case traversal.IOGryo:
		return nil, fault.New(fault.Unsupported, "io() does not support Gryo, which is Java's own; use GraphSON or GraphML")
	}
	return nil, fault.New(fault.Argument,
		"io() cannot tell the format of %s; end its name in .json or .xml, or give IO.graphson or IO.graphml to with()", given)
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

func (x *transfer) read(root *os.Root) error {
	info, err := root.Stat(x.name)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return fault.New(fault.NotFound, "%s does not exist in the folder of io()", x.name)
	case err != nil:
		return fault.New(fault.Input, "io() cannot read %s: %w", x.name, err)
	case !info.Mode().IsRegular():
		return fault.New(fault.Input, "io() cannot read %s, which is not a regular file", x.name)
	}
	file := graphio.File{Name: x.name, Size: info.Size(), Open: func() (io.ReadCloser, error) { return root.Open(x.name) }}
	_, err = graphio.Load(x.ctx, x.tx, []graphio.File{file}, graphio.LoadOptions{Format: x.format})
	return err
}

// write fills a new file and renames it, so a failure leaves the old one whole.
func (x *transfer) write(root *os.Root) error {
	partial := filepath.Join(filepath.Dir(x.name), ".partial-"+rand.Text())
	file, err := root.OpenFile(partial, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return fault.New(fault.Storage, "io() cannot write %s: %w", x.name, err)
	}
	defer root.Remove(partial) //nolint:errcheck // it is gone if all went well
	create := func(string) (io.Writer, error) { return file, nil }
	if _, err := graphio.Export(x.ctx, x.tx, x.name, create, graphio.ExportOptions{Format: x.format}); err != nil {
		file.Close()
		return err
	}
	if err = errors.Join(file.Sync(), file.Close()); err == nil {
		err = root.Rename(partial, x.name)
	}
	if err != nil {
		return fault.New(fault.Storage, "io() cannot write %s: %w", x.name, err)
	}
	return nil
}
