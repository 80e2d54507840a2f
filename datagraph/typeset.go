package datagraph

import (
	"slices"

	"github.com/trellis/trellis/internal/pgraph"
)

// typeSet is Names as numbers: those listed, or with all, those not listed.
type typeSet struct {
	all  bool
	nums []pgraph.TypeNum
}

func (s typeSet) has(num pgraph.TypeNum) bool { return s.all != slices.Contains(s.nums, num) }

func (s typeSet) without(num pgraph.TypeNum) typeSet {
	if s.all {
		return typeSet{all: true, nums: append(slices.Clip(s.nums), num)}
	}
	return typeSet{nums: slices.DeleteFunc(slices.Clone(s.nums), func(n pgraph.TypeNum) bool { return n == num })}
}

// onlyType is the set of one type, or of all if that is 0.
func onlyType(num pgraph.TypeNum) typeSet {
	if num == 0 {
		return typeSet{all: true}
	}
	return typeSet{nums: []pgraph.TypeNum{num}}
}

func (tx *transaction) labelTypes(labels *pgraph.Names) typeSet { return tx.typesOf(labels, false) }

func (tx *transaction) keyTypes(keys *pgraph.Names) typeSet { return tx.typesOf(keys, true) }

func (tx *transaction) typesOf(names *pgraph.Names, asKeys bool) typeSet {
	if names == nil {
		return typeSet{all: true}
	}
	return typeSet{nums: names.Numbers(tx, tx.catalog, asKeys)}
}
