// Package migrate_test takes schemas through migrations with the built command.
package migrate_test

import (
	"flag"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/trellis/trellis/internal/testkit/example"
	"github.com/trellis/trellis/tests/internal/binary"
)

func TestMain(m *testing.M) { binary.Main(m) }

var rewrite = flag.Bool("rewrite", false, "write the commands' output into the guide")

// desk is a user's folder.
type desk struct {
	*testing.T
	binary.Shell
}

func newDesk(t *testing.T) *desk {
	d := &desk{t, binary.Shell{Dir: t.TempDir()}}
	d.write("examples/garden.groovy", example.Garden())
	return d
}

// eachRoute runs a test on a folder, and then through a server with some flags.
func eachRoute(t *testing.T, flags []string, test func(d *desk)) {
	t.Run("folder", func(t *testing.T) { test(newDesk(t)) })
	t.Run("url", func(t *testing.T) {
		d := newDesk(t)
		d.Env = []string{"TRELLIS_URL=" + d.Serve(t, append(flags, "--memory")...).URL}
		test(d)
	})
}

func (d *desk) write(name, text string) {
	path := filepath.Join(d.Dir, name)
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		d.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		d.Fatal(err)
	}
}

func (d *desk) read(name string) string {
	text, err := os.ReadFile(filepath.Join(d.Dir, name))
	if err != nil {
		d.Fatal(err)
	}
	return string(text)
}

// edit replaces the first occurrence of a text in schema.json.
func (d *desk) edit(old, replacement string) {
	d.Helper()
	file := d.read("schema.json")
	if !strings.Contains(file, old) {
		d.Fatalf("schema.json lacks\n%s\nin\n%s", old, file)
	}
	d.write("schema.json", strings.Replace(file, old, replacement, 1))
}

// patch applies a diff whose hunks each begin with what they replace.
func (d *desk) patch(diff string) {
	hunks := regexp.MustCompile(`(?m)((?:^[- ].*\n)+)((?:^\+.*\n)+)`)
	for _, hunk := range hunks.FindAllStringSubmatch(diff, -1) {
		var old, replacement string
		for line := range strings.Lines(hunk[0]) {
			if line[0] != '+' {
				old += line[1:]
			}
			if line[0] != '-' {
				replacement += line[1:]
			}
		}
		d.edit(old, replacement)
	}
}

var fenced = regexp.MustCompile("(?ms)^(?:<!-- file: (\\S+) -->\n)?```(\\w*)\n(.*?)^```$")

func TestTheGuide(t *testing.T) {
	const path = "../../docs/schema.md"
	page, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	guide := strings.ReplaceAll(string(page), "\r\n", "\n")
	eachRoute(t, nil, func(d *desk) {
		commands := 0
		guide = fenced.ReplaceAllStringFunc(guide, func(whole string) string {
			switch block := fenced.FindStringSubmatch(whole); {
			case block[1] != "":
				d.write(block[1], block[3])
			case block[2] == "diff":
				d.patch(block[3])
			case block[2] == "console":
				commands++
				if got := d.Transcript(d.T, block[3]); *rewrite {
					return "```console\n" + got + "```"
				} else if got != block[3] {
					d.Errorf("the guide says\n%s\nbut that gives\n%s", block[3], got)
				}
			}
			return whole
		})
		if commands == 0 {
			d.Error("the guide has no commands")
		}
	})
	if *rewrite {
		if err := os.WriteFile(path, []byte(guide), 0o644); err != nil {
			t.Fatal(err)
		}
	}
}
