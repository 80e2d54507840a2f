package main

import (
	"bufio"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/trellis/trellis"
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/changelog"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/remote"
	"github.com/trellis/trellis/internal/wire/graphson"
	"github.com/trellis/trellis/traversal"
)

const (
	// logBatch entries are asked for at once, and held until they are printed.
	logBatch = 128
	// logPause lies between two looks at a log that has nothing new.
	logPause = 100 * time.Millisecond
	// logPatience bounds one look, since a server that vanishes may send no reset.
	logPatience = time.Minute
)

// passingTroubles are the failures that a follower waits out.
var passingTroubles = []fault.Code{
	remote.Unreachable, "unavailable", "limit.queue", "limit.connections",
	fault.Conflict, fault.Canceled, fault.Closed, fault.LimitTime, fault.LimitMemory,
}

func logCommand() *cobra.Command {
	r := logReader{batch: logBatch, out: bufio.NewWriter(os.Stdout)}
	var command *cobra.Command
	command = &cobra.Command{
		Use:   "log NAME",
		Short: "Print a change log, and follow it",
		Long: "Print the entries of a change log in order, each as a line of JSON.\n\n" +
			"With --follow it waits for more, also while the server is down. To go on where an\n" +
			"earlier run ended, give its last entry's number as --after.",
		Example: "  trellis log purchase\n  trellis log purchase --after 120 --follow --url ws://localhost:8182",
		Args:    takes(1, 1, "the name of one log"),
		RunE: action(func(ctx context.Context, args []string) (err error) {
			if r.name, err = changelog.Name(args[0]); err != nil {
				return wrongCall{err}
			}
			if !command.Flags().Changed("after") {
				r.after = trellis.LogOldest
			} else if r.after < 0 {
				return wrongCallf("--after must be 0 or more")
			}
			return r.run(ctx)
		}),
	}
	r.addFlags(command)
	command.Flags().Int64Var(&r.after, "after", 0, "begin after the entry of this `number`, and not at the oldest")
	command.Flags().BoolVar(&r.follow, "follow", false, "go on with each new entry, until SIGINT or SIGTERM")
	return command
}

// logReader prints a log a batch at a time. It has a folder open only while it
// fetches one, so that other commands can write to it.
type logReader struct {
	target
	name   string
	follow bool
	out    *bufio.Writer

	server graph // nil for a folder
	batch  int64
	// after is the last entry printed, and last the last known to exist.
	after, last int64
}

func (r *logReader) run(ctx context.Context) (err error) {
	if r.remote.URL != "" {
		if r.server, err = r.dial(); err != nil {
			return err
		}
		defer r.server.Close()
	}
	if r.follow {
		return r.followLog(ctx)
	}
	if err := r.printBatch(ctx); err != nil {
		return err
	}
	if r.last == 0 {
		return fault.New(fault.NotFound, "the graph %s has no change log %s; g.call('log.list') lists them", r.remote.Graph, r.name)
	}
	for end := r.last; r.after < end && err == nil; {
		err = r.printBatch(ctx)
	}
	return err
}

func (r *logReader) followLog(ctx context.Context) error {
	var trouble error
	for first := true; ctx.Err() == nil; first = false {
		files := r.stampOfFiles()
		err := r.printBatch(ctx)
		switch {
		case ctx.Err() != nil:
		case err == nil && trouble != nil:
			remark("note", fmt.Sprintf("following again, and at entry %d", r.after))
		case err == nil:
		case !slices.Contains(passingTroubles, fault.From(err).Code) && (first || !fault.Is(err, fault.Locked)):
			return err
		case trouble == nil:
			remark("waiting", err.Error())
		}
		if trouble = err; err == nil && r.after < r.last {
			continue
		}
		for pause(ctx, logPause) && err == nil && files != "" && files == r.stampOfFiles() {
		}
	}
	return nil
}

func pause(ctx context.Context, length time.Duration) (whole bool) {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(length):
		return true
	}
}

// stampOfFiles changes when the folder's graph does. It is "" if that cannot be told.
func (r *logReader) stampOfFiles() (stamp string) {
	const coarsestClock = 2 * time.Second // of a file system, within which a second write may not show
	if r.server != nil {
		return ""
	}
	for _, suffix := range [...]string{graphSuffix, graphSuffix + logSuffix} {
		if info, err := os.Stat(filepath.Join(r.data, r.remote.Graph+suffix)); err == nil {
			if time.Since(info.ModTime()) < coarsestClock {
				return ""
			}
			stamp += fmt.Sprintln(suffix, info.Size(), info.ModTime())
		}
	}
	return stamp
}

// printBatch prints some of the next entries, if there are any.
func (r *logReader) printBatch(ctx context.Context) (err error) {
	var lines [][]byte
	fetch := func(g graph) (err error) {
		lines, err = r.fetch(ctx, g)
		return err
	}
	if r.server != nil {
		err = fetch(r.server)
	} else {
		err = r.use(reading, fetch)
	}
	for _, line := range lines {
		_, _ = r.out.Write(line) // Flush tells
		r.after++
	}
	if failed := r.out.Flush(); failed != nil {
		return unprinted(failed)
	}
	// A server's limits may be too tight for a batch, and yet let each entry through.
	if (fault.Is(err, fault.LimitTime) || fault.Is(err, fault.LimitMemory)) && r.batch > 1 {
		r.batch /= 2
		return r.printBatch(ctx)
	}
	return err
}

// fetch returns the lines that it has got, also beside an error.
func (r *logReader) fetch(ctx context.Context, g graph) (lines [][]byte, err error) {
	ctx, cancel := context.WithTimeout(ctx, logPatience)
	defer cancel()
	call := func(service string, params *value.Map, take func(*value.Map) error) error {
		code := &traversal.Bytecode{Steps: []traversal.Instruction{{Name: "call", Args: []any{service, params}}}}
		_, err := g.Execute(ctx, remote.Request{Bytecode: code, NoTimeLimit: true}, func(result any, _ int64) error {
			m, _ := result.(*value.Map)
			return take(m)
		})
		return err
	}
	err = call("log.list", value.MapOf("name", r.name), func(m *value.Map) error {
		state := changelog.State{Name: r.name, Trimmed: numberIn(m, "trimmed"), Last: numberIn(m, "last")}
		begin := state.Start
		if r.follow {
			begin = state.Resume
		}
		after, err := begin(r.after)
		if err == nil {
			r.after, r.last = after, state.Last
		}
		return err
	})
	if err != nil || r.after >= r.last {
		return nil, err
	}
	err = call("log.read", value.MapOf("name", r.name, "after", r.after, "limit", r.batch), func(entry *value.Map) error {
		if wanted := r.after + int64(len(lines)) + 1; numberIn(entry, "number") != wanted {
			return fault.New(fault.Internal, "entry %d came where %d should", numberIn(entry, "number"), wanted)
		}
		line, err := graphson.Encoder{Untyped: true}.Append(nil, entry)
		if err == nil {
			lines = append(lines, append(line, '\n'))
		}
		return err
	})
	return lines, err
}

func numberIn(m *value.Map, key string) int64 {
	v, _ := m.Get(key)
	n, _ := value.Int(v)
	return n
}
