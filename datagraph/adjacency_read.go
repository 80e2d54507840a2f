package datagraph

import (
	"slices"
	"sync"

	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/store"
)

const (
	// verticesPerPage neighbouring vertices are read and cached together: one
	// scan of the store, and few objects for the collector to trace.
	verticesPerPage = 16
	// A vertex with more edges on one side is a hub, and is read block by block.
	maxPagedEdges = 2048
)

// adjacencyPage is one side of the edges of some neighbouring vertices.
type adjacencyPage struct {
	firstRun [verticesPerPage + 1]uint16
	hubs     uint16
	runs     []pagedRun
	edgeList
}

type pagedRun struct {
	typ        pgraph.TypeNum
	start, end uint32
}

var pageScratch = sync.Pool{New: func() any { return new(edgeList) }}

// pageBuilder gathers a page from blocks in key order.
type pageBuilder struct {
	page  *adjacencyPage
	list  *edgeList
	place int // of the vertex whose blocks are being read
	start int // of that vertex's edges in list
}

func (b *pageBuilder) moveTo(place int) {
	for ; b.place < place; b.place++ {
		b.page.firstRun[b.place+1], b.start = uint16(len(b.page.runs)), len(b.list.edges)
	}
}

// addRun takes in the edges from start on, and reports false if they make a hub.
func (b *pageBuilder) addRun(typ pgraph.TypeNum, start int) bool {
	page, first, end := b.page, int(b.page.firstRun[b.place]), len(b.list.edges)
	if end-b.start > maxPagedEdges {
		page.hubs, page.runs = page.hubs|1<<b.place, page.runs[:first]
		b.list.truncate(b.start)
		return false
	}
	if last := len(page.runs) - 1; last >= first && page.runs[last].typ == typ {
		page.runs[last].end = uint32(end)
	} else {
		page.runs = append(page.runs, pagedRun{typ, uint32(start), uint32(end)})
	}
	return true
}

func (v *view) readAdjacencyPage(side int, number uint64) (*stamped[adjacencyPage], error) {
	read := &stamped[adjacencyPage]{commit: v.head.commit}
	b := pageBuilder{page: &read.page, list: pageScratch.Get().(*edgeList)}
	defer pageScratch.Put(b.list)
	b.list.truncate(0)
	first := pgraph.Num(number * verticesPerPage)
	span := store.Span{
		Start: blockPlace{side: side, vertex: first}.key(),
		End:   blockPlace{side: side, vertex: first + verticesPerPage}.key(),
	}
	for metHub := true; metHub; {
		metHub = false
		err := scanSealed(v.reader, span, func(key, payload []byte) (bool, error) {
			at, err := parseBlockKey(key)
			if err != nil || at.vertex-first >= verticesPerPage {
				return false, store.Damaged(key, "is out of order")
			}
			b.moveTo(int(at.vertex - first))
			start := len(b.list.edges)
			if err := b.list.decode(key, payload, &v.head); err != nil {
				return false, err
			}
			metHub = !b.addRun(at.typ, start)
			return !metHub, nil
		})
		if err != nil {
			return nil, err
		}
		span.Start = blockPlace{side: side, vertex: first + pgraph.Num(b.place) + 1}.key()
	}
	b.moveTo(verticesPerPage)
	both, count := slices.Concat(b.list.others, b.list.edges), len(b.list.edges)
	read.page.others, read.page.edges = both[:count], both[count:]
	read.size = int64(8*cap(both) + 12*cap(read.page.runs) + 128)
	return read, nil
}

