package bolt

import (
	"bytes"
	"runtime/debug"

	"go.etcd.io/bbolt"

	"github.com/trellis/trellis/internal/store"
)

func (v *snapshot) Get(key []byte) ([]byte, error) {
	if why := v.ended.Load(); why != nil {
		return nil, why
	}
	for _, t := range [...]*table{v.active, v.frozen} {
		if t != nil {
			if found, ok := t.Get(entry{key: key}); ok {
				return found.value, nil
			}
		}
	}
	return v.getFromFile(key)
}

func (v *snapshot) GetMany(keys [][]byte) ([][]byte, error) {
	values := make([][]byte, len(keys))
	for i, key := range keys {
		var err error
		if values[i], err = v.Get(key); err != nil {
			return nil, err
		}
	}
	return values, v.Err()
}

func (v *snapshot) getFromFile(key []byte) (value []byte, err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if cause := recover(); cause != nil {
			v.at = entry{}
			value, err = nil, errUnreadable(v.base.path, cause)
		}
	}()
	if v.getter == nil {
		v.getter = v.base.scanners.Get().(*scanner)
	}
	if !v.stepTo(key) {
		v.at.key, v.at.value = v.getter.file.Seek(key)
	}
	if v.at.key == nil || !bytes.Equal(v.at.key, key) {
		return nil, nil
	}
	if !v.base.sound(v.at.key, v.at.value) {
		return nil, v.base.errUnsound()
	}
	return v.at.value, nil
}

// stepTo reports whether at most one step took the getter to where a seek of
// key would. Gets often come in key order, and a step costs a tenth of a seek.
func (v *snapshot) stepTo(key []byte) bool {
	if v.at.key == nil {
		return false
	}
	if order := bytes.Compare(v.at.key, key); order >= 0 {
		return order == 0
	}
	v.at.key, v.at.value = v.getter.file.Next()
	return v.at.key == nil || bytes.Compare(v.at.key, key) >= 0
}

func (v *snapshot) Scan(span store.Span, visit func(key, value []byte) bool) (err error) {
	if why := v.ended.Load(); why != nil {
		return why
	}
	b, visiting := v.base, false
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if visiting {
			return // any panic is the visitor's own
		}
		if cause := recover(); cause != nil {
			err = errUnreadable(b.path, cause)
		}
	}()
	c := b.scanners.Get().(*scanner)
	c.active.start(v.active, span)
	c.frozen.start(v.frozen, span)
	for filed := seekSpan(c.file, span); ; {
		if filed.key != nil && !b.sound(filed.key, filed.value) {
			return b.errUnsound()
		}
		next, fromFile := filed, true
		if c.active.key != nil || c.frozen.key != nil {
			next, fromFile = c.merge(filed, span.Reverse)
		}
		if next.key == nil || beyond(span, next.key) {
			break
		}
		if next.value != nil {
			visiting = true
			more := visit(next.key, next.value)
			visiting = false
			if !more {
				break
			}
			if why := v.ended.Load(); why != nil {
				return why
			}
		}
		if fromFile && span.Reverse {
			filed.key, filed.value = c.file.Prev()
		} else if fromFile {
			filed.key, filed.value = c.file.Next()
		}
	}
	c.active.stop()
	c.frozen.stop()
	b.scanners.Put(c)
	return nil
}

// merge returns the scan's next entry, from the newest layer that has its key,
// and moves the tables past it. It reports whether the file has that key too.
func (c *scanner) merge(filed entry, reverse bool) (next entry, fromFile bool) {
	next = filed
	layers := [...]*tableCursor{&c.frozen, &c.active}
	for _, layer := range layers {
		if layer.key == nil {
			continue
		}
		if order := bytes.Compare(layer.key, next.key); next.key == nil || order == 0 || order > 0 == reverse {
			next = layer.entry
		}
	}
	for _, layer := range layers {
		if bytes.Equal(layer.key, next.key) {
			layer.advance()
		}
	}
	return next, bytes.Equal(filed.key, next.key)
}

// seekSpan puts c on the first entry that a scan of span could visit.
func seekSpan(c *bbolt.Cursor, span store.Span) (first entry) {
	if !span.Reverse {
		first.key, first.value = c.Seek(span.Start)
		return first
	}
	if span.End != nil {
		if after, _ := c.Seek(span.End); after != nil {
			first.key, first.value = c.Prev()
			return first
		}
	}
	first.key, first.value = c.Last()
	return first
}

// beyond reports whether a scan of span has gone past its far end.
func beyond(span store.Span, key []byte) bool {
	if span.Reverse {
		return bytes.Compare(key, span.Start) < 0
	}
	return span.End != nil && bytes.Compare(key, span.End) >= 0
}
