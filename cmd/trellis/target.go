package main

import (
	"context"
	"errors"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/trellis/trellis"
	"github.com/trellis/trellis/graphio"
	"github.com/trellis/trellis/internal/engine"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/remote"
	"github.com/trellis/trellis/internal/serving"
)

// graph is a graph in a folder, or one behind a server.
type graph interface {
	// Execute runs a query and returns its warnings.
	Execute(ctx context.Context, request remote.Request, emit func(result any, bulk int64) error) ([]string, error)
	Load(ctx context.Context, files []graphio.File, options trellis.LoadOptions) (graphio.Report, error)
	Export(ctx context.Context, name string, create func(string) (io.Writer, error), options graphio.ExportOptions) (graphio.Report, error)
	Backup(ctx context.Context, w io.Writer) error
	schemaHolder
	Close() error
}

// access is what a command needs of a folder.
type access int

const (
	// reading leaves the files as they are, and needs them to exist.
	reading access = iota
	// writing creates the folder and the graph g if need be.
	writing
	// creating also creates a graph of another name.
	creating
	// trying stands an empty graph in memory in for one that does not exist.
	trying
)

// target holds the flags that say which graph a command works on.
type target struct {
	data, dialect, ioDir string
	remote               remote.Options // its Graph is the local one's name too
}

func dataFlag(command *cobra.Command, data *string) {
	command.Flags().StringVar(data, "data", "trellis-data", "the `folder` that holds the graphs")
}

func dialectFlag(command *cobra.Command, dialect *string) {
	choiceFlag(command.Flags(), dialect, "dialect", "give new graphs the settings of another database", "neptune", "janusgraph")
}

// addFlags gives a command --data and --graph, and the flags that reach a server.
func (t *target) addFlags(command *cobra.Command) {
	flags := command.Flags()
	dataFlag(command, &t.data)
	flags.StringVar(&t.remote.Graph, "graph", trellis.DefaultGraph, "the graph's `name`")
	flags.StringVar(&t.remote.URL, "url", "", "work through the server at this `URL`: ws, wss, http or https")
	flags.StringVar(&t.remote.User, "user", "", "log in under this `name`, with the password in TRELLIS_PASSWORD")
	flags.StringVar(&t.remote.CAFile, "tls-ca", "", "trust the certificates in this PEM `file`")
}

// addQueryFlags is addFlags for a command that runs the user's queries.
func (t *target) addQueryFlags(command *cobra.Command) {
	t.addFlags(command)
	dialectFlag(command, &t.dialect)
	command.Flags().StringVar(&t.ioDir, "io-dir", ".", "the `folder` in which io() reads and writes, without --url")
}

// use opens the graph, and closes it after the work.
func (t *target) use(need access, work func(graph) error) error {
	g, err := t.open(need)
	if err != nil {
		return err
	}
	return errors.Join(work(g), g.Close())
}

func (t *target) open(need access) (graph, error) {
	if t.remote.URL != "" {
		return t.dial()
	}
	options := trellis.Options{ReadOnly: need == reading, Dialect: t.dialect, IODir: t.ioDir}
	if need == trying {
		options.Memory = !trellis.Exists(t.data, t.remote.Graph)
	}
	isNew := !exists(t.data)
	db, err := trellis.OpenDB(t.data, &options)
	if err != nil {
		return nil, err
	}
	// A mistyped folder looks like a graph that has lost its data.
	if isNew && need == writing && isTerminal(os.Stderr) {
		remark("note", "created the data folder "+t.data)
	}
	find := db.Graph
	if need >= creating {
		find = db.CreateGraph
	}
	g, err := find(t.remote.Graph)
	if err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return &localGraph{Graph: g}, nil
}

func (t *target) dial() (graph, error) {
	options := t.remote
	if options.Password = os.Getenv("TRELLIS_PASSWORD"); options.User != "" && options.Password == "" {
		if !isTerminal(os.Stdin) {
			return nil, wrongCallf("--user needs its password in TRELLIS_PASSWORD")
		}
		var err error
		if options.Password, err = askPassword("Password: "); err != nil {
			return nil, err
		}
	}
	client, err := remote.New(options)
	if fault.Is(err, fault.Argument) {
		return nil, wrongCall{err}
	} else if err != nil {
		return nil, err
	}
	return client, nil
}

// localGraph is a graph in a folder, whose user may do anything.
type localGraph struct {
	*trellis.Graph
	session *serving.Session
}

func (g *localGraph) Execute(ctx context.Context, request remote.Request, emit func(any, int64) error) ([]string, error) {
	source := g.Name()
	if request.OnSchema {
		source += ".schema"
	}
	local := &serving.Request{
		Bytecode: request.Bytecode, Script: request.Script, Language: request.Language, Bindings: request.Bindings,
		Aliases: map[string]string{"g": source}, Role: engine.RoleAdmin, Commit: request.Commit, Output: asText(os.Stderr),
	}
	if !request.InSession {
		return trellis.Executor(g.DB(), serving.Pass{}).Execute(ctx, local, emit)
	}
	if g.session == nil {
		g.session = trellis.Executor(g.DB(), serving.Pass{}).NewSession()
	}
	return g.session.Execute(ctx, local, emit)
}

func (g *localGraph) Backup(ctx context.Context, w io.Writer) error {
	return g.Graph.Backup(cancelableWriter{ctx, w})
}

func (g *localGraph) Close() error {
	if g.session != nil {
		g.session.Close()
	}
	return g.Graph.Close()
}

type cancelableWriter struct {
	ctx context.Context
	io.Writer
}

func (w cancelableWriter) Write(p []byte) (int, error) {
	if err := w.ctx.Err(); err != nil {
		return 0, err
	}
	return w.Writer.Write(p)
}
