package console

import (
	"bytes"
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"strings"
)

// keptEntries is how many entries a history holds at least, and half of the most.
const keptEntries = 1000

// history is the editor's source of earlier entries. Its file has a JSON string
// on each line, and is appended to, so that several consoles can share it.
type history struct {
	path    string
	entries []string
}

// openHistory returns a history that works, in memory at least, whatever the error.
func openHistory(path string) (*history, error) {
	if path == "" {
		return &history{}, nil
	}
	text, err := os.ReadFile(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return &history{}, err
	}
	h, foreign := &history{path: path}, false
	for line := range bytes.Lines(text) {
		var entry string
		if json.Unmarshal(line, &entry) == nil {
			h.entries = append(h.entries, Printable(entry))
		} else {
			foreign = true
		}
	}
	switch {
	case foreign && len(h.entries) == 0:
		return &history{}, errors.New(path + " holds something else")
	case len(h.entries) > 2*keptEntries:
		h.entries = h.entries[len(h.entries)-keptEntries:]
		err = h.store(os.O_TRUNC, h.entries...)
	default:
		err = h.store(os.O_APPEND)
	}
	if err != nil {
		h.path = ""
	}
	return h, err
}

func (h *history) store(flag int, entries ...string) error {
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	for _, entry := range entries {
		_ = encoder.Encode(entry) // any string will do
	}
	file, err := os.OpenFile(h.path, os.O_WRONLY|os.O_CREATE|flag, 0o600)
	if err != nil {
		return err
	}
	_, err = file.Write(text.Bytes())
	return errors.Join(err, file.Close())
}

// Write keeps an entry that begins with a space off the disk, as shells do.
func (h *history) Write(entry string) (int, error) {
	h.entries = append(h.entries, entry)
	if h.path == "" || strings.HasPrefix(entry, " ") {
		return h.Len(), nil
	}
	return h.Len(), h.store(os.O_APPEND, entry)
}

func (h *history) GetLine(i int) (string, error) {
	if i < 0 || i >= h.Len() {
		return "", errors.New("the history has no such entry")
	}
	return h.entries[i], nil
}

func (h *history) Len() int { return len(h.entries) }

func (h *history) Dump() any { return h.entries }
