package graphio

import (
	"github.com/trellis/trellis/graphio/internal/record"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/schemagraph"
)

// origins remembers where each element came from, for the constraints that can
// be checked only once all are there. A nil origins remembers nothing.
type origins [2][]origin

// origin is elements with successive numbers, from successive lines. So a
// table takes one, however long it is.
type origin struct {
	first                    pgraph.Num
	count, job, line, column int32
}

func (o *origins) add(kind pgraph.Kind, num pgraph.Num, j *job, at record.Place) {
	if o == nil {
		return
	}
	next := origin{num, 1, int32(j.index), int32(at.Line), int32(at.Column)}
	if n := len(o[kind]); n > 0 {
		last := &o[kind][n-1]
		if next == (origin{last.first + pgraph.Num(last.count), 1, last.job, last.line + last.count, last.column}) {
			last.count++
			return
		}
	}
	o[kind] = append(o[kind], next)
}

func (o *origins) find(ref pgraph.Ref) (job int, at record.Place, found bool) {
	for _, run := range o[ref.Kind] {
		if ref.Num >= run.first && ref.Num-run.first < pgraph.Num(run.count) {
			return int(run.job), record.Place{Line: int(run.line) + int(ref.Num-run.first), Column: int(run.column)}, true
		}
	}
	return 0, at, false
}

// verify makes the checks of the commit, and gathers what they find as faults.
func (l *loader) verify() error {
	reported := map[string]bool{}
	return schemagraph.VerifyEach(l.tx, func(ref pgraph.Ref, v schemagraph.Violation) error {
		if reported[v.Message] {
			return nil
		}
		reported[v.Message] = true
		err := fault.New(fault.Code(v.Code), "%w", &v)
		if job, at, found := l.origins.find(ref); found {
			return l.refuse(l.jobs[job], at, err)
		}
		return l.gather(err) // an element that was there before
	})
}
