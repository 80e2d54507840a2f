package binary

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

var shellWord = regexp.MustCompile(`"[^"]*"|\S+`)

// Transcript runs the commands in a console block of the manual, which are trellis
// and cat, and returns them with their output.
func (s Shell) Transcript(t testing.TB, block string) (text string) {
	t.Helper()
	for line := range strings.Lines(block) {
		command, ok := strings.CutPrefix(line, "$ ")
		if !ok {
			continue
		}
		words := shellWord.FindAllString(command, -1)
		for i, word := range words {
			words[i] = strings.Trim(word, `"`)
		}
		if words[0] != "cat" {
			result := s.Try(t, words[1:]...)
			text += line + result.Stdout + result.Stderr
			continue
		}
		content, err := os.ReadFile(filepath.Join(s.Dir, words[1]))
		if err != nil {
			t.Fatal(err)
		}
		text += line + string(content)
	}
	return text
}
