package datagraph

import (
	"encoding/binary"

	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/store"
)

// The commit log says which elements each recent commit changed, so that a
// later one can check its reads whichever process made either.
const (
	// loggedCommits is how far behind a transaction may fall and still commit.
	loggedCommits = 1 << 14
	// A commit with more changes is logged as too large to list, and every
	// transaction that was open across it conflicts.
	maxLoggedChanges = 1 << 14
	tooLargeToList   = 0
)

// loggedChange is one element's entry: change<<1|kind, number, type, and for an
// edge its ends.
type loggedChange struct {
	pgraph.Ref
	change  pgraph.Change
	typ     pgraph.TypeNum
	out, in pgraph.Num
}

type logWriter struct {
	payload []byte
	changes int
}

func (l *logWriter) add(element pgraph.Ref, change pgraph.Change, h *header) {
	if l.changes++; l.changes > maxLoggedChanges {
		l.payload = append(l.payload[:0], tooLargeToList)
		return
	}
	b := append(l.payload, byte(change)<<1|byte(element.Kind))
	b = binary.AppendUvarint(binary.AppendUvarint(b, uint64(element.Num)), uint64(h.typ))
	if element.Kind == pgraph.EdgeKind {
		b = binary.AppendUvarint(binary.AppendUvarint(b, uint64(h.out)), uint64(h.in))
	}
	l.payload = b
}

func (l *logWriter) write(w store.Writer, commit uint64) {
	store.PutSealed(w, makeKey(commitSpace, commit), l.payload)
	if commit > loggedCommits {
		w.Delete(makeKey(commitSpace, commit-loggedCommits))
	}
}

// eachLoggedChange visits the changes of the commits after since, up to and
// including until. It fails with a conflict if they are not all listed.
func eachLoggedChange(r store.Reader, since, until uint64, visit func(loggedChange) error) error {
	span := store.Span{Start: makeKey(commitSpace, since+1), End: makeKey(commitSpace, until+1)}
	listed := uint64(0)
	err := scanSealed(r, span, func(key, b []byte) (bool, error) {
		if len(b) > 0 && b[0] == tooLargeToList {
			return false, errConflict("a large transaction committed while it was open")
		}
		for listed++; len(b) > 0; {
			c := loggedChange{Ref: pgraph.Ref{Kind: pgraph.Kind(b[0] & 1)}, change: pgraph.Change(b[0] >> 1)}
			var numbers [4]uint64
			b = b[1:]
			for i := range 2 + 2*int(c.Kind) {
				numbers[i], b = uvarint(b)
			}
			if b == nil {
				return false, store.Damaged(key, "is not a commit's list of changes")
			}
			c.Num, c.typ, c.out, c.in = pgraph.Num(numbers[0]), pgraph.TypeNum(numbers[1]), pgraph.Num(numbers[2]), pgraph.Num(numbers[3])
			if err := visit(c); err != nil {
				return false, err
			}
		}
		return true, nil
	})
	if err == nil && listed != until-since {
		return errConflict("too many transactions committed while it was open")
	}
	return err
}
