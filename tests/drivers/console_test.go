package drivers

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/trellis/trellis/internal/testkit/outside"
	"github.com/trellis/trellis/tests/internal/binary"
)

const stockPort = "8182"

func portOf(server *binary.Server) string {
	return server.Address[strings.LastIndex(server.Address, ":")+1:]
}

// serveOnStockPort takes another port if something is listening there.
func serveOnStockPort(t *testing.T) *binary.Server {
	probe, err := net.Listen("tcp", "127.0.0.1:"+stockPort)
	if err != nil {
		t.Logf("the Console gets copies of its files with another port: %v", err)
		return binary.Serve(t, "--data", t.TempDir())
	}
	probe.Close()
	return binary.Serve(t, "--data", t.TempDir(), "--listen", "127.0.0.1:"+stockPort)
}

// The Console is slow to start, so one run has the manual's example and the story.
func TestConsole(t *testing.T) {
	home := outside.Tool(t, "java/console")
	t.Parallel()
	open, guarded := serveOnStockPort(t), serveWithPassword(t)
	settings := func(stock string, server *binary.Server, more string) string {
		if portOf(server) == stockPort && more == "" {
			return stock
		}
		text := strings.Replace(string(must(os.ReadFile(filepath.Join(home, stock)))), stockPort, portOf(server), 1)
		return writeFile(t, "remote.yaml", text+more)
	}
	transcript := strings.NewReplacer(
		"conf/remote.yaml", settings("conf/remote.yaml", open, ""),
		"conf/remote-objects.yaml", settings("conf/remote-objects.yaml", open, ""),
		"RIGHT_PASSWORD", settings("conf/remote.yaml", guarded, fmt.Sprintf("\nusername: %s\npassword: %q\n", user, password)),
		"WRONG_PASSWORD", settings("conf/remote.yaml", guarded, fmt.Sprintf("\nusername: %s\npassword: wrong\n", user)),
		"\r", "",
	).Replace(manualExample(t, "console") + string(must(os.ReadFile("console.txt"))))

	console := startConsole(t, home)
	for _, entry := range prompt.Split(transcript, -1)[1:] {
		typed, printed, _ := strings.Cut(entry, "\n")
		if got, want := console.enter(typed), expand(printed); !slices.EqualFunc(want, got, matches) {
			t.Fatalf("%s\nprinted %.400s\nwant    %.400s", typed, strings.Join(got, " | "), strings.Join(want, " | "))
		}
	}
	checkEnding(t, open)
}

var (
	prompt    = regexp.MustCompile(`(?m)^(gremlin|\.+\d+)> `)
	numberRun = regexp.MustCompile(`^==>0\.\.(\d+)\n$`)
)

// expand returns the lines of some output, in which ==>0..9 stands for ten.
func expand(output string) (expanded []string) {
	run := numberRun.FindStringSubmatch(output)
	if run == nil {
		return lines(output)
	}
	for n := range must(strconv.Atoi(run[1])) + 1 {
		expanded = append(expanded, fmt.Sprint("==>", n))
	}
	return expanded
}

// console is the running Console. It is typed at line by line, since it drops
// what has been typed ahead when it asks a question.
type console struct {
	t   *testing.T
	in  io.Writer
	out *bufio.Reader
}

func startConsole(t *testing.T, home string) console {
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	command := exec.CommandContext(ctx, "bash", filepath.Join(home, "bin", "gremlin.sh"), "--color")
	options := " -Dfile.encoding=UTF-8 -Djline.terminal=none -Duser.home=" + t.TempDir() +
		" -Dlogback.configurationFile=" + writeFile(t, "logback.xml", `<configuration><root level="OFF"/></configuration>`)
	// The JVM reads this variable last, so it overrides the script's own options.
	command.Env = append(os.Environ(), "_JAVA_OPTIONS="+strings.Join(quickJVM, " ")+options)
	c := console{t, must(command.StdinPipe()), bufio.NewReader(must(command.StdoutPipe()))}
	command.Stderr = command.Stdout
	if err := command.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		cancel()
		_ = command.Wait() // it has been killed
	})
	c.awaitPrompt()
	return c
}

func (c console) enter(line string) []string {
	fmt.Fprintln(c.in, line)
	return c.awaitPrompt()
}

// awaitPrompt returns the lines that come before it, and declines stack traces.
func (c console) awaitPrompt() (printed []string) {
	for line := ""; ; {
		char, _, err := c.out.ReadRune()
		if err != nil {
			c.t.Fatalf("the Console ended after %q %q: %v", printed, line, err)
		}
		switch line += string(char); {
		case char == '\n':
			if line = strings.TrimSpace(line); line != "" && !strings.HasPrefix(line, "Type ':help'") {
				printed = append(printed, line)
			}
			line = ""
		case line == "Display stack trace? [yN]":
			fmt.Fprintln(c.in)
			line = ""
		case char == ' ' && prompt.MatchString(line):
			return printed
		}
	}
}

// matches reads * as any text.
func matches(pattern, line string) bool {
	return pattern == line || regexp.MustCompile("^"+strings.ReplaceAll(regexp.QuoteMeta(pattern), `\*`, ".*")+"$").MatchString(line)
}
