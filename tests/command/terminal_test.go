//go:build unix

package command

import (
	"bufio"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/creack/pty"
	"github.com/hinshun/vt10x"
	xterm "golang.org/x/term"

	"github.com/trellis/trellis/tests/internal/binary"
)

const patience = time.Minute

// terminal runs a command in a pseudo-terminal, and draws what it writes.
type terminal struct {
	t       *testing.T
	command *exec.Cmd
	pty     *os.File
	changed chan struct{} // closed when the command has ended

	mutex  sync.Mutex
	screen vt10x.Terminal
	raw    strings.Builder
}

func startTerminal(t *testing.T, s binary.Shell, rows int, args ...string) *terminal {
	const columns = 120
	s.Env = append([]string{"TERM=xterm", "HOME=" + s.Dir, "INPUTRC=" + os.DevNull}, s.Env...)
	term := &terminal{t: t, command: s.Command(t, args...), changed: make(chan struct{}, 1), screen: vt10x.New(vt10x.WithSize(columns, rows))}
	term.command.Stdin = nil
	var err error
	if term.pty, err = pty.StartWithSize(term.command, &pty.Winsize{Rows: uint16(rows), Cols: columns}); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		_ = term.command.Wait() // the test's context has ended it, if nothing else has
		term.pty.Close()
	})
	go term.draw()
	return term
}

func (term *terminal) draw() {
	defer close(term.changed)
	for in := bufio.NewReader(term.pty); ; {
		r, _, err := in.ReadRune()
		if err != nil {
			return
		}
		term.mutex.Lock()
		term.raw.WriteRune(r)
		fmt.Fprintf(term.screen, "%c", r)
		term.mutex.Unlock()
		select {
		case term.changed <- struct{}{}:
		default:
		}
	}
}

var (
	timing     = regexp.MustCompile(`(?m) in [\d.]+ m?s$`)
	trailSpace = regexp.MustCompile(`(?m) +$`)
)

func withoutTimes(text string) string { return timing.ReplaceAllString(text, " in some time") }

func (term *terminal) text() string {
	term.mutex.Lock()
	defer term.mutex.Unlock()
	return withoutTimes(strings.TrimRight(trailSpace.ReplaceAllString(term.screen.String(), ""), "\n"))
}

func (term *terminal) modes() xterm.State {
	state, err := xterm.GetState(int(term.pty.Fd()))
	if err != nil {
		term.t.Fatal(err)
	}
	return *state
}

func (term *terminal) send(keys string) {
	term.t.Helper()
	if _, err := term.pty.WriteString(keys); err != nil {
		term.t.Fatal(err)
	}
}

// expect sends keys, and waits until the screen ends as it should.
func (term *terminal) expect(keys, ending string) {
	term.t.Helper()
	term.send(keys)
	for deadline, open := time.After(patience), true; !strings.HasSuffix(term.text(), ending); {
		if !open {
			term.t.Fatalf("after %q the command has ended with\n%s\n--- and not with\n%s", keys, term.text(), ending)
		}
		select {
		case _, open = <-term.changed:
		case <-deadline:
			term.t.Fatalf("after %q the screen is\n%s\n--- and does not end with\n%s", keys, term.text(), ending)
		}
	}
}

// wait returns all that the command has written, once it has ended with the status.
func (term *terminal) wait(status int) string {
	term.t.Helper()
	for deadline, open := time.After(patience), true; open; {
		select {
		case _, open = <-term.changed:
		case <-deadline:
			term.t.Fatalf("the command has not ended:\n%s", term.text())
		}
	}
	if err := term.command.Wait(); term.command.ProcessState.ExitCode() != status {
		term.t.Fatalf("%v:\n%s", err, term.text())
	}
	return term.raw.String()
}
