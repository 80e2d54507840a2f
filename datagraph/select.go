package datagraph

import (
	"slices"

	"github.com/trellis/trellis/internal/pgraph"
)

// maxGathered is how many candidates are put in order of age before they are
// visited, so that an index changes neither a small answer nor its order.
const maxGathered = 1024

func (tx *transaction) SelectType(kind pgraph.Kind, typ pgraph.TypeNum, visit func(pgraph.Num) error) error {
	tx.reads.noteLabel(kind, labelFilter{typ: typ}, false)
	return tx.eachOfTypes(kind, onlyType(typ), visit)
}

func (tx *transaction) Select(kind pgraph.Kind, q *pgraph.Query, visit func(pgraph.Num) error) error {
	if q == nil {
		q = &pgraph.Query{}
	}
	tx.reads.noteQuery(kind, q)
	if len(q.Where) == 0 {
		return tx.eachOfTypes(kind, tx.labelTypes(q.Labels), func(num pgraph.Num) error {
			tx.examined++
			return visit(num)
		})
	}
	examine := func(num pgraph.Num) error { return tx.examine(pgraph.Ref{Kind: kind, Num: num}, q, visit) }
	sources := tx.sources(kind, q)
	if len(sources) == 1 && sources[0].use != nil && sources[0].use.orderKey != 0 {
		return tx.eachCandidate(kind, sources[0], examine)
	}
	if !q.NoIndex {
		for i := range sources {
			if sources[i].use == nil {
				sources[i].recalled, sources[i].isRecalled = tx.recall(kind, sources[i].typ, q)
			}
		}
	}
	if !slices.ContainsFunc(sources, func(s source) bool { return s.use != nil || s.isRecalled }) {
		var types typeSet
		for _, s := range sources {
			types.nums = append(types.nums, s.typ)
		}
		return tx.scan(kind, types, q, visit)
	}
	return tx.gather(kind, sources, examine)
}

// source is where the candidates of one type come from: an index, remembered
// values, or else all of the type.
type source struct {
	typ        pgraph.TypeNum
	use        *indexUse
	recalled   []pgraph.Num
	isRecalled bool
}

// sources returns one for each type that has all the keys of a query, which
// must have a condition.
func (tx *transaction) sources(kind pgraph.Kind, q *pgraph.Query) []source {
	labels := tx.labelTypes(q.Labels)
	var sources []source
	for _, key := range tx.catalog.Keys(q.Where[0].Key) {
		described := tx.catalog.Type(key)
		if described == nil || described.Kind != kind || !labels.has(described.Owner) {
			continue
		}
		typ := described.Owner
		if !slices.ContainsFunc(q.Where, func(c *pgraph.Condition) bool { return tx.bound(c).testFor(tx, typ) == nil }) {
			sources = append(sources, source{typ: typ, use: tx.chooseIndex(kind, typ, 0, q)})
		}
	}
	return sources
}

// eachCandidate may visit an element twice, and some that do not match.
func (tx *transaction) eachCandidate(kind pgraph.Kind, s source, visit func(pgraph.Num) error) error {
	switch {
	case s.use != nil:
		return tx.eachEntryOf(s.use, s.use.index.prefix(), func(e entry) error {
			if s.use.index.Type == 0 && tx.TypeOf(pgraph.Ref{Kind: kind, Num: e.num()}) != s.typ {
				return nil
			}
			return visit(e.num())
		})
	case s.isRecalled:
		for _, num := range s.recalled {
			if err := visit(num); err != nil {
				return err
			}
		}
		return nil
	}
	return tx.eachOfTypes(kind, onlyType(s.typ), visit)
}

// gather visits the candidates of all sources, each once.
func (tx *transaction) gather(kind pgraph.Kind, sources []source, visit func(pgraph.Num) error) error {
	horizon := pgraph.Num(tx.db.counters[kind].Load()) // what a visit adds lies beyond
	var seen pgraph.NumSet
	var gathered []pgraph.Num
	flush := func() error {
		slices.Sort(gathered)
		for _, num := range gathered {
			if err := visit(num); err != nil {
				return err
			}
		}
		gathered = gathered[:0]
		return tx.Interrupted()
	}
	for _, s := range sources {
		err := tx.eachCandidate(kind, s, func(num pgraph.Num) error {
			if num <= horizon && seen.Add(num) {
				if gathered = append(gathered, num); len(gathered) == maxGathered {
					return flush()
				}
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	return flush()
}

func (tx *transaction) Access(kind pgraph.Kind, direction pgraph.Direction, q *pgraph.Query) pgraph.Access {
	if q == nil {
		q = &pgraph.Query{}
	}
	var sources []source
	scans := false
	switch {
	case direction != 0:
		sources, scans = tx.edgeSources(direction, q)
	case len(q.Where) > 0:
		sources = tx.sources(kind, q)
	default:
		scans = true
	}
	access := pgraph.Access{Scans: scans}
	for _, s := range sources {
		if s.use == nil {
			access.Scans = true
		} else if !slices.Contains(access.Indexes, s.use.index.Name) {
			access.Indexes = append(access.Indexes, s.use.index.Name)
		}
	}
	access.Ordered = len(sources) == 1 && !access.Scans && sources[0].use.orderKey != 0
	return access
}
