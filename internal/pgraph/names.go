package pgraph

import (
	"slices"
	"strings"
)

// Names is a set of labels, or a set of keys, that remembers their numbers
// for as long as the catalog stays the same. A nil *Names stands for all.
type Names struct {
	names  []string
	joined string

	reader Graph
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

// Text is the same for two sets that were made of the same names.
func (n *Names) Text() string {
	if n == nil {
		return ""
	}
	if n.joined == "" {
		n.joined = "\x00" + strings.Join(n.names, "\x00")
	}
	return n.joined
}

// Numbers returns the labels, or with asKeys the keys, that the names stand for
// in a reader's catalog. They are in order, and must not be changed.
func (n *Names) Numbers(reader Graph, catalog Catalog, asKeys bool) []TypeNum {
	if stamp := catalog.Stamp(); n.stamp != stamp || n.reader != reader || n.asKeys != asKeys {
		var nums []TypeNum
		for _, name := range n.names {
			if asKeys {
				nums = append(nums, catalog.Keys(name)...)
			} else {
				nums = append(nums, catalog.Labels(name)...)
			}
		}
		slices.Sort(nums)
		n.reader, n.stamp, n.asKeys, n.nums = reader, stamp, asKeys, slices.Compact(nums)
	}
	return n.nums
}
