package drivers

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/trellis/trellis/internal/testkit/outside"
	"github.com/trellis/trellis/tests/internal/binary"
)

// examplesIn returns a page's blocks of one language.
func examplesIn(t *testing.T, page, language string) (blocks []string) {
	text := strings.ReplaceAll(string(must(os.ReadFile(filepath.Join("..", "..", "docs", page)))), "\r", "")
	for _, found := range regexp.MustCompile("(?s)```"+language+"\n(.*?)```").FindAllStringSubmatch(text, -1) {
		blocks = append(blocks, found[1])
	}
	if len(blocks) == 0 {
		t.Fatalf("%s has no example in %s", page, language)
	}
	return blocks
}

// manualExample returns the example of a language, with * for the output that it leaves out.
func manualExample(t *testing.T, language string) string {
	return strings.ReplaceAll(strings.Join(examplesIn(t, "connecting.md", language), ""), "…", "*")
}

func writeFile(t *testing.T, name, text string) string {
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestTheManualsProgramsPrintTheName(t *testing.T) {
	for language, c := range map[string]struct {
		file    string
		program func(t *testing.T) program
	}{
		"python":     {"example.py", func(t *testing.T) program { return python(t, "3.8.2") }},
		"javascript": {"example.cjs", func(t *testing.T) program { return node(t, "3.8.2") }},
		"java":       {"Example.java", java},
		"go":         {"example.go", func(*testing.T) program { return program{command: []string{"go", "run"}} }},
	} {
		t.Run(language, func(t *testing.T) {
			interpreter := c.program(t)
			t.Parallel()
			source := strings.ReplaceAll(manualExample(t, language), stockPort, portOf(binary.Serve(t, "--memory")))
			if got := interpreter.run(t, writeFile(t, c.file, source)); strings.TrimSpace(got) != "ada" {
				t.Errorf("it printed %q", got)
			}
		})
	}
}

// In a block of shell, each command starts with "$ " and is followed by its output, in which … is any text.
func TestTheManualsCommands(t *testing.T) {
	outside.Tool(t, "bin") // bash and curl are taken for granted only where the other tools are
	for page, flags := range map[string][]string{"connecting.md": nil, "neptune.md": {"--dialect", "neptune"}} {
		port := portOf(binary.Serve(t, append(flags, "--memory")...))
		shell := program{command: []string{"bash", "-c"}, env: []string{"no_proxy=localhost"}}
		for _, entry := range strings.Split("\n"+strings.Join(examplesIn(t, page, "shell"), ""), "\n$ ")[1:] {
			command, want, _ := strings.Cut(strings.ReplaceAll(entry, "\\\n", ""), "\n")
			got := shell.run(t, strings.ReplaceAll(command, stockPort, port))
			if !matches(strings.ReplaceAll(strings.Join(lines(want), " "), "…", "*"), strings.Join(lines(got), " ")) {
				t.Errorf("%s: %s printed\n%s\nwant\n%s", page, command, got, want)
			}
		}
	}
}
