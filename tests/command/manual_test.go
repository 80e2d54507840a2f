package command

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/trellis/trellis/tests/internal/binary"
)

// blocks returns a page's code blocks in one language.
func blocks(t *testing.T, page, language string) (texts []string) {
	text, err := os.ReadFile(filepath.Join("../../docs", page))
	if err != nil {
		t.Fatal(err)
	}
	fenced := regexp.MustCompile("(?ms)^```" + language + "\n(.*?)\n```$")
	for _, block := range fenced.FindAllStringSubmatch(strings.ReplaceAll(string(text), "\r\n", "\n"), -1) {
		texts = append(texts, block[1])
	}
	if len(texts) == 0 {
		t.Fatalf("%s has no blocks of %s", page, language)
	}
	return texts
}

var word = regexp.MustCompile(`"([^"]*)"|(\S+)`)

// A page's shell sessions run in order in one folder. A file that cat shows is
// created if no command has, and standard error is shown before standard output.
func TestShellSessionsInTheManual(t *testing.T) {
	for _, page := range []string{"files.md", "command.md"} {
		s := binary.Shell{Dir: t.TempDir()}
		for _, step := range strings.Split("\n"+strings.Join(blocks(t, page, "console"), "\n"), "\n$ ")[1:] {
			line, shown, _ := strings.Cut(step, "\n")
			if got := strings.TrimSuffix(runLine(t, s, line, shown), "\n"); got != shown {
				t.Errorf("%s: $ %s\n%s\n--- but the page has\n%s", page, line, got, shown)
			}
		}
	}
}

func runLine(t *testing.T, s binary.Shell, line, shown string) string {
	var words []string
	for _, w := range word.FindAllStringSubmatch(line, -1) {
		words = append(words, w[1]+w[2])
	}
	for strings.HasPrefix(words[0], "TRELLIS_") {
		s.Env, words = append(s.Env, words[0]), words[1:]
	}
	switch words[0] {
	case "trellis":
		result := s.Try(t, words[1:]...)
		return result.Stderr + result.Stdout
	case "cat":
		if !exists(s, words[1]) {
			write(t, s, words[1], shown+"\n")
		}
		text, _ := os.ReadFile(filepath.Join(s.Dir, words[1]))
		return string(text)
	}
	t.Fatalf("the test cannot run %s", line)
	return ""
}
