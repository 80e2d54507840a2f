package bolt

import (
	"bytes"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/store"
)

func TestBackupWhileWritesGoOn(t *testing.T) {
	s := open(t, newPath(t), tiny())
	must(t, fill(s, 500, "filed"))
	stop, stopped := make(chan struct{}), make(chan error)
	go func() {
		for {
			select {
			case <-stop:
				stopped <- nil
				return
			default:
				if _, err := count(s, 3); err != nil {
					stopped <- err
					return
				}
			}
		}
	}()
	defer func() { close(stop); must(t, <-stopped) }()
	for range 10 {
		acknowledged, err := count(s, 3)
		must(t, err)
		var backup bytes.Buffer
		must(t, s.Backup(&backup))
		expectCounted(t, open(t, plant(t, backup.Bytes(), nil), nil), acknowledged)
	}
}

func TestBackupToAWriterThatFails(t *testing.T) {
	reader, writer := io.Pipe()
	must(t, reader.Close())
	expectFault(t, open(t, newPath(t), nil).Backup(writer), fault.Storage, "backup")
}

func TestCompactShrinksTheFileAndTakesInTheLog(t *testing.T) {
	s := open(t, newPath(t), manual())
	must(t, fill(s, 12_000, strings.Repeat("v", 1000)))
	must(t, s.Update(func(w store.Writer) error {
		for i := range 3000 { // what is left takes more than one batch
			w.Delete(numbered(i * 4))
		}
		w.Put([]byte("logged"), []byte("1"))
		return nil
	}))
	want, err := dump(s)
	must(t, err)
	file, log := files(t, s)
	path := plant(t, file, log)

	before, after, err := Compact(store.Location{Path: path})
	must(t, err)
	if before != int64(len(file)+len(log)) || after != sizeOf(path) || after >= int64(len(file)) || exists(logPath(path)) {
		t.Errorf("%d bytes became %d", before, after)
	}
	expect(t, open(t, path, nil), want)

	missing := newPath(t)
	_, _, err = Compact(store.Location{Path: missing})
	expectFault(t, err, fault.NotFound)
	if _, err := os.Stat(missing); err == nil {
		t.Error("Compact created a graph")
	}
}
