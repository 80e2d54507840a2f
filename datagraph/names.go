package datagraph

import (
	"slices"
	"strings"
)

// Names is a set of labels, or a set of keys, that remembers their numbers
// for as long as the catalog stays the same. A nil *Names stands for all.
type Names struct {
	names  []string
	joined string

	owner  *Tx
	stamp  uint64
	asKeys bool
	nums   []TypeNum
}

// NewNames returns the set of the names, or nil, for all, if there are none.
func NewNames(names ...string) *Names {
	if len(names) == 0 {
		return nil
	}
	return &Names{names: names}
}

// NoNames returns the set that matches nothing.
func NoNames() *Names { return &Names{} }

// Has reports whether the name is in the set.
func (n *Names) Has(name string) bool { return n == nil || slices.Contains(n.names, name) }

// List returns the names, which must not be changed.
func (n *Names) List() []string {
	if n == nil {
		return nil
	}
	return n.names
}

// text is the same for two sets that were made of the same names.
func (n *Names) text() string {
	if n == nil {
		return ""
	}
	if n.joined == "" {
		n.joined = "\x00" + strings.Join(n.names, "\x00")
	}
	return n.joined
}

// typeSet is Names as numbers: those listed, or with all, those not listed.
type typeSet struct {
	all  bool
	nums []TypeNum
}

func (s typeSet) has(num TypeNum) bool { return s.all != slices.Contains(s.nums, num) }

func (s typeSet) without(num TypeNum) typeSet {
	if s.all {
		return typeSet{all: true, nums: append(slices.Clip(s.nums), num)}
	}
	return typeSet{nums: slices.DeleteFunc(slices.Clone(s.nums), func(n TypeNum) bool { return n == num })}
}

// onlyType is the set of one type, or of all if that is 0.
func onlyType(num TypeNum) typeSet {
	if num == 0 {
		return typeSet{all: true}
	}
	return typeSet{nums: []TypeNum{num}}
}

func (n *Names) labels(tx *Tx) typeSet { return n.resolve(tx, false) }

func (n *Names) keys(tx *Tx) typeSet { return n.resolve(tx, true) }

func (n *Names) resolve(tx *Tx, asKeys bool) typeSet {
	if n == nil {
		return typeSet{all: true}
	}
	if stamp := tx.catalog.Stamp(); n.owner != tx || n.stamp != stamp || n.asKeys != asKeys {
		var nums []TypeNum
		for _, name := range n.names {
			if asKeys {
				nums = append(nums, tx.catalog.Keys(name)...)
			} else {
				nums = append(nums, tx.catalog.Labels(name)...)
			}
		}
		slices.Sort(nums)
		n.owner, n.stamp, n.asKeys, n.nums = tx, stamp, asKeys, slices.Compact(nums)
	}
	return typeSet{nums: n.nums}
}
