package command

import (
	"strings"
	"testing"
)

func TestEachShellGetsACompletionScript(t *testing.T) {
	s := newShell(t)
	for shell, phrase := range map[string]string{
		"bash": "__start_trellis", "zsh": "#compdef trellis", "fish": "complete -c trellis", "powershell": "Register-ArgumentCompleter",
	} {
		if !strings.Contains(s.Run(t, "completion", shell), phrase) {
			t.Errorf("the script for %s lacks %q", shell, phrase)
		}
	}
}

func TestFlagsComplete(t *testing.T) {
	s := newShell(t, "TRELLIS_DATA=here")
	s.Run(t, "load", "--graph", "people", "people.csv")
	for line, offers := range map[string]string{
		"query --format":                 "text json :4",
		"schema apply --dialect":         "neptune janusgraph :4",
		"query --graph":                  "g people :4",
		"check --data elsewhere --graph": ":4",
		"serve --data":                   ":16",
	} {
		output := s.Try(t, append(strings.Fields("__complete "+line), "")...).Stdout
		if got := strings.Join(strings.Fields(output), " "); got != offers {
			t.Errorf("%s offers %q, want %q", line, got, offers)
		}
	}
}
