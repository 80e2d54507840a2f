package bolt

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"slices"
)

// walkPages checks the meta pages, the free list and the list of buckets, and
// hands the root of each bucket to walkBucket. The error is for a failed read.
func (f *file) walkPages(walkBucket func(w *pageWalk, root uint64), report func(problem string)) error {
	m, both, err := readMeta(f.handle)
	if _, refused := errors.AsType[*fs.PathError](err); refused {
		return errStorage("read", f.path, err)
	} else if err != nil {
		report(err.Error())
		return nil
	}
	// bbolt would fall back on the older page. After a crash that is right, and
	// the log has the rest. Otherwise it would silently undo a transaction.
	if !both && !exists(logPath(f.path)) {
		report("one of its two meta pages is not intact")
	}
	if info, err := f.handle.Stat(); err == nil && uint64(info.Size())/pageSize < m.pages {
		report(fmt.Sprintf("it is cut short, at %d of %d bytes", info.Size(), m.pages*pageSize))
		return nil
	}
	w := &pageWalk{file: f.handle, pages: m.pages, seen: map[uint64]bool{}, report: report}
	w.freelist(m.freelist)
	if w.node(m.root, true) != nil {
		w.problem(m.root, "lists more buckets than a graph has")
	}
	for _, root := range w.roots {
		walkBucket(w, root)
	}
	if w.refused != nil {
		return errStorage("read", f.path, w.refused)
	}
	return nil
}

// firstProblem is walkPages for a caller that gives up on any damage.
func (f *file) firstProblem(walkBucket func(w *pageWalk, root uint64)) error {
	var damage error
	err := f.walkPages(walkBucket, func(problem string) {
		if damage == nil {
			damage = errCorrupt(f.path, "%s", problem)
		}
	})
	return cmp.Or(damage, err)
}

// inspect checks the pages that opening a file can afford to.
func (f *file) inspect() error { return f.firstProblem((*pageWalk).branches) }

// inspectFor checks the pages that a transaction would rewrite. From a damaged
// one bbolt would free pages that are in use, or ask for gigabytes.
func (f *file) inspectFor(writes sortedWrites) error {
	return f.firstProblem(func(w *pageWalk, root uint64) { w.under(root, nil, nil, writes) })
}

// whole checks every page of a tree.
func (w *pageWalk) whole(root uint64) {
	for _, c := range w.node(root, false) {
		w.whole(c.id)
	}
}

// branches checks all of a tree's branches, which are about a hundredth of its
// pages. One that points back up the tree would overflow the stack, which nothing
// can recover.
func (w *pageWalk) branches(root uint64) {
	for level := []uint64{root}; len(level) > 0; {
		var below []uint64
		lastLevel := false
		for i, id := range level {
			for j, c := range w.node(id, false) {
				if i == 0 && j == 0 {
					lastLevel = w.isLeaf(c.id)
				}
				// The levels above have been seen, and this one is in order.
				if _, beside := slices.BinarySearch(level, c.id); beside || w.seen[c.id] {
					w.problem(c.id, "is used twice")
					return
				}
				if !lastLevel {
					below = append(below, c.id)
				}
			}
		}
		slices.Sort(below)
		level = below
	}
}

func (w *pageWalk) isLeaf(id uint64) bool {
	var header [pageHeaderSize]byte
	_, err := w.file.ReadAt(header[:], int64(id)*pageSize)
	return err == nil && native.Uint16(header[8:]) == leafPage
}

// under checks the page that holds the keys from start up to end, and the pages
// below it that writes reach: their own, and those that a deletion may merge in.
func (w *pageWalk) under(id uint64, start, end []byte, writes sortedWrites) {
	children := w.node(id, false)
	bound := func(i int) []byte {
		switch i {
		case 0:
			return start
		case len(children):
			return end
		}
		return children[i].first
	}
	reached := make([]bool, len(children)+2) // with a spare at either end
	for i := range children {
		end := bound(i + 1)
		writes.Ascend(entry{key: bound(i)}, func(e entry) bool {
			if end != nil && bytes.Compare(e.key, end) >= 0 {
				return false
			}
			if reached[i+1] = true; e.value == nil {
				reached[i], reached[i+2] = true, true
			}
			return e.value != nil
		})
	}
	for i, c := range children {
		if reached[i+1] {
			w.under(c.id, bound(i), bound(i+1), writes)
		}
	}
}
