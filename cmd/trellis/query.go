package main

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/graphio"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/remote"
	"github.com/trellis/trellis/internal/staging"
	"github.com/trellis/trellis/internal/wire/graphson"
)

func queryCommand() *cobra.Command {
	var t target
	var file string
	format := "text"
	command := &cobra.Command{
		Use:     "query 'TEXT' | -f FILE",
		Short:   "Run a traversal or a script as one transaction, and print its results",
		Example: "  trellis query \"g.V().groupCount().by(label)\"\n  trellis query -f report.groovy --format json --url ws://localhost:8182",
		Args:    takes(0, 1, "one query, in quotes"),
		RunE: action(func(ctx context.Context, args []string) error {
			script, err := scriptOf(args, file)
			if err != nil {
				return err
			}
			return t.use(writing, func(g graph) error {
				out := newPrinter(format)
				warnings, err := g.Execute(ctx, remote.Request{Script: script}, out.print)
				err = cmp.Or(err, out.finish(err == nil))
				if remark("warning", warnings...); err != nil && file != "" && fault.From(err).Line > 0 {
					return fmt.Errorf("%s: %w", file, err)
				}
				return err
			})
		}),
	}
	t.addQueryFlags(command)
	command.Flags().StringVarP(&file, "file", "f", "", "read the query from this `file`, or with - from standard input")
	choiceFlag(command.Flags(), &format, "format", "a line for each result, or one JSON array", "text", "json")
	return command
}

func scriptOf(args []string, file string) (string, error) {
	switch {
	case (len(args) == 1) == (file != ""):
		return "", wrongCallf("give either a query or -f FILE")
	case file == "":
		return args[0], nil
	}
	return readScript(file)
}

// readScript reads a file in whatever encoding it was saved.
func readScript(path string) (string, error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return "", fault.New(fault.Input, "%s is a folder, not a script", path)
	}
	var spool staging.Spool
	defer spool.Close()
	files, _, err := findFiles(&spool, []string{path})
	if err != nil {
		return "", err
	}
	return graphio.ReadText(files[0])
}

// printer writes results to standard output as they come.
type printer struct {
	out            *bufio.Writer
	json, terminal bool
	begun          bool
}

func newPrinter(format string) *printer {
	return &printer{out: bufio.NewWriter(asText(os.Stdout)), json: format == "json", terminal: isTerminal(os.Stdout)}
}

func (p *printer) print(result any, bulk int64) error {
	text, err := p.text(result)
	for ; bulk > 0 && err == nil; bulk-- {
		switch {
		case !p.json:
			_, err = p.out.WriteString(text + "\n")
		case p.begun:
			_, err = p.out.WriteString(",\n" + text)
		default:
			_, err = p.out.WriteString("[" + text)
		}
		p.begun = true
	}
	if err == nil && p.terminal {
		err = p.out.Flush()
	}
	return unprinted(err)
}

func (p *printer) text(result any) (string, error) {
	if p.json {
		text, err := graphson.Encoder{Untyped: true}.Append(nil, result)
		return string(text), err
	}
	return value.String(result), nil
}

// finish leaves the JSON of a failed query unclosed, so that nothing takes it for whole.
func (p *printer) finish(succeeded bool) error {
	switch {
	case p.json && succeeded && p.begun:
		p.out.WriteString("]\n")
	case p.json && succeeded:
		p.out.WriteString("[]\n")
	case p.json && p.begun:
		p.out.WriteString("\n")
	}
	return unprinted(p.out.Flush())
}

func unprinted(err error) error {
	if err == nil {
		return nil
	}
	return fault.New(fault.Output, "the results cannot be printed: %w", err)
}
