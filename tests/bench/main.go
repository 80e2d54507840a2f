// Command bench measures Trellis beside TinkerGraph and JanusGraph, in one run
// on one machine, checks that they give the same answers, and prints tables.
// docs/speed.md gives the method. It needs Linux, Java, Maven and Python.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/trellis/trellis/internal/testkit/outside"
)

var (
	parts   = flag.String("parts", "peers,embedded,mixed,undeclared,scale", "the parts to run")
	systems = flag.String("systems", "Trellis,TinkerGraph,JanusGraph", "the servers to compare")
	only    = flag.String("only", "", "a regular expression for the queries to run")
	warmUp  = flag.Duration("warm", 5*time.Second, "how long each query runs before it is timed")
	measure = flag.Duration("time", 2*time.Second, "how long each query is timed, at least")
)

// bench is one run.
type bench struct {
	dir, binary string
	air, large  *dataset
	only        *regexp.Regexp
}

func main() {
	flag.Parse()
	log.SetFlags(log.Ltime)
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

func run() (err error) {
	b := &bench{}
	if b.only, err = regexp.Compile(*only); err != nil {
		return err
	}
	if b.dir, err = os.MkdirTemp("", "trellis-bench"); err != nil {
		return err
	}
	defer os.RemoveAll(b.dir)
	b.binary = filepath.Join(b.dir, "trellis")
	if err := command("go", "build", "-o", b.binary, "github.com/trellis/trellis/cmd/trellis").Run(); err != nil {
		return err
	}
	data := os.Getenv(outside.DataVariable)
	if data == "" {
		return fmt.Errorf("set %s to the folder that holds air-routes", outside.DataVariable)
	}
	if b.air, err = airRoutes(filepath.Join(data, "air-routes")); err != nil {
		return err
	}
	if b.large, err = generate(filepath.Join(b.dir, "large"), largeVertices); err != nil {
		return err
	}
	for _, part := range []struct {
		name string
		run  func() error
	}{
		{"peers", b.besidePeers}, {"embedded", b.embedded}, {"mixed", b.mixed}, {"undeclared", b.undeclared}, {"scale", b.scale},
	} {
		if slices.Contains(strings.Split(*parts, ","), part.name) {
			if err := part.run(); err != nil {
				return fmt.Errorf("%s: %w", part.name, err)
			}
		}
	}
	return nil
}

// command returns a command whose output goes with the log.
func command(name string, args ...string) *exec.Cmd {
	c := exec.Command(name, args...)
	c.Stdout, c.Stderr = os.Stderr, os.Stderr
	return c
}
