package trellis

import (
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/trellis/trellis/bolt"
	"github.com/trellis/trellis/internal/engine"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/serving"
	"github.com/trellis/trellis/internal/store"
	"github.com/trellis/trellis/internal/store/memory"
	"github.com/trellis/trellis/schemagraph"
)

// DefaultGraph names the graph that every folder has.
const DefaultGraph = engine.DefaultGraph

const fileSuffix = ".trellis"

// A graph's name is a variable in scripts, and a file on any system.
var graphName = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9_]{0,63}$`)

// DB is a folder of graphs.
type DB struct {
	dir      string
	options  Options
	settings *schemagraph.Settings
	host     *engine.Host
	executor *serving.Executor

	mutex  sync.RWMutex
	graphs map[string]*Graph // nil once closed
}

// Open opens the graph g in a folder, and creates both if need be.
func Open(dir string, options *Options) (*Graph, error) {
	db, err := OpenDB(dir, options)
	if err != nil {
		return nil, err
	}
	return db.Graph(DefaultGraph)
}

// OpenDB opens all the graphs in a folder. It creates the folder and the graph g
// if need be.
func OpenDB(dir string, options *Options) (*DB, error) {
	db := &DB{dir: dir, graphs: map[string]*Graph{}}
	if options != nil {
		db.options = *options
	}
	var err error
	if db.settings, err = settingsOf(db.options.Dialect); err != nil {
		return nil, err
	}
	if db.host, err = engine.NewHost(db.find, db.options.Services, db.options.IODir); err != nil {
		return nil, err
	}
	db.executor = &serving.Executor{Host: db.host, ReadOnly: db.options.ReadOnly}
	names, err := db.storedNames()
	if err != nil {
		return nil, err
	}
	// The default graph's file comes first, since its lock stands for the folder's.
	for _, name := range append([]string{DefaultGraph}, names...) {
		if _, err := db.open(name); err != nil {
			return nil, errors.Join(err, db.Close())
		}
	}
	return db, nil
}

func (db *DB) storedNames() ([]string, error) {
	if db.options.Memory {
		return nil, nil
	}
	if !db.options.ReadOnly {
		if err := os.MkdirAll(db.dir, 0o750); err != nil {
			return nil, fault.New(fault.Storage, "cannot make the data folder: %w", err)
		}
	}
	entries, err := os.ReadDir(db.dir)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fault.New(fault.NotFound, "there is no data folder %s", db.dir)
	} else if err != nil {
		return nil, fault.New(fault.Storage, "cannot read the data folder: %w", err)
	}
	var names []string
	for _, entry := range entries {
		if name, ok := strings.CutSuffix(entry.Name(), fileSuffix); ok && checkName(name) == nil {
			names = append(names, name)
		}
	}
	return names, nil
}

func checkName(name string) error {
	if !graphName.MatchString(name) || name == "schema" || name == "graph" {
		return fault.New(fault.Argument,
			"%q cannot name a graph: use up to 64 letters, digits and underscores, a letter first, and not schema or graph", name)
	}
	return nil
}

func graphPath(dir, name string) string { return filepath.Join(dir, name+fileSuffix) }

// CreateGraph returns the graph of a name, and creates it if need be.
func (db *DB) CreateGraph(name string) (*Graph, error) {
	if err := checkName(name); err != nil {
		return nil, err
	}
	return db.open(name)
}

func (db *DB) open(name string) (*Graph, error) {
	db.mutex.Lock()
	defer db.mutex.Unlock()
	if db.graphs == nil {
		return nil, errClosed
	}
	if g := db.graphs[name]; g != nil {
		return g, nil
	}
	for other := range db.graphs {
		if strings.EqualFold(other, name) {
			return nil, fault.New(fault.Argument, "the names %s and %s differ only in case, which some file systems ignore", name, other)
		}
	}
	g := &Graph{db: db, store: memory.New()}
	var err error
	if !db.options.Memory {
		if g.file, err = bolt.Open(store.Location{Path: graphPath(db.dir, name), ReadOnly: db.options.ReadOnly}); err != nil {
			return nil, err
		}
		g.store = g.file
	}
	schema := schemagraph.Options{Constraints: db.options.Constraints}
	if !db.options.ReadOnly {
		schema.Settings = db.settings
	}
	if g.engine, err = engine.OpenGraph(name, g.store, pgraph.Options{CacheBytes: db.options.CacheBytes}, schema); err != nil {
		return nil, errors.Join(fault.New(fault.From(err).Code, "%s: %w", graphPath(db.dir, name), err), g.store.Close())
	}
	db.graphs[name] = g
	return g, nil
}

var errClosed = fault.New(fault.Closed, "the database is closed")

// Graph returns the graph of a name.
func (db *DB) Graph(name string) (*Graph, error) {
	db.mutex.RLock()
	defer db.mutex.RUnlock()
	if db.graphs == nil {
		return nil, errClosed
	}
	if g := db.graphs[name]; g != nil {
		return g, nil
	}
	return nil, fault.New(fault.NotFound, "there is no graph %s; the graphs are %s",
		name, strings.Join(slices.Sorted(maps.Keys(db.graphs)), ", "))
}

func (db *DB) find(name string) (*engine.Graph, error) {
	g, err := db.Graph(name)
	if err != nil {
		return nil, err
	}
	return g.engine, nil
}

// Names returns the names of the graphs, in order.
func (db *DB) Names() []string {
	db.mutex.RLock()
	defer db.mutex.RUnlock()
	return slices.Sorted(maps.Keys(db.graphs))
}

// Close waits for the commits under way, and closes every graph. Transactions
// that are still open fail.
func (db *DB) Close() error {
	db.mutex.Lock()
	graphs := db.graphs
	db.graphs = nil
	db.mutex.Unlock()
	var failures []error
	for _, g := range graphs {
		failures = append(failures, g.store.Close())
	}
	return errors.Join(failures...)
}

// Exists reports whether a folder holds a graph of the name. It opens nothing.
func Exists(dir, name string) bool {
	_, err := os.Stat(graphPath(dir, name))
	return checkName(name) == nil && !errors.Is(err, fs.ErrNotExist)
}
