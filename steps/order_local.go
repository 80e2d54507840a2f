package steps

import (
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/internal/values/valueop"
)

// localOrder sorts a list or set into a list, and a map by its entries. It
// prunes as order does.
type localOrder struct {
	*sorter
	account account
	first   int
	add     func(member any, copies int64) error

	subject traverser
	members []any // beside the rows
	worst   []any
}

func buildLocalOrder(c *compiler, s *plans.Step, sorter *sorter, next stage) stage {
	o := &localOrder{sorter: sorter, account: c.account(), first: sorter.first(s)}
	o.add = o.addMember
	return c.mapper(next, o.sort)
}

func (o *localOrder) sort(t *traverser) (any, bool, error) {
	collection := t.get()
	_, isMap := value.AsMap(collection)
	if !isMap && !isListOrSet(collection) {
		return collection, true, nil
	}
	defer o.account.release()
	o.subject, o.keys, o.members, o.worst = *t, o.keys[:0], o.members[:0], o.worst[:0]
	if err := o.run.eachMember(collection, o.add); err != nil {
		return nil, false, err
	}
	positions, err := o.sorted()
	if err != nil {
		return nil, false, err
	}
	if !isMap {
		list := make([]any, len(positions))
		for i, position := range positions {
			list[i] = o.members[position]
		}
		return list, true, nil
	}
	m := valueop.NewMapSized(len(positions))
	for _, position := range positions {
		entry, _ := o.members[position].(value.Entry)
		m.Set(entry.Key, entry.Value)
	}
	return m, true, nil
}

func (o *localOrder) addMember(member any, copies int64) error {
	o.subject.set(member)
	for range copies {
		if ok, err := o.addRow(&o.subject); !ok {
			return err
		}
		if len(o.worst) > 0 && o.compare(o.row(int32(len(o.members))), o.worst) >= 0 {
			o.dropLastRow()
			return o.err
		}
		o.members = append(o.members, member)
		if err := o.makeRoom(); err != nil {
			return err
		}
	}
	return nil
}

func (o *localOrder) makeRoom() error {
	if o.first == 0 || len(o.members) < 2*o.first+pruneSlack {
		if err := o.run.tick(); err != nil {
			return err
		}
		return o.account.chargeEach(int64(2+len(o.criteria)), memberSize)
	}
	best, err := o.keepBest(o.first, &o.worst)
	for to, from := range best {
		o.members[to] = o.members[from]
	}
	o.members = o.members[:len(best)]
	o.account.release()
	return err
}
