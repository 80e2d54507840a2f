package console

import (
	"context"
	"regexp"
	"strings"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/lang/syntax"
)

// entry is a command, or as many lines as a statement takes.
type entry struct {
	text string
	// line is that of its start, in what was typed, pasted or piped at once.
	line int
}

func (e entry) isCommand() bool { return strings.HasPrefix(strings.TrimSpace(e.text), ":") }

var (
	continuation = regexp.MustCompile(`^\s*(?:[?*]?\.[\pL_]|(?:else|catch|finally)\b)`)
	blankLine    = regexp.MustCompile(`^\s*(?://.*)?$`)
)

// split cuts text into entries. Run as one script, all of a paste's traversals
// but the last would be built and never iterated.
func split(text string) []entry {
	lines := strings.Split(strings.ReplaceAll(text, "\r\n", "\n"), "\n")
	var entries []entry
	for first := 0; first < len(lines); first++ {
		if blankLine.MatchString(lines[first]) {
			continue
		}
		e, last := entry{text: lines[first], line: first + 1}, first
		if !e.isCommand() {
			last = lastLine(lines, first)
			e.text = strings.Join(lines[first:last+1], "\n")
		}
		entries, first = append(entries, e), last
	}
	return entries
}

// lastLine finds where the statement that begins on the first line ends.
func lastLine(lines []string, first int) int {
	for last := first; ; {
		next := last + 1
		for next < len(lines) && blankLine.MatchString(lines[next]) {
			next++
		}
		if next == len(lines) {
			return len(lines) - 1
		}
		// The first two tests spare a chain of a thousand lines a parse for each.
		if !continuation.MatchString(lines[next]) && !endsInDot(lines[last]) && !isUnfinished(strings.Join(lines[first:last+1], "\n")) {
			return last
		}
		last = next
	}
}

func endsInDot(line string) bool {
	return strings.HasSuffix(strings.TrimSpace(line), ").") && !strings.Contains(line, "//")
}

// The parser reads on over a line's end in any string, but one in single quotes
// that is still open there is far more often a slip.
var wantsMore = regexp.MustCompile(`found the end of the script|^expected (?:'''|"""|'\*/') to close`)

// isUnfinished reports whether more lines could make a script of text.
func isUnfinished(text string) bool {
	_, err := syntax.Parse(context.Background(), text, syntax.Options{})
	return fault.Is(err, fault.Syntax) && (wantsMore.MatchString(err.Error()) || strings.HasSuffix(text, `\`))
}

// isComplete reports whether Enter is to run text, or else to add a line to it.
func isComplete(text string) bool {
	entries := split(text)
	if len(entries) == 0 {
		return true
	}
	last := entries[len(entries)-1]
	return last.isCommand() || !isUnfinished(last.text)
}

// leavesTransactionOpen recognises a script such as gtx = g.tx().begin(), whose
// author does not expect what follows to commit by itself.
func leavesTransactionOpen(text string) bool {
	script, err := syntax.Parse(context.Background(), text, syntax.Options{})
	if err != nil {
		return false
	}
	begins, ends := false, false
	syntax.Walk(script.Body, func(node syntax.Node) {
		chain, ok := node.(*syntax.Chain)
		for i := 0; ok && i < len(chain.Links); i++ {
			link, afterTx := chain.Links[i], i > 0 && chain.Links[i-1].Name == "tx"
			if link.Kind == syntax.Method {
				begins = begins || link.Name == "begin" || link.Name == "open" && afterTx
				ends = ends || link.Name == "commit" || link.Name == "rollback"
			}
		}
	})
	return begins && !ends
}
