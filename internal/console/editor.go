package console

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/reeflective/readline"
	"github.com/reeflective/readline/inputrc"
	"github.com/rivo/uniseg"
	"golang.org/x/term"
)

// reader returns what the user has typed or pasted, or io.EOF.
type reader func() (string, error)

func (c *Console) prompt() string {
	if c.inTransaction {
		return c.Name + "*> "
	}
	return c.Name + "> "
}

func (c *Console) newReader(ctx context.Context, historyPath string) reader {
	if terminalWidth(os.Stdout) == 0 || os.Getenv("TERM") == "dumb" {
		return c.plainReader()
	}
	h, err := openHistory(historyPath)
	if err != nil {
		c.remark("warning: the history will not be kept: %v", err)
	}
	shell := readline.NewShell(inputrc.WithApp("trellis"))
	shell.History.Add("history", h)
	shell.Prompt.Primary(c.prompt)
	shell.AcceptMultiline = func(line []rune) bool { return isComplete(string(line)) }
	shell.PasteTransformer = Printable
	configure(shell)
	insert := func(text string) { shell.Cursor().InsertAt([]rune(text)...) }
	// The editor's own insertion and completion count bytes or columns where they
	// mean characters, which garbles any text beyond ASCII.
	complete := func() {
		before := string((*shell.Line())[:shell.Cursor().Pos()])
		addition, choices := completion(before, func() *names { return c.fetchNames(ctx) })
		insert(addition)
		shell.Hint.SetTemporary(inColumns(choices, terminalWidth(os.Stdout)))
	}
	shell.Keymap.Register(map[string]func(){
		"complete": complete, "menu-complete": complete,
		// Its own Ctrl-C does nothing if another key has arrived already.
		"drop-entry": func() {
			shell.Display.AcceptLine()
			shell.History.Accept(false, false, readline.ErrInterrupt)
		},
		"new-line": func() { insert("\n") },
		"self-insert": func() {
			shell.History.SkipSave()
			insert(Printable(string(shell.Keys.Caller())))
		},
	})
	return func() (string, error) {
		text, err := shell.Readline()
		if errors.Is(err, readline.ErrInterrupt) {
			return "", nil
		}
		return text, err
	}
}

func configure(shell *readline.Shell) {
	// While the editor asks the terminal where its cursor is, it loses keys that
	// are typed ahead. It asks only to keep a free row below the entry, and moving
	// down and up again does that without asking.
	const makeRoom = "\x1bD\x1bD\x1b[2A"
	shell.SyntaxHighlighter = func(line []rune) string { return string(line) + makeRoom }
	for name, on := range map[string]bool{
		"cursor-position-probe": false, "convert-meta": false, "enable-bracketed-paste": true,
		"multiline-column": false, "revert-all-at-newline": true,
	} {
		_ = shell.Config.Set(name, on) // it only stores the value
	}
	for _, keymap := range []string{"emacs", "vi-insert", "vi-command"} {
		shell.Config.Binds[keymap]["\x03"] = inputrc.Bind{Action: "drop-entry"}
	}
	for keys, command := range map[string]string{
		"\x1b[A": "up-line-or-history", "\x1bOA": "up-line-or-history",
		"\x1b[B": "down-line-or-history", "\x1bOB": "down-line-or-history",
		"\x1b\r": "new-line",
	} {
		binds := shell.Config.Binds["emacs"]
		delete(binds, string(inputrc.Enmeta(rune(keys[1])))+keys[2:]) // the same keys, as its defaults spell them
		binds[keys] = inputrc.Bind{Action: command}
	}
}

// plainReader is for a terminal that cannot be drawn on.
func (c *Console) plainReader() reader {
	in := bufio.NewReader(os.Stdin)
	return func() (text string, err error) {
		for prompt := c.prompt(); ; prompt = strings.Repeat(" ", len(prompt)) {
			fmt.Fprint(c.Remarks, prompt)
			line, err := in.ReadString('\n')
			if err != nil {
				fmt.Fprintln(c.Remarks)
				return "", err
			}
			if text += line; isComplete(strings.TrimRight(text, "\r\n")) {
				return text, nil
			}
		}
	}
}

// readUntilDone abandons the reading when ctx ends, and leaves the terminal as it was.
func readUntilDone(ctx context.Context, read reader) (string, error) {
	if err := ctx.Err(); err != nil {
		return "", err
	}
	terminal := int(os.Stdin.Fd())
	state, err := term.GetState(terminal)
	if err != nil {
		return "", err
	}
	var text string
	done := make(chan error, 1)
	go func() {
		var err error
		text, err = read()
		done <- err
	}()
	select {
	case err := <-done:
		return text, err
	case <-ctx.Done():
		const endBracketedPaste = "\x1b[?2004l"
		if terminalWidth(os.Stdout) > 0 {
			fmt.Print(endBracketedPaste + "\r\n")
		}
		return "", errors.Join(ctx.Err(), term.Restore(terminal, state))
	}
}

// inColumns lays choices out in a few rows below the entry.
func inColumns(choices []string, width int) string {
	const mostRows, gap = 8, 2
	widest := 0
	for _, choice := range choices {
		widest = max(widest, uniseg.StringWidth(choice)+gap)
	}
	var rows []string
	for perRow := max(1, width/max(widest, 1)); len(choices) > 0 && len(rows) < mostRows; {
		var row strings.Builder
		for _, choice := range choices[:min(perRow, len(choices))] {
			row.WriteString(choice + strings.Repeat(" ", widest-uniseg.StringWidth(choice)))
		}
		rows, choices = append(rows, strings.TrimRight(row.String(), " ")), choices[min(perRow, len(choices)):]
	}
	if len(choices) > 0 {
		rows = append(rows, fmt.Sprintf("and %d more", len(choices)))
	}
	return strings.Join(rows, "\r\n")
}
