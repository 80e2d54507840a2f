package datagraph

import (
	"bytes"
	"slices"

	"github.com/trellis/trellis/internal/store"
)

// eachEntry visits an index's entries in some spans, as they were at the call.
func (tx *transaction) eachEntry(x *shapedIndex, spans []store.Span, visit func(entry) error) error {
	local, err := tx.localIndex(x)
	if err != nil {
		return err
	}
	frozen := false
	var batch []entry
	for i, span := range spans {
		for size, more := 16, true; more; size = min(4*size, 1024) {
			if err := tx.Interrupted(); err != nil {
				return err
			}
			batch, more = tx.readEntries(batch[:0], local, &span, size)
			if local != nil && !frozen && len(batch) > 0 && (more || i < len(spans)-1) {
				// A visit may write, and must not meet what it wrote.
				local, frozen = local.Copy(), true
			}
			for _, e := range batch {
				if e.payload == nil {
					continue
				}
				if err := visit(e); err != nil {
					return err
				}
			}
		}
	}
	return tx.view.err
}

// readEntries reads some entries from the front of a span, deleted ones too,
// and moves the span past them.
func (tx *transaction) readEntries(dst []entry, local *localIndex, span *store.Span, most int) (_ []entry, more bool) {
	if local != nil {
		dst = appendLocalEntries(dst, local, *span, most)
	}
	locals := len(dst)
	tx.view.failed(scanSealed(tx.view.reader, *span, func(key, payload []byte) (bool, error) {
		both := slices.Concat(key, payload)
		dst = append(dst, entry{both[:len(key):len(key)], both[len(key):]})
		return len(dst)-locals < most, nil
	}))
	more = len(dst) >= most
	if locals > 0 {
		// The sort is stable, so of two entries with one key the local one stays.
		slices.SortStableFunc(dst, func(a, b entry) int {
			if span.Reverse {
				a, b = b, a
			}
			return bytes.Compare(a.key, b.key)
		})
		dst = slices.CompactFunc(dst, func(a, b entry) bool { return bytes.Equal(a.key, b.key) })
		dst = dst[:min(len(dst), most)]
	}
	if more && span.Reverse {
		span.End = dst[len(dst)-1].key
	} else if more {
		span.Start = after(dst[len(dst)-1].key)
	}
	return dst, more
}

func appendLocalEntries(dst []entry, local *localIndex, span store.Span, most int) []entry {
	take := func(e entry) bool {
		if bytes.Compare(e.key, span.End) >= 0 {
			return span.Reverse
		}
		if bytes.Compare(e.key, span.Start) < 0 {
			return false
		}
		dst = append(dst, e)
		return len(dst) < most
	}
	if span.Reverse {
		local.Descend(entry{key: span.End}, take)
	} else {
		local.Ascend(entry{key: span.Start}, take)
	}
	return dst
}