// pagedRuns returns a vertex's page and its runs there, or says that it is a hub.
func (v *view) pagedRuns(vertex pgraph.Num, side int) (page *adjacencyPage, runs []pagedRun, hub bool) {
	if uint64(vertex) > v.head.last[pgraph.VertexKind] {
		return nil, nil, false
	}
	number, place := uint64(vertex/verticesPerPage), vertex%verticesPerPage
	if page = v.adjacency[side].find(number, v.head.commit); page == nil {
		if v.err != nil {
			return nil, nil, false
		}
		read, err := v.readAdjacencyPage(side, number)
		if v.failed(err) {
			return nil, nil, false
		}
		page = v.adjacency[side].keep(v.cache, number, read)
	}
	return page, page.runs[page.firstRun[place]:page.firstRun[place+1]], page.hubs&(1<<place) != 0
}

// eachRun visits a vertex's stored edges of some types, on one side.
func (v *view) eachRun(vertex pgraph.Num, side int, types typeSet, visit func(pgraph.Run) error) error {
	page, runs, hub := v.pagedRuns(vertex, side)
	if hub {
		return v.eachHubRun(vertex, side, types, visit)
	}
	for _, r := range runs {
		if types.has(r.typ) {
			run := pgraph.Run{Type: r.typ, Direction: directionOf(side), Edges: page.edges[r.start:r.end:r.end], Others: page.others[r.start:r.end:r.end]}
			if err := visit(run); err != nil {
				return err
			}
		}
	}
	return v.err
}

// eachHubRun reads a few blocks at a time, so that taking the first of ten
// million edges costs what it does for a small vertex.
func (v *view) eachHubRun(vertex pgraph.Num, side int, types typeSet, visit func(pgraph.Run) error) error {
	span := store.Prefix(makeKey(adjacencySpace, uint64(side), uint64(vertex)))
	list := pageScratch.Get().(*edgeList)
	defer pageScratch.Put(list)
	for most := 1; span.Start != nil && v.err == nil; most = min(8*maxBlockEdges, most+2*maxBlockEdges) {
		list.truncate(0)
		var typ pgraph.TypeNum
		typ, span.Start = v.readHubBlocks(list, span, types, most)
		if len(list.edges) > 0 && v.err == nil {
			if err := visit(pgraph.Run{Type: typ, Direction: directionOf(side), Edges: list.edges, Others: list.others}); err != nil {
				return err
			}
		}
	}
	return v.err
}

// readHubBlocks reads blocks of one type until it has most edges. It returns
// the key to go on from, or nil at the end.
func (v *view) readHubBlocks(list *edgeList, span store.Span, types typeSet, most int) (typ pgraph.TypeNum, next []byte) {
	v.failed(scanSealed(v.reader, span, func(key, payload []byte) (bool, error) {
		at, err := parseBlockKey(key)
		switch {
		case err != nil:
		case !types.has(at.typ):
			next = blockPlace{side: at.side, vertex: at.vertex, typ: at.typ + 1}.key()
		case typ != 0 && at.typ != typ || len(list.edges) >= most:
			next = at.key()
		default:
			typ, err = at.typ, list.decode(key, payload, &v.head)
		}
		return next == nil, err
	}))
	return typ, next
}

// degree counts a vertex's stored edges on one side, of the types that pass.
func (v *view) degree(vertex pgraph.Num, side int, wanted func(pgraph.TypeNum) bool) (degree int64) {
	_, runs, hub := v.pagedRuns(vertex, side)
	for _, r := range runs {
		if wanted(r.typ) {
			degree += int64(r.end - r.start)
		}
	}
	if hub {
		for typ, count := range v.hubDegrees(vertex, side) {
			if wanted(typ) {
				degree += count
			}
		}
	}
	return degree
}

func (v *view) hubDegrees(vertex pgraph.Num, side int) map[pgraph.TypeNum]int64 {
	degrees := map[pgraph.TypeNum]int64{}
	span := store.Prefix(makeKey(adjacencySpace, uint64(side), uint64(vertex)))
	v.failed(scanSealed(v.reader, span, func(key, payload []byte) (bool, error) {
		at, err := parseBlockKey(key)
		count, _ := uvarint(payload)
		degrees[at.typ] += int64(count)
		return true, err
	}))
	return degrees
}
