package console

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestHistoryIsSharedAndBounded(t *testing.T) {
	path := filepath.Join(t.TempDir(), "history")
	open := func() *history {
		h, err := openHistory(path)
		if err != nil {
			t.Fatal(err)
		}
		return h
	}
	write := func(h *history, entry string) {
		if _, err := h.Write(entry); err != nil {
			t.Fatal(err)
		}
	}
	one, other := open(), open()
	write(one, "g.V().\n  out()")
	write(other, " secret")
	write(other, "2")
	if got := open().entries; !slices.Equal(got, []string{"g.V().\n  out()", "2"}) {
		t.Errorf("got %q", got)
	}
	for i := range 2 * keptEntries {
		write(one, fmt.Sprint(i))
	}
	open()
	if text, _ := os.ReadFile(path); strings.Count(string(text), "\n") != keptEntries || !strings.HasSuffix(string(text), "\"1999\"\n") {
		t.Errorf("the file has %d bytes", len(text))
	}
}

func TestHistoryLeavesAnotherFileAlone(t *testing.T) {
	path := filepath.Join(t.TempDir(), "notes")
	if err := os.WriteFile(path, []byte("notes\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	h, err := openHistory(path)
	n, _ := h.Write("1")
	if text, _ := os.ReadFile(path); err == nil || n != 1 || string(text) != "notes\n" {
		t.Errorf("got %q, %v", text, err)
	}
}
