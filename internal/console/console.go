package console

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"
	"github.com/rivo/uniseg"
	"golang.org/x/term"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/traversal"
)

// Query is what the console asks of a graph: Bytecode if that is set, or else Script.
type Query struct {
	Script   string
	Bytecode *traversal.Bytecode
	// OnSchema makes g the schema graph.
	OnSchema bool
	// InSession runs it in the console's session, and Commit ends its transaction.
	InSession, Commit bool
}

// Console runs entries on one graph.
type Console struct {
	// Execute runs a query, calls emit for each result, and returns the warnings.
	Execute func(ctx context.Context, query Query, emit func(result any, bulk int64) error) ([]string, error)
	// Name is the graph's, for the prompt.
	Name string
	// Out takes the results, and Remarks all else.
	Out, Remarks io.Writer

	interactive   bool
	inTransaction bool
	// warned says that the user has been told what leaving would roll back.
	warned bool
	// names are the graph's, if they have been fetched since the last entry.
	names *names
}

var errQuit = errors.New("the user has left")

// RunText runs text as if it had been typed, up to its first failure.
func (c *Console) RunText(ctx context.Context, text string) error {
	for _, e := range split(text) {
		if err := c.runEntry(ctx, e); errors.Is(err, errQuit) {
			break
		} else if err != nil {
			return fmt.Errorf("the entry at line %d: %w", e.line, err)
		}
	}
	if c.inTransaction {
		return fault.New(fault.Input, "the input ends inside a transaction, which is rolled back; end it with :commit")
	}
	return nil
}

// Interact reads entries from the terminal until the user leaves or ctx ends.
// It takes SIGINT for itself, to cancel the query that is running. The history
// is kept in a file, unless its path is empty.
func (c *Console) Interact(ctx context.Context, historyPath string) error {
	c.interactive = true
	interrupts := make(chan os.Signal, 1)
	signal.Notify(interrupts, os.Interrupt)
	defer signal.Stop(interrupts)
	read := c.newReader(ctx, historyPath)
	for {
		text, err := readUntilDone(ctx, read)
		switch {
		case errors.Is(err, io.EOF):
			text = ":quit"
		case ctx.Err() != nil:
			return nil
		case err != nil:
			return fault.New(fault.Input, "the terminal cannot be read: %w", err)
		}
		if err := c.runTyped(ctx, text, interrupts); err != nil {
			return nil
		}
	}
}

// runTyped reports a failure, and drops the entries after it. Its error is errQuit.
func (c *Console) runTyped(ctx context.Context, text string, interrupts <-chan os.Signal) error {
	select {
	case <-interrupts: // one too many for an earlier query
	default:
	}
	ctx, cancel := context.WithCancel(ctx)
	watching := make(chan struct{})
	defer func() { cancel(); <-watching }()
	go func() {
		defer close(watching)
		select {
		case <-interrupts:
			cancel()
		case <-ctx.Done():
		}
	}()
	entries := split(text)
	for i, e := range entries {
		err := c.runEntry(ctx, e)
		if errors.Is(err, errQuit) {
			return err
		}
		if err != nil {
			c.report(e, err)
			if left := len(entries) - i - 1; left > 0 {
				c.remark("%s after it did not run", english.Plural(left, "entry", "entries"))
			}
			break
		}
	}
	return nil
}

func (c *Console) runEntry(ctx context.Context, e entry) error {
	c.names = nil
	if word := strings.TrimSpace(e.text); e.isCommand() || word == "exit" || word == "quit" || word == "help" {
		return c.runCommand(ctx, strings.TrimPrefix(word, ":"))
	}
	c.warned = false
	opens := !c.inTransaction && leavesTransactionOpen(e.text)
	err := c.run(ctx, Query{Script: e.text, InSession: true, Commit: !c.inTransaction && !opens})
	if opens && err == nil {
		c.inTransaction = true
		c.remark("a transaction is open; end it with :commit or :rollback")
	}
	return err
}

