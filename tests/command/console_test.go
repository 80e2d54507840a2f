//go:build unix

package command

import (
	"regexp"
	"strings"
	"syscall"
	"testing"

	"github.com/trellis/trellis/internal/testkit/example"
	"github.com/trellis/trellis/tests/internal/binary"
)

const (
	ctrlA, ctrlC, ctrlD, ctrlR = "\x01", "\x03", "\x04", "\x12"
	up, left, backspace        = "\x1b[A", "\x1b[D", "\x7f"
	one                        = "\n1 result in some time\ng>"
)

func paste(text string) string { return "\x1b[200~" + text + "\x1b[201~" }

// startConsole's screen is short, so that most entries are typed on its last row.
func startConsole(t *testing.T, s binary.Shell) *terminal {
	c := startTerminal(t, s, 12, "console")
	c.expect("", ":help says more.\ng>")
	return c
}

func TestConsoleInATerminal(t *testing.T) {
	bothWays(t, func(t *testing.T, s binary.Shell) {
		s.Run(t, "load", "people.csv", "knows.csv")
		c := startConsole(t, s)
		c.expect("+ 44"+backspace+left+"3"+ctrlA+"x = 8 \r", "g> x = 8 + 34\n==> 42"+one)
		c.expect("'Zoë'"+left+left+"é\r", "==> Zoéë"+one)
		c.expect("g.V().\rvalues(\r'name')\r", "g> g.V().\n   values(\n   'name')\n==> Ada\n==> Bram\n2 results in some time\ng>")
		c.expect(up+".count()\r", "g> g.V().\n   values(\n   'name').count()\n==> 2"+one)
		c.expect("g.V().ou\t", "g> g.V().out\nout(   outE(  outV(")
		c.expect("('k\t).valu\tM\t'n\t)\r", "g> g.V().out('knows').valueMap('name')\nkey  │ value\n─────┼───────\nname │ [Bram]"+one)
		c.expect("dropped"+ctrlC+"x\r", "g> dropped\ng> x\n==> 42"+one)
		c.expect(paste("g.V()\r\t.count()\r5")+"\r", "==> 2\n1 result in some time\n==> 5"+one)
		c.expect("g.V(,)\r", "\n  g.V(,)\n      ^\ng>")

		// Ctrl-C ends the query, and neither the session nor its transaction.
		c.expect(":begin\r", "g*>")
		c.expect("g.addV().count()\r", "==> 1\n1 result in some time\ng*>")
		c.expect(paste("7\rg.addV().iterate(); while (true) {}")+"\r", "==> 7\n1 result in some time")
		c.expect(ctrlC, "canceled\ng*>")
		c.expect("g.V().count().next() + x\r", "==> 45\n1 result in some time\ng*>")
		c.expect(ctrlD, "leaving again rolls it back\ng*>")
		c.send(ctrlD)
		c.wait(0)

		c = startConsole(t, s)
		c.expect(ctrlR+"Zo", "'Zoéë'")
		c.expect("\r", "==> Zoéë"+one)
		c.expect("g.V().count()\r", "==> 2"+one)
		c.send(":quit\r")
		c.wait(0)
	})
}

func TestConsoleRestoresTheTerminalWhenItIsEnded(t *testing.T) {
	c := startConsole(t, newShell(t))
	c.expect("g.V(", "g> g.V(")
	editing := c.modes()
	if err := c.command.Process.Signal(syscall.SIGTERM); err != nil {
		t.Fatal(err)
	}
	if c.wait(0); c.modes() == editing {
		t.Error("the terminal is left raw")
	}
}

func TestConsoleInADumbTerminal(t *testing.T) {
	c := startConsole(t, newShell(t, "TERM=dumb"))
	c.expect("1 +\r", "g> 1 +")
	c.expect("2\r", "==> 3"+one)
	c.send(ctrlD)
	if written := c.wait(0); strings.Contains(written, "\x1b") {
		t.Errorf("got %q", written)
	}
}

func TestDataReachesTheTerminalAsText(t *testing.T) {
	const literal, spelled = `'x\u001b]0;owned\u0007\u009b\u202e'`, `x\u001b]0;owned\u0007\u009b\u202e`
	obeyed := regexp.MustCompile("\x1b]|[\a\u009b\u202e]")
	s := newShell(t)
	s.Run(t, "query", "g.addV("+literal+").property("+literal+", "+literal+")")
	for _, args := range [][]string{
		{"query", "g.V().label()"}, {"query", "g.V().valueMap()", "--format", "json"}, {"query", "println(g.V().label().next())"},
		{"export", "-", "--format", "csv"}, {"schema", "show"},
	} {
		if written := startTerminal(t, s, 24, args...).wait(0); obeyed.MatchString(written) || !strings.Contains(strings.ToLower(written), `\u202e`) {
			t.Errorf("%s wrote %q", args, written)
		}
	}
	startTerminal(t, s, 24, "backup", "-").wait(2)

	c := startConsole(t, s)
	c.expect("g.V().hasLabel('x\t).valueMap()\r", spelled+" │ ["+spelled+"]"+one)
	c.expect(paste("'\x1b]0;owned\a'.length()")+"\r", "==> 10"+one)
	c.send(":schema\r:quit\r")
	if written := c.wait(0); obeyed.MatchString(written) {
		t.Errorf("the console wrote %q", written)
	}
}

func TestLoadShowsProgressInATerminal(t *testing.T) {
	bothWays(t, func(t *testing.T, s binary.Shell) {
		load := startTerminal(t, s, 24, "load", "people.csv")
		if written := load.wait(0); !strings.Contains(written, "% |") || load.text() != "loaded 2 vertices and 0 edges" {
			t.Errorf("wrote %q, which leaves %q", written, load.text())
		}
	})
}

var (
	prompted  = regexp.MustCompile(`(?m)^g\*?> `)
	continued = regexp.MustCompile(`^(.*)((?:\n   +[^ ^│].*)*)`)
)

// The page's sessions are typed, in order, into one console on the example graph.
func TestTheConsolesPage(t *testing.T) {
	s := newShell(t)
	withInput(s, example.Garden()).Run(t, "query", "-f", "-")
	c := startTerminal(t, s, 40, "console")
	c.expect("", "g>")
	for _, session := range blocks(t, "console.md", "text") {
		starts := prompted.FindAllStringIndex(session, -1)
		for i, start := range starts {
			shown, prompt := session[start[0]:]+"\n", "g>"
			if i+1 < len(starts) {
				next := starts[i+1]
				shown, prompt = session[start[0]:next[0]], session[next[0]:next[1]-1]
			}
			typed := continued.FindString(session[start[1]:])
			c.expect(strings.ReplaceAll(typed, "\n   ", "\r")+"\r", withoutTimes(shown)+prompt)
		}
	}
}

func TestANewDataFolderIsAnnounced(t *testing.T) {
	s := newShell(t)
	for _, isNew := range []bool{true, false} {
		written := startTerminal(t, s, 24, "query", "1", "--data", "mistyped").wait(0)
		if strings.Contains(written, "note: created the data folder mistyped") != isNew {
			t.Errorf("got %q, and the folder was new: %v", written, isNew)
		}
	}
}
