package main

import (
	_ "embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/trellis/trellis/tests/internal/peer"
)

//go:embed load.groovy
var loadScript string

// loaded is a server that holds a dataset.
type loaded struct {
	*peer.Server
	load time.Duration
	// dir holds its data, and is "" for a server in memory.
	dir string
}

func (b *bench) start(system string, d *dataset) (*loaded, error) {
	dir, err := os.MkdirTemp(b.dir, system)
	if err != nil {
		return nil, err
	}
	l := &loaded{}
	switch system {
	case "Trellis":
		if l.load, err = b.load(dir, d); err != nil {
			return nil, err
		}
		l.dir = dir
		l.Server, err = b.serve(dir)
		return l, err
	case "TinkerGraph":
		l.Server, err = peer.StartTinkerGraph(dir)
	case "JanusGraph":
		l.dir = filepath.Join(dir, "data")
		l.Server, err = peer.StartJanusGraph(dir, "ids.block-size=1000000")
	default:
		err = fmt.Errorf("there is no system %q", system)
	}
	if err != nil {
		return nil, err
	}
	if l.load, err = loadPeer(l.Address, dir, d); err != nil {
		l.Stop()
	}
	return l, err
}

// load times a whole run of the command, with the look-up key indexed.
func (b *bench) load(dir string, d *dataset) (time.Duration, error) {
	declare := fmt.Sprintf("schema.traversal().addVType('%s').propertyType('%s').constraint('indexed', true).iterate()", d.label, d.key)
	if err := command(b.binary, "query", "--data", dir, declare).Run(); err != nil {
		return 0, err
	}
	began := time.Now()
	err := command(b.binary, "load", "--data", dir, d.nodes, d.edges).Run()
	return time.Since(began), err
}

func (b *bench) serve(dir string, environment ...string) (*peer.Server, error) {
	port, err := peer.FreePort()
	if err != nil {
		return nil, err
	}
	serve := command(b.binary, "serve", "--data", dir, "--listen", fmt.Sprint("127.0.0.1:", port))
	serve.Env = append(os.Environ(), environment...)
	began := time.Now()
	server, err := peer.Start(serve, port)
	if err != nil {
		return nil, err
	}
	c, err := dial(server.Address)
	if err == nil {
		err = errors.Join(c.eval("g.V().limit(1)"), c.socket.Close())
	}
	if server.Startup = time.Since(began); err != nil {
		server.Stop()
	}
	return server, err
}

func loadPeer(address, dir string, d *dataset) (time.Duration, error) {
	nodes, edges := filepath.Join(dir, "nodes.tsv"), filepath.Join(dir, "edges.tsv")
	if err := errors.Join(tabbed(d.nodes, nodes), tabbed(d.edges, edges)); err != nil {
		return 0, err
	}
	c, err := dial(address)
	if err != nil {
		return 0, err
	}
	defer c.socket.Close()
	began := time.Now()
	err = c.eval(fmt.Sprintf("def nodes = '%s', edges = '%s', indexed = '%s'\n%s", nodes, edges, d.key, loadScript))
	return time.Since(began), err
}

// memoryOf returns a figure of /proc/PID/status, such as VmHWM, in bytes.
func memoryOf(pid int, field string) (bytes int64, err error) {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	if err != nil {
		return 0, err
	}
	_, rest, _ := strings.Cut(string(status), field+":")
	_, err = fmt.Sscan(rest, &bytes)
	return bytes << 10, err
}

func diskOf(dir string) (bytes int64, err error) {
	if dir == "" {
		return 0, nil
	}
	err = filepath.WalkDir(dir, func(_ string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		info, err := entry.Info()
		if err == nil {
			bytes += info.Size()
		}
		return err
	})
	return bytes, err
}