// stopped is a query that was canceled once its results had begun, and so after
// its commit, if it wrote.
type stopped struct{ results int64 }

func (s stopped) Error() string { return "stopped after " + countResults(s.results) }

func (stopped) Unwrap() error { return context.Canceled }

func (c *Console) run(ctx context.Context, query Query) error {
	r := &results{out: bufio.NewWriter(c.Out), width: terminalWidth(c.Out)}
	start, begun := time.Now(), false
	warnings, err := c.Execute(ctx, query, func(result any, bulk int64) error {
		for begun = true; bulk > 0 && ctx.Err() == nil; bulk-- {
			r.add(result)
		}
		if bulk > 0 {
			return ctx.Err()
		}
		return unprinted(r.out.Flush())
	})
	took := time.Since(start)
	err = cmp.Or(err, unprinted(r.finish()))
	for _, warning := range warnings {
		c.remark("warning: %s", warning)
	}
	switch {
	case begun && fault.Is(err, fault.Canceled):
		return stopped{r.count}
	case err == nil && c.interactive:
		c.remark("%s in %s", countResults(r.count), elapsed(took))
	}
	return c.noticeLostSession(err)
}

// unreachable is the code of a connection that has broken.
const unreachable fault.Code = "unreachable"

func (c *Console) noticeLostSession(err error) error {
	if c.inTransaction && (fault.Is(err, unreachable) || fault.Is(err, fault.Closed)) {
		c.inTransaction = false
		return fmt.Errorf("%w\nthe transaction has been rolled back", err)
	}
	return err
}

func unprinted(err error) error {
	if err == nil {
		return nil
	}
	return fault.New(fault.Output, "the results cannot be printed: %w", err)
}

func countResults(n int64) string {
	if n == 1 {
		return "1 result"
	}
	return humanize.Comma(n) + " results"
}

func elapsed(d time.Duration) string {
	if d < time.Second {
		return fmt.Sprintf("%.1f ms", d.Seconds()*1000)
	}
	return fmt.Sprintf("%.2f s", d.Seconds())
}

// terminalWidth is 0 for what is no terminal.
func terminalWidth(w io.Writer) int {
	if file, ok := w.(*os.File); ok {
		if width, _, err := term.GetSize(int(file.Fd())); err == nil {
			return width
		}
	}
	return 0
}

func (c *Console) remark(format string, args ...any) {
	fmt.Fprintln(c.Remarks, Printable(fmt.Sprintf(format, args...)))
}

func (c *Console) report(e entry, err error) {
	f := fault.From(err)
	switch {
	case errors.As(err, new(stopped)):
		c.remark("\n%v", err) // on a line of its own, after the terminal's ^C
	case f.Code == fault.Canceled:
		c.remark("\ncanceled")
	default:
		c.remark("error %s: %s%s", f.Code, f.Message, pointAt(e.text, f, terminalWidth(c.Remarks)))
	}
}

// pointAt shows the place of an error, if that is in the script and not in a file.
func pointAt(script string, f *fault.Error, width int) string {
	lines := strings.Split(script, "\n")
	if f.Line < 1 || f.Line > len(lines) || !strings.Contains(f.Message, fmt.Sprintf("(line %d, column %d)", f.Line, f.Column)) {
		return ""
	}
	line := []rune(strings.ReplaceAll(lines[f.Line-1], "\t", " "))
	at := min(max(f.Column-1, 0), len(line))
	before, after := string(line[:at]), string(line[at:])
	if half := width/2 - 4; half > 0 && len(line) > 2*half { // a line that wraps would leave the caret astray
		if at > half {
			before = "…" + string(line[at-half:at])
		}
		if len(line)-at > half {
			after = string(line[at:at+half]) + "…"
		}
	}
	return "\n  " + before + after + "\n  " + strings.Repeat(" ", uniseg.StringWidth(Printable(before))) + "^"
}
