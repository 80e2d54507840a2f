package main

import (
	"fmt"
	"io"
	"os"

	"github.com/dustin/go-humanize"
	"golang.org/x/term"

	"github.com/trellis/trellis/graphio"
	"github.com/trellis/trellis/internal/console"
)

func isTerminal(file *os.File) bool { return term.IsTerminal(int(file.Fd())) }

// printable spells out the characters that a terminal would obey.
func printable(text string) string { return console.Printable(text) }

// asText makes what is written to a terminal printable. A pipe gets it as it is.
func asText(file *os.File) io.Writer {
	if isTerminal(file) {
		return console.PrintableWriter(file)
	}
	return file
}

// remark writes lines that are no results, such as warnings.
func remark(kind string, lines ...string) {
	for _, line := range lines {
		fmt.Fprintf(os.Stderr, "%s: %s\n", kind, printable(line))
	}
}

func count(n int64, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return humanize.Comma(n) + " " + many
}

func elements(report graphio.Report) string {
	return count(report.Vertices, "vertex", "vertices") + " and " + count(report.Edges, "edge", "edges")
}
