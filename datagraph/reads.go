package datagraph

import "github.com/trellis/trellis/internal/pgraph"

// maxRecordedQueries bounds what a commit must test each concurrent change
// against. Further queries count as reading all of their labels.
const maxRecordedQueries = 4096

// readSet is what a transaction's writes may depend on. A nil one records nothing.
type readSet struct {
	// existence holds the elements that were found to exist, and content those
	// whose properties were read or written. Both are by Kind.
	existence, content [2]pgraph.NumSet
	absent             map[absentID]struct{}

	// queries are filtered scans. What they passed over is not recorded.
	queries [2][]*pgraph.Query
	labels  map[labelReadKey]labelFilter

	adjacency     map[adjacencyReadKey]*adjacencyRead
	lastAdjacency *adjacencyRead
}

type absentID struct {
	kind pgraph.Kind
	name idName
}

// labelFilter picks labels by name, since a name may come to exist, or else by
// one type. The zero value picks all.
type labelFilter struct {
	names *pgraph.Names
	typ   pgraph.TypeNum
}

func (f labelFilter) has(tx *transaction, typ pgraph.TypeNum) bool {
	return (f.typ == 0 || f.typ == typ) && tx.labelTypes(f.names).has(typ)
}

// labelReadKey tells apart the reads of which elements some labels have. With
// content, the elements' properties were read too.
type labelReadKey struct {
	kind    pgraph.Kind
	names   string
	typ     pgraph.TypeNum
	content bool
}

type adjacencyReadKey struct {
	labelReadKey
	direction pgraph.Direction
}

// adjacencyRead is the vertices whose edges were read in one way.
type adjacencyRead struct {
	filter    labelFilter
	direction pgraph.Direction
	content   bool
	vertices  pgraph.NumSet
}

func (r *readSet) noteExistence(element pgraph.Ref) {
	if r != nil {
		r.existence[element.Kind].Add(element.Num)
	}
}

func (r *readSet) noteContent(element pgraph.Ref) {
	if r != nil {
		r.content[element.Kind].Add(element.Num)
	}
}

func (r *readSet) noteAbsent(kind pgraph.Kind, name idName) {
	if r == nil {
		return
	}
	if r.absent == nil {
		r.absent = map[absentID]struct{}{}
	}
	r.absent[absentID{kind, name}] = struct{}{}
}

func (r *readSet) noteLabel(kind pgraph.Kind, filter labelFilter, content bool) {
	if r == nil {
		return
	}
	if r.labels == nil {
		r.labels = map[labelReadKey]labelFilter{}
	}
	r.labels[labelReadKey{kind, filter.names.Text(), filter.typ, content}] = filter
}

func (r *readSet) noteQuery(kind pgraph.Kind, q *pgraph.Query) {
	if r == nil {
		return
	}
	switch queries := r.queries[kind]; {
	case len(q.Where) == 0 || len(queries) >= maxRecordedQueries:
		r.noteLabel(kind, labelFilter{names: q.Labels}, len(q.Where) > 0)
	case len(queries) == 0 || queries[len(queries)-1] != q:
		r.queries[kind] = append(queries, q)
	}
}

func (r *readSet) noteAdjacency(vertex pgraph.Num, direction pgraph.Direction, filter labelFilter, content bool) {
	if r == nil {
		return
	}
	read := r.lastAdjacency
	if read == nil || read.filter != filter || read.direction != direction || read.content != content {
		key := adjacencyReadKey{labelReadKey{pgraph.EdgeKind, filter.names.Text(), filter.typ, content}, direction}
		if read = r.adjacency[key]; read == nil {
			if r.adjacency == nil {
				r.adjacency = map[adjacencyReadKey]*adjacencyRead{}
			}
			read = &adjacencyRead{filter: filter, direction: direction, content: content}
			r.adjacency[key] = read
		}
		r.lastAdjacency = read
	}
	read.vertices.Add(vertex)
}
