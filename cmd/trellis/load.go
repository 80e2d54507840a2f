package main

import (
	"context"
	"fmt"
	"io/fs"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"

	"github.com/trellis/trellis"
	"github.com/trellis/trellis/graphio"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/staging"
)

func formatFlag(command *cobra.Command, format *graphio.Format) {
	choiceFlag(command.Flags(), (*string)(format), "format", "the format, if the file's name does not tell it",
		string(graphio.CSV), string(graphio.GraphML), string(graphio.GraphSON))
}

func loadCommand() *cobra.Command {
	var t target
	var options trellis.LoadOptions
	command := &cobra.Command{
		Use:   "load FILE...",
		Short: "Load CSV, GraphML and GraphSON files, all or nothing",
		Long: "Load CSV, GraphML and GraphSON files, all or nothing.\n\n" +
			"Files may be gzipped and in any order. A folder stands for the graph files in it,\nand - for standard input.",
		Example: "  trellis load nodes.csv edges.csv\n  trellis load people.csv --id email --label person\n" +
			"  trellis load friends.csv --from email --to friend --label knows",
		Args: takes(1, -1, "files or folders"),
		RunE: action(func(ctx context.Context, paths []string) error { return load(ctx, &t, paths, options) }),
	}
	flags := command.Flags()
	flags.SortFlags = false
	flags.BoolVar(&options.DryRun, "dry-run", false, "make every check, and store nothing")
	flags.StringVar(&options.CSV.ID, "id", "", "a spreadsheet's `column` of ids")
	flags.StringVar(&options.CSV.Label, "label", "", "the `column` or GraphML key of labels, or else the label of all of a spreadsheet's rows")
	flags.StringVar(&options.CSV.From, "from", "", "a spreadsheet's `column` of the vertices that edges leave")
	flags.StringVar(&options.CSV.To, "to", "", "a spreadsheet's `column` of the vertices that edges enter")
	flags.BoolVar(&options.CreateVertices, "create-vertices", false, "create the vertices that edges name and no file lists")
	formatFlag(command, &options.Format)
	flags.StringVar(&options.Encoding, "encoding", "", "the `name` of the character encoding, such as windows-1251")
	flags.StringVar(&options.CSV.Delimiter, "delimiter", "", "the `character` between cells, or tab")
	flags.IntVar(&options.CSV.HeaderLine, "header-line", 0, "the `number` of the header's line, or 0 to look for it")
	flags.StringVar(&options.CSV.Decimal, "decimal", "", "the decimal `mark`: a point or a comma")
	choiceFlag(flags, &options.CSV.DateOrder, "date-order", "how to read a date such as 03/04/2020", "dmy", "mdy", "ymd")
	flags.BoolVar(&options.CSV.ShortRows, "short-rows", false, "take the cells that are missing from the end of a row as empty")
	t.addFlags(command)
	dialectFlag(command, &t.dialect)
	return command
}

func load(ctx context.Context, t *target, paths []string, options trellis.LoadOptions) error {
	if err := options.Check(); err != nil {
		return wrongCall{err}
	}
	var spool staging.Spool
	defer spool.Close()
	files, skipped, err := findFiles(&spool, paths)
	if err != nil {
		return err
	}
	need, outcome := creating, "loaded"
	if options.DryRun {
		need, outcome = trying, "would load"
	}
	return t.use(need, func(g graph) error {
		var bar progress
		if isTerminal(os.Stderr) {
			options.Progress = bar.show
		}
		report, err := g.Load(ctx, files, options)
		if bar.clear(); err != nil {
			return fmt.Errorf("%w\nnothing was loaded", err)
		}
		report.NoteSkipped(skipped)
		remark("note", report.Notes...)
		fmt.Println(outcome, elements(report))
		return nil
	})
}

// findFiles also takes standard input and pipes, which can be read only once.
func findFiles(spool *staging.Spool, paths []string) (files []graphio.File, skipped []string, err error) {
	var stored []string
	for _, path := range paths {
		var file graphio.File
		switch info, statErr := os.Stat(path); {
		case path == "-":
			file, err = spool.Add("standard input", os.Stdin)
		case statErr == nil && info.Mode()&fs.ModeNamedPipe != 0:
			file, err = spoolPipe(spool, path)
		default:
			stored = append(stored, path)
			continue
		}
		if files = append(files, file); err != nil {
			return nil, nil, err
		}
	}
	found, skipped, err := graphio.Find(stored...)
	return append(found, files...), skipped, err
}

func spoolPipe(spool *staging.Spool, path string) (graphio.File, error) {
	pipe, err := os.Open(path)
	if err != nil {
		return graphio.File{}, fault.New(fault.Input, "%w", err)
	}
	defer pipe.Close()
	return spool.Add(path, pipe)
}

// progress is a bar on the terminal.
type progress struct{ bar *progressbar.ProgressBar }

func (p *progress) show(now graphio.Progress) {
	if p.bar == nil {
		// One more than the bytes, so that the bar stays through the commit.
		p.bar = progressbar.NewOptions64(now.Total+1,
			progressbar.OptionSetWriter(os.Stderr), progressbar.OptionThrottle(100*time.Millisecond),
			progressbar.OptionSetWidth(20), progressbar.OptionShowDescriptionAtLineEnd(), progressbar.OptionSetPredictTime(false))
	}
	if now.Vertices+now.Edges > 0 {
		p.bar.Describe(elements(graphio.Report{Vertices: now.Vertices, Edges: now.Edges}))
	}
	_ = p.bar.Set64(min(now.Done, now.Total)) // a terminal that has gone does not stop a load
}

func (p *progress) clear() {
	if p.bar != nil {
		_ = p.bar.Clear()
	}
}
