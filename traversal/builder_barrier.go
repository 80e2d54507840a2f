package traversal

// Count yields the number of traversers or, with Local, of items.
func (t *Traversal) Count(args ...any) *Traversal { return t.Step("count", args...) }

// Sum yields the sum.
func (t *Traversal) Sum(args ...any) *Traversal { return t.Step("sum", args...) }

// Min yields the least value.
func (t *Traversal) Min(args ...any) *Traversal { return t.Step("min", args...) }

// Max yields the greatest value.
func (t *Traversal) Max(args ...any) *Traversal { return t.Step("max", args...) }

// Mean yields the average.
func (t *Traversal) Mean(args ...any) *Traversal { return t.Step("mean", args...) }

// Order sorts, as By says.
func (t *Traversal) Order(args ...any) *Traversal { return t.Step("order", args...) }

// Fold gathers all into a list, or reduces it from a seed.
func (t *Traversal) Fold(args ...any) *Traversal { return t.Step("fold", args...) }

// Group gathers into a map, whose keys and values two By steps give.
func (t *Traversal) Group(args ...any) *Traversal { return t.Step("group", args...) }

// GroupCount counts how often each key occurs.
func (t *Traversal) GroupCount(args ...any) *Traversal { return t.Step("groupCount", args...) }

// Tree gathers the paths into a tree.
func (t *Traversal) Tree(args ...any) *Traversal { return t.Step("tree", args...) }

// Barrier gathers traversers and merges the equal ones.
func (t *Traversal) Barrier(args ...any) *Traversal { return t.Step("barrier", args...) }

// SideEffect runs a traversal or function, and passes the traverser on.
func (t *Traversal) SideEffect(function any) *Traversal { return t.Step("sideEffect", function) }

// Aggregate gathers all into a side effect before any goes on.
func (t *Traversal) Aggregate(args ...any) *Traversal { return t.Step("aggregate", args...) }

// Store adds each to a side effect as it passes.
func (t *Traversal) Store(sideEffect string) *Traversal { return t.Step("store", sideEffect) }

// Subgraph gathers edges, with their ends, into a graph.
func (t *Traversal) Subgraph(sideEffect string) *Traversal {
	return t.Step("subgraph", sideEffect)
}

// Cap runs all that is before it, and yields side effects.
func (t *Traversal) Cap(sideEffect string, others ...string) *Traversal {
	return t.Step("cap", anys(others, sideEffect)...)
}

// Fail ends the traversal with an error.
func (t *Traversal) Fail(args ...any) *Traversal { return t.Step("fail", args...) }

// Profile yields the counts and times of each step.
func (t *Traversal) Profile(args ...any) *Traversal { return t.Step("profile", args...) }

// Explain ends a traversal, which then gives a description of how it would run.
func (t *Traversal) Explain() *Traversal { return t.Step("explain") }
