package bolt

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"hash/crc32"
	"io/fs"
	"os"
	"slices"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/store"
)

type frame struct {
	seq     uint64
	entries []byte
}

// recoverLog makes the frozen table of what the log holds and the file lacks.
// Even if that is nothing there is a table, so that a checkpoint renews the
// file's meta page, whose last sync may have failed, before the log is dropped.
//
// With salvage it takes the commits before a loss, where it would otherwise fail.
func (s *fileStore) recoverLog(salvage bool) error {
	path, filed := s.file.path, s.file.label
	s.seq = filed.seq
	content, err := os.ReadFile(logPath(path))
	missing := errors.Is(err, fs.ErrNotExist)
	if missing && !filed.logged {
		return nil
	} else if err != nil && !missing {
		return errStorage("read", logPath(path), err)
	}
	s.hasLog, s.frozen = true, fork(nil)
	if missing {
		err = errLoss(path, "it is missing, though the graph was not closed; put it back, restore the graph from a backup")
	} else {
		err = s.replayLog(content)
	}
	if _, lost := errors.AsType[loss](err); err != nil && (!lost || !salvage) {
		return err
	}
	s.lost = err != nil
	s.frozenSeq = s.seq
	if s.readOnly || missing {
		return nil
	}
	// A killed process may have written more than it synced. Once we show that, a
	// power cut must not take it back.
	if err := syncData(s.file.handle); err != nil {
		return errStorage("sync", path, err)
	}
	return syncPath(logPath(path))
}

// replayLog sets the log's frames in the frozen table, up to the first that is lost.
//
// A frame is written only when all before it are durable. So a crash can tear
// only the last, and a missing frame is damage if a whole one or its own receipt
// comes after it.
func (s *fileStore) replayLog(content []byte) error {
	path, filed := s.file.path, s.file.label
	marker, err := checkLogHeader(path, content, filed)
	if err != nil {
		return err
	}
	for _, f := range wholeFrames(content, marker, filed.seq) {
		switch isReceipt := len(f.entries) == 0; {
		case isReceipt && f.seq == s.seq:
			continue
		case isReceipt || f.seq != s.seq+1:
			return errGap(path, s.seq+1)
		}
		if !replay(f.entries, s.frozen) {
			return errCorrupt(logPath(path), "record %d does not parse", f.seq)
		}
		s.seq++
	}
	// A file names its log only once that has a header, and the first frame makes it longer than a page.
	length := uint64(len(content))
	if length < extentOf(content) || filed.logged && length != logHeaderSize && length <= pageSize {
		return errLoss(path, fmt.Sprintf("it is cut short, at %d bytes; restore the graph from a backup", length))
	}
	return nil
}

// extentOf returns a length that the log has had, or 0.
func extentOf(content []byte) uint64 {
	if len(content) < extentOffset+extentSize {
		return 0
	}
	record := content[extentOffset:]
	if crc32.Checksum(record[:8], castagnoli) != little.Uint32(record[8:]) {
		return 0
	}
	return little.Uint64(record)
}

// loss marks damage to a log that leaves the commits before it usable.
type loss struct{ error }

func (l loss) Unwrap() error { return l.error }

func errLoss(path, what string) error {
	return loss{fault.New(fault.Corrupt, "%s lacks commits: %s, or give them up with trellis compact --salvage", logPath(path), what)}
}

// Salvage makes a graph open again whose log is missing, cut or damaged. It keeps
// the commits before the first that is lost, and reports whether any may be. The
// graph must not be open. It is not API.
func Salvage(at store.Location) (lost bool, err error) {
	path := at.Path
	if !exists(path) {
		return false, errNoGraph(path)
	}
	s, err := openStore(path, openOptions{salvage: true})
	if err != nil {
		return false, err
	}
	return s.lost, s.Close()
}

func syncPath(path string) error {
	f, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err == nil {
		err = cmp.Or(syncData(f), f.Close())
	}
	if err != nil {
		return errStorage("sync", path, err)
	}
	return nil
}

// checkLogHeader returns the log's marker, or nil if it can hold no frame.
func checkLogHeader(path string, content []byte, filed label) ([]byte, error) {
	switch {
	case len(content) <= logHeaderSize:
		return nil, nil
	case crc32.Checksum(content[:40], castagnoli) != little.Uint32(content[40:]):
		return nil, errLoss(path, "its header fails its checksum; restore the graph from a backup")
	case string(content[:8]) != logMagic:
		return nil, fault.New(fault.Format, "%s was written by a newer Trellis; open the graph with that one", logPath(path))
	case !bytes.Equal(content[8:24], filed.id[:]):
		return nil, errForeignLog(path)
	case little.Uint64(content[32:]) > filed.seq:
		return nil, errGap(path, filed.seq+1)
	}
	return content[24:32], nil
}

func errForeignLog(path string) error {
	return fault.New(fault.Corrupt, "%s is the log of a file that is no longer at %s; "+
		"put that file back, or remove the log if the graph was replaced on purpose", logPath(path), path)
}

func errGap(path string, wanted uint64) error {
	return errLoss(path, fmt.Sprintf("its record %d is damaged, or %s is an older copy; restore the graph from a backup", wanted, path))
}

// wholeFrames returns, in order, the intact frames whose numbers are above
// after. It searches by marker, and so sees past damage.
func wholeFrames(content, marker []byte, after uint64) (frames []frame) {
	if marker == nil {
		return nil
	}
	for content = content[logHeaderSize:]; ; {
		at := bytes.Index(content, marker)
		if at < 0 || len(content)-at < frameHeaderSize {
			break
		}
		content = content[at:]
		end := frameHeaderSize + uint64(little.Uint32(content[12:]))
		if end > uint64(len(content)) || crc32.Checksum(content[12:end], castagnoli) != little.Uint32(content[8:]) {
			content = content[1:]
			continue
		}
		if seq := little.Uint64(content[16:]); seq > after {
			frames = append(frames, frame{seq, content[frameHeaderSize:end]})
		}
		content = content[end:]
	}
	slices.SortFunc(frames, func(a, b frame) int {
		return cmp.Or(cmp.Compare(a.seq, b.seq), cmp.Compare(len(b.entries), len(a.entries))) // a receipt after its frame
	})
	return frames
}

// replay sets a frame's entries in a table, and reports whether they all parse.
func replay(entries []byte, into *table) bool {
	for len(entries) > 0 {
		e, rest, ok := cutEntry(entries)
		if !ok {
			return false
		}
		into.Set(e)
		entries = rest
	}
	return true
}
