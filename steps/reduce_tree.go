package steps

import (
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/plans"
)

// treeNodeSize is what a branch of a tree is charged, beside its key.
const treeNodeSize = 160

func init() {
	define("tree", definition{build: buildTree, traits: plans.Blocks | plans.ReadsPath, mods: []string{"by"}, traitsOf: func(s *plans.Step) plans.Trait {
		if len(s.Args) > 0 {
			return plans.Filters | plans.Affects
		}
		return plans.Reduces
	}})
}

// treeGrower adds paths to trees.
type treeGrower struct {
	*pathReader
	// strict makes it an error for a by() to produce nothing. Otherwise that
	// object is left out.
	strict bool
}

func (g treeGrower) grow(tree *value.Tree, t *traverser, a *account) error {
	places, err := g.stretch(t)
	for i := 0; i < len(places) && err == nil; i++ {
		var key *item
		if key, err = g.ring.ofObject(i, places[i].item); key != nil {
			parent, size := tree, tree.Len()
			if tree = parent.Child(key.get()); parent.Len() > size {
				err = a.charge(treeNodeSize + key.size())
			}
		} else if err == nil && g.strict {
			err = fault.New(fault.Evaluation,
				"The provided start does not map to a value: the by() of tree() gives nothing for %s", value.String(places[i].get()))
		}
	}
	return err
}

type treeReducer struct {
	grower  treeGrower
	tree    *value.Tree
	account account
	out     *output
}

func buildTree(c *compiler, s *plans.Step, next stage) (stage, error) {
	reader, err := c.pathReader(s)
	key, named := argOr(s.Args, 0, nil).(string)
	grower := treeGrower{reader, named}
	if !named {
		return &treeReducer{grower: grower, tree: value.NewTree(), account: c.account(), out: c.output(next)}, err
	}
	e := c.declareEffect(key, value.NewTree())
	return c.effectBarrier(next, func(t *traverser) error {
		tree, ok := e.own().(*value.Tree)
		if !ok {
			return e.refuse("tree", "a tree")
		}
		return grower.grow(tree, t, &e.account)
	}), err
}

func (r *treeReducer) push(t *traverser) error { return r.grower.grow(r.tree, t, &r.account) }

func (r *treeReducer) flush() error {
	defer r.account.release()
	tree := r.tree
	r.tree = value.NewTree()
	if err := r.out.fresh(); err != nil {
		return err
	}
	return r.out.value(tree)
}
