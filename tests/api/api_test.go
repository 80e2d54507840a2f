package api

import (
	"flag"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

var (
	record   = flag.Bool("record", false, "record the API anew, unless it has changed incompatibly")
	mayBreak = flag.Bool("break", false, "with -record, record incompatible changes too")
)

func TestTheAPIIsAsRecorded(t *testing.T) {
	faults, err := survey(t, "../..").check("testdata", *record, *mayBreak)
	if err != nil {
		t.Error(err)
	}
	if len(faults) > 0 {
		t.Errorf("\n%s", strings.Join(faults, "\n"))
	}
}

const (
	public = `package m
import "example.com/m/internal/in"
type Shared = in.Shared
type Face = in.Face
type Options struct{ Size int }
func Open(name string) *Shared { return nil }
// Enter serves the layer above. It is
// not API.
func Enter(in.Secret) {}
`
	private = `package in
type Secret struct{}
type Face interface{ Look() }
type Shared struct{ Count int }
`
)

// sample surveys a small module, after a replacement in its source.
func sample(t *testing.T, from, to string) *surface {
	dir := t.TempDir()
	for name, text := range map[string]string{"go.mod": "module example.com/m\ngo 1.24\n", "m.go": public, "internal/in/in.go": private} {
		path := filepath.Join(dir, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(strings.Replace(text, from, to, 1)), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return survey(t, dir)
}

func TestTheCheckFailsWhenItShould(t *testing.T) {
	original := sample(t, "", "")
	for _, c := range []struct {
		name, from, to, fault string
		records, forced       bool // whether -record, and -record -break, accept it
	}{
		{"a renamed parameter", "name string", "path string", "", true, true},
		{"a changed entry", "Enter(in.Secret)", "Enter(int, []*in.Secret)", "", true, true},
		{"an addition", "Size int", "Size, More int", "not recorded (use -record): m.Options.More int", true, true},
		{"a removal", "func Open", "func open", "incompatible: m.Open: removed", false, true},
		{"a changed field", "Size int", "Size int64", "incompatible: m.Options.Size: changed", false, true},
		{"a change behind an alias", "Count int", "Count string", "incompatible: m.Shared.Count int", false, true},
		{"a wider interface behind an alias", "Look()", "Look(); See()", "added to an interface", false, true},
		{"an entry that anyone can call", "Enter(in.Secret)", "Enter(Shared)", "no parameter of an internal type", false, false},
		{"a leak", "Size int", "Size int; Leak func() []in.Secret", "m.Options.Leak mentions the internal type in.Secret", false, false},
		{"a leak behind an alias", "Count int", "Count int; Leak *Secret", "m.Shared.Leak mentions", false, false},
	} {
		t.Run(c.name, func(t *testing.T) {
			dir, changed := t.TempDir(), sample(t, c.from, c.to)
			if err := original.write(dir); err != nil {
				t.Fatal(err)
			}
			faults := func(record, mayBreak bool) string {
				found, err := changed.check(dir, record, mayBreak)
				if err != nil {
					t.Fatal(err)
				}
				return strings.Join(found, "\n")
			}
			if got := faults(false, false); !strings.Contains(got, c.fault) || c.fault == "" && got != "" {
				t.Errorf("got %q, want %q", got, c.fault)
			}
			for i, accepted := range []bool{c.records, c.forced} {
				if got, after := faults(true, i == 1), faults(false, false); (got == "") != accepted || (after == "") != accepted {
					t.Errorf("recording with -break=%t gave %q, and then the comparison %q", i == 1, got, after)
				}
			}
		})
	}
}
