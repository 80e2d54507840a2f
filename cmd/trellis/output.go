package main

import (
	"fmt"
	"os"
	"strconv"
	"strings"
	"unicode"

	"github.com/dustin/go-humanize"
	"golang.org/x/term"

	"github.com/trellis/trellis"
)

func isTerminal(file *os.File) bool { return term.IsTerminal(int(file.Fd())) }

// printable spells out the characters that a terminal would obey.
func printable(text string) string {
	obeyed := func(r rune) bool {
		return unicode.IsControl(r) && r != '\n' && r != '\t' || unicode.Is(unicode.Bidi_Control, r)
	}
	var safe strings.Builder
	for _, r := range text {
		if obeyed(r) {
			safe.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			safe.WriteRune(r)
		}
	}
	return safe.String()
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

func elements(report trellis.Report) string {
	return count(report.Vertices, "vertex", "vertices") + " and " + count(report.Edges, "edge", "edges")
}
