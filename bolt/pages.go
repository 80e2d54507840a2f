package bolt

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/fnv"
	"io"
)

// This file reads bbolt's pages without trusting them, and without the map. It
// finds the damage that would make bbolt itself crash or recurse for ever.

const (
	pageSize       = 4096 // on every system
	pageHeaderSize = 16   // id[8] kind[2] count[2] overflow[4]
	elementSize    = 16

	branchPage   = 0x01
	leafPage     = 0x02
	freelistPage = 0x10
)

var native = binary.NativeEndian

// meta is one of the two pages that transactions write by turns.
type meta struct{ root, freelist, pages, txid uint64 }

// readMeta returns the newest intact meta page, and whether both are intact.
func readMeta(r io.ReaderAt) (newest meta, both bool, err error) {
	intact := 0
	for id := range int64(2) {
		var b [64]byte
		if _, err := r.ReadAt(b[:], id*pageSize+pageHeaderSize); err != nil {
			return meta{}, false, err
		}
		sum := fnv.New64a()
		sum.Write(b[:56])
		if sum.Sum64() != native.Uint64(b[56:]) || native.Uint32(b[8:]) != pageSize {
			continue
		}
		m := meta{native.Uint64(b[16:]), native.Uint64(b[32:]), native.Uint64(b[40:]), native.Uint64(b[48:])}
		if intact++; intact == 1 || m.txid > newest.txid {
			newest = m
		}
	}
	if intact == 0 {
		return meta{}, false, errors.New("neither meta page is intact")
	}
	return newest, intact == 2, nil
}

// pageWalk reads pages, each at most once, and reports what is wrong with them.
type pageWalk struct {
	file    io.ReaderAt
	pages   uint64
	roots   []uint64 // of the buckets that it has passed
	buffer  [pageSize]byte
	seen    map[uint64]bool
	report  func(problem string)
	refused error // the last read that failed
}

func (w *pageWalk) problem(id uint64, what string) { w.report(fmt.Sprintf("page %d %s", id, what)) }

// read returns a page with its overflow, or reports why not and returns nil.
// The bytes last until the next read.
func (w *pageWalk) read(id uint64) []byte {
	if id < 2 || id >= w.pages || w.seen[id] {
		w.problem(id, "is outside the file, or is used twice")
		return nil
	}
	w.seen[id] = true
	page := w.buffer[:]
	_, err := w.file.ReadAt(page, int64(id)*pageSize)
	overflow := uint64(native.Uint32(page[12:]))
	if err == nil && (native.Uint64(page) != id || id+overflow >= w.pages) {
		w.problem(id, "has a wrong header")
		return nil
	}
	if err == nil && overflow > 0 {
		page = make([]byte, (overflow+1)*pageSize)
		_, err = w.file.ReadAt(page, int64(id)*pageSize)
	}
	if err != nil {
		w.refused = err
		return nil
	}
	return page
}

func (w *pageWalk) freelist(id uint64) {
	page := w.read(id)
	if page == nil {
		return
	}
	count, ids := uint64(native.Uint16(page[10:])), page[pageHeaderSize:]
	if count == 0xffff { // too many for the header
		count, ids = native.Uint64(ids), ids[8:]
	}
	sound := native.Uint16(page[8:]) == freelistPage && count <= uint64(len(ids)/8)
	for i, last := uint64(0), uint64(1); sound && i < count; i++ {
		free := native.Uint64(ids[i*8:])
		sound, last = last < free && free < w.pages, free
	}
	if !sound {
		w.problem(id, "is not a sound list of free pages")
	}
}

// child is a branch page's pointer to the keys from first on.
type child struct {
	first []byte
	id    uint64
}

// node checks a page of a tree, and returns its children if it is a sound branch.
func (w *pageWalk) node(id uint64, ofBuckets bool) []child {
	page := w.read(id)
	if page == nil {
		return nil
	}
	children, sound := w.elements(page, ofBuckets)
	if !sound {
		w.problem(id, "is not a sound page of the tree")
	}
	return children
}

// elements reports whether a page's elements lie within it.
func (w *pageWalk) elements(page []byte, ofBuckets bool) (children []child, sound bool) {
	kind, count := native.Uint16(page[8:]), int(native.Uint16(page[10:]))
	if kind != leafPage && (kind != branchPage || count == 0) || pageHeaderSize+count*elementSize > len(page) {
		return nil, false
	}
	for i := range count {
		element := page[pageHeaderSize+i*elementSize:]
		field := func(n int) uint64 { return uint64(native.Uint32(element[4*n:])) }
		if kind == branchPage { // position[4] keyLength[4] child[8]
			if field(0)+field(1) > uint64(len(element)) {
				return nil, false
			}
			children = append(children, child{bytes.Clone(element[field(0):][:field(1)]), native.Uint64(element[8:])})
			continue
		}
		// isBucket[4] position[4] keyLength[4] valueLength[4]
		value, end := field(1)+field(2), field(1)+field(2)+field(3)
		if end > uint64(len(element)) || field(0)&1 == 1 != ofBuckets || ofBuckets && !w.bucket(element[value:end]) {
			return nil, false
		}
	}
	return children, true
}

// bucket notes root[8] sequence[8], after which a root of 0 has its one leaf.
func (w *pageWalk) bucket(value []byte) bool {
	const headerSize = 16
	if len(value) < headerSize {
		return false
	}
	if root := native.Uint64(value); root != 0 {
		w.roots = append(w.roots, root)
		return true
	}
	leaf := value[headerSize:]
	if len(leaf) < pageHeaderSize || native.Uint16(leaf[8:]) != leafPage {
		return false
	}
	_, sound := w.elements(leaf, false)
	return sound
}
