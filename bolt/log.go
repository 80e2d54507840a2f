package bolt

import (
	"crypto/rand"
	"encoding/binary"
	"hash/crc32"
	"io"
	"os"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/store"
)

// The log is a header in a page of its own, then two halves that are filled
// with frames by turns. Numbers are little-endian.
//
//	header  magic[8] fileID[16] marker[8] seq[8] crc[4]
//	extent  length[8] crc[4], in the header's second sector
//	frame   marker[8] crc[4] length[4] seq[8] entry...
//	entry   uvarint(len(key)) uvarint(len(value)+1, or 0 to delete) key value
//
// The extent and the receipts tell damage from a torn write. The extent is a
// length that the log has durably had. A receipt is a frame without entries, which
// says that the frame of its number was durable; the next frame overwrites it. Each
// is written after the sync that makes it true, and needs none of its own.
const (
	extentOffset    = 512
	extentSize      = 12
	logMagic        = "TRLSWAL1"
	logHeaderSize   = 44
	markerSize      = 8
	frameHeaderSize = 24
)

var (
	castagnoli = crc32.MakeTable(crc32.Castagnoli)
	little     = binary.LittleEndian
	zeros      [256 << 10]byte
)

func logPath(path string) string { return path + "-wal" }

// logFile is what the log needs of a disk.
type logFile interface {
	io.WriterAt
	io.Closer
	Sync() error
}

type diskFile struct{ *os.File }

func (f diskFile) Sync() error { return syncData(f.File) }

func createLogFile(path string) (logFile, error) {
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o600)
	return diskFile{f}, err
}

// log writes frames. It belongs to one goroutine at a time.
type log struct {
	path string
	file logFile
	// marker starts every frame. It is random, so that no stored value and no
	// remnant of an older log can pass for a frame.
	marker    [markerSize]byte
	receipt   [frameHeaderSize]byte
	halfSize  int64
	half      int
	used      int64    // bytes of the current half
	allocated [2]int64 // bytes of each half that have been written and synced before
	extent    int64    // as last written
	failed    bool     // a frame that was reported as failed may lie at used
}

// newLog starts an empty log for the file with the given label.
func newLog(path string, of label, tuning *tuning) (*log, error) {
	file, err := tuning.createLog(path)
	if err != nil {
		return nil, errStorage("create", path, err)
	}
	l := &log{path: path, file: file, halfSize: int64(tuning.logHalf)}
	_, _ = rand.Read(l.marker[:]) // never fails
	header := append(append([]byte(logMagic), of.id[:]...), l.marker[:]...)
	header = little.AppendUint64(header, of.seq)
	header = little.AppendUint32(header, crc32.Checksum(header, castagnoli))
	if err = l.writeDurably(header, 0); err == nil {
		err = syncFolderOf(path)
	}
	if err != nil {
		_ = file.Close()
		return nil, err
	}
	return l, nil
}

func appendEntry(record []byte, e entry) []byte {
	valueCode := 0
	if e.value != nil {
		valueCode = len(e.value) + 1
	}
	record = binary.AppendUvarint(record, uint64(len(e.key)))
	record = binary.AppendUvarint(record, uint64(valueCode))
	return append(append(record, e.key...), e.value...)
}

// cutEntry undoes appendEntry. The entry shares the record's bytes.
func cutEntry(record []byte) (e entry, rest []byte, ok bool) {
	keyLength, n := binary.Uvarint(record)
	if n <= 0 || keyLength == 0 || keyLength > store.MaxKeyLength {
		return e, nil, false
	}
	valueCode, m := binary.Uvarint(record[n:])
	if m <= 0 {
		return e, nil, false
	}
	record = record[n+m:]
	valueLength := max(valueCode, 1) - 1
	if left := uint64(len(record)); keyLength > left || valueLength > left-keyLength {
		return e, nil, false
	}
	end := keyLength + valueLength
	e.key = record[:keyLength:keyLength]
	if valueCode > 0 {
		e.value = record[keyLength:end:end]
	}
	return e, record[end:], true
}

// append fills in a frame's header and makes the frame durable.
func (l *log) append(frame []byte, seq uint64) error {
	l.fillHeader(frame, seq)
	allocated, err := l.allocate(min(l.used+int64(len(frame))+frameHeaderSize, l.halfSize))
	if err != nil {
		return fault.New(fault.Storage, "%w; nothing was committed", err)
	}
	err = l.writeDurably(frame, l.offset(l.used))
	if l.failed = err != nil; !l.failed {
		l.used += int64(len(frame))
		l.allocated[l.half] = allocated
		l.vouchFor(seq)
		return nil
	}
	if l.eraseFailed() != nil {
		return fault.New(fault.Storage, "%w; the commit failed, but may yet appear if the process ends before the disk works again", err)
	}
	return fault.New(fault.Storage, "%w; nothing was committed", err)
}

func (l *log) fillHeader(frame []byte, seq uint64) {
	copy(frame, l.marker[:])
	little.PutUint32(frame[12:], uint32(len(frame)-frameHeaderSize))
	little.PutUint64(frame[16:], seq)
	little.PutUint32(frame[8:], crc32.Checksum(frame[12:], castagnoli))
}

// vouchFor writes the receipt of a durable frame, and the extent. Its failures
// lose no commit, only the proof of one.
func (l *log) vouchFor(seq uint64) {
	if l.used+frameHeaderSize <= l.halfSize {
		l.fillHeader(l.receipt[:], seq)
		_, _ = l.file.WriteAt(l.receipt[:], l.offset(l.used))
	}
	if extent := l.offset(l.allocated[l.half]); extent > l.extent {
		l.extent = extent
		record := little.AppendUint64(nil, uint64(extent))
		_, _ = l.file.WriteAt(little.AppendUint32(record, crc32.Checksum(record, castagnoli)), extentOffset)
	}
}

// allocate writes zeros well ahead of the frames. A sync of bytes that are only
// overwritten need not wait for the file system's journal.
func (l *log) allocate(needed int64) (int64, error) {
	allocated := l.allocated[l.half]
	for allocated < needed {
		chunk := zeros[:min(int64(len(zeros)), l.halfSize-allocated)]
		if _, err := l.file.WriteAt(chunk, l.offset(allocated)); err != nil {
			return 0, errStorage("write", l.path, err)
		}
		allocated += int64(len(chunk))
	}
	return allocated, nil
}

// eraseFailed sees that recovery will not find a frame whose commits were
// reported as failed. The next frame would overwrite it too, so it must have
// succeeded only before the log moves elsewhere.
func (l *log) eraseFailed() (err error) {
	if l.failed {
		err = l.writeDurably(zeros[:frameHeaderSize], l.offset(l.used))
		l.failed = err != nil
	}
	return err
}

func (l *log) writeDurably(bytes []byte, offset int64) error {
	if _, err := l.file.WriteAt(bytes, offset); err != nil {
		return errStorage("write", l.path, err)
	}
	if err := l.file.Sync(); err != nil {
		return errStorage("sync", l.path, err)
	}
	return nil
}

func (l *log) offset(inHalf int64) int64 { return pageSize + int64(l.half)*l.halfSize + inHalf }

func (l *log) switchHalves() { l.half, l.used = 1-l.half, 0 }

// rewind starts over, when the file holds every frame.
func (l *log) rewind() { l.half, l.used = 0, 0 }
