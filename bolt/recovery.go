package bolt

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io/fs"
	"os"
	"slices"

	"github.com/trellis/trellis/datagraph/store"
	"github.com/trellis/trellis/internal/fault"
)

type frame struct {
	seq     uint64
	entries []byte
}

// recoverLog makes the frozen table of what the log holds and the file lacks.
// Even if that is nothing there is a table, so that a checkpoint renews the
// file's meta page, whose last sync may have failed, before the log is dropped.
//
// A frame is written only when all before it are durable. So a crash can tear
// only the last, and a missing frame with a whole one after it is damage.
func (s *Store) recoverLog() error {
	path, filed := s.file.path, s.file.label
	s.seq = filed.seq
	content, err := os.ReadFile(logPath(path))
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return errStorage("read", logPath(path), err)
	}
	marker, err := checkLogHeader(path, content, filed)
	if err != nil {
		return err
	}
	s.hasLog, s.frozen = true, fork(nil)
	for _, f := range wholeFrames(content, marker, filed.seq) {
		if s.seq++; f.seq != s.seq {
			return errGap(path, s.seq, f.seq)
		}
		if !replay(f.entries, s.frozen) {
			return errCorrupt(logPath(path), "record %d does not parse", f.seq)
		}
	}
	s.frozenSeq = s.seq
	if s.readOnly {
		return nil
	}
	// A killed process may have written more than it synced. Once we show that, a
	// power cut must not take it back.
	if err := syncData(s.file.handle); err != nil {
		return errStorage("sync", path, err)
	}
	return syncPath(logPath(path))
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
		return nil, errCorrupt(logPath(path), "its header fails its checksum")
	case string(content[:8]) != logMagic:
		return nil, fault.New(fault.Format, "%s was written by a newer Trellis; open the graph with that one", logPath(path))
	case !bytes.Equal(content[8:24], filed.id[:]):
		return nil, errForeignLog(path)
	case little.Uint64(content[32:]) > filed.seq:
		return nil, errGap(path, filed.seq+1, little.Uint64(content[32:])+1)
	}
	return content[24:32], nil
}

func errForeignLog(path string) error {
	return fault.New(fault.Corrupt, "%s is the log of a file that is no longer at %s; "+
		"put that file back, or remove the log if the graph was replaced on purpose", logPath(path), path)
}

func errGap(path string, wanted, found uint64) error {
	return fault.New(fault.Corrupt, "%s has record %d where %d should follow: it is damaged, or %s is an older copy; "+
		"restore the graph from a backup", logPath(path), found, wanted, path)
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
	slices.SortFunc(frames, func(a, b frame) int { return cmp.Compare(a.seq, b.seq) })
	return frames
}

// replay sets a frame's entries in a table, and reports whether they all parse.
func replay(entries []byte, into *table) bool {
	for len(entries) > 0 {
		keyLength, n := binary.Uvarint(entries)
		if n <= 0 || keyLength == 0 || keyLength > store.MaxKeyLength {
			return false
		}
		valueCode, m := binary.Uvarint(entries[n:])
		if m <= 0 {
			return false
		}
		entries = entries[n+m:]
		valueLength := max(valueCode, 1) - 1
		if left := uint64(len(entries)); keyLength > left || valueLength > left-keyLength {
			return false
		}
		end := keyLength + valueLength
		e := entry{key: entries[:keyLength:keyLength]}
		if valueCode > 0 {
			e.value = entries[keyLength:end:end]
		}
		into.Set(e)
		entries = entries[end:]
	}
	return true
}
