package traversal

// Branch sends each traverser down every Option that its choice picks.
func (t *Traversal) Branch(choice any) *Traversal { return t.Step("branch", choice) }

// Choose sends each traverser one way, by a condition or to an Option.
func (t *Traversal) Choose(args ...any) *Traversal { return t.Step("choose", args...) }

// Optional yields the child's results, or without any the traverser itself.
func (t *Traversal) Optional(child *Traversal) *Traversal { return t.Step("optional", child) }

// Union yields the results of every child.
func (t *Traversal) Union(children ...*Traversal) *Traversal {
	return t.Step("union", anys(children)...)
}

// Coalesce yields the results of the first child that has any.
func (t *Traversal) Coalesce(children ...*Traversal) *Traversal {
	return t.Step("coalesce", anys(children)...)
}

// Local runs the child for each traverser on its own.
func (t *Traversal) Local(child *Traversal) *Traversal { return t.Step("local", child) }

// Repeat loops over a traversal, as Times, Until and Emit say.
func (t *Traversal) Repeat(args ...any) *Traversal { return t.Step("repeat", args...) }

// As labels the step before it.
func (t *Traversal) As(label string, labels ...string) *Traversal {
	return t.Step("as", anys(labels, label)...)
}

// By tells the step before it what to look at, or how to sort.
func (t *Traversal) By(args ...any) *Traversal { return t.Step("by", args...) }

// From names where an edge, a path or an edge type's role starts.
func (t *Traversal) From(labelOrVertex any) *Traversal { return t.Step("from", labelOrVertex) }

// To names where an edge, a path or a role ends; or moves in a Direction.
func (t *Traversal) To(args ...any) *Traversal { return t.Step("to", args...) }

// Option adds a way to Branch or Choose, or a map to MergeV or MergeE.
func (t *Traversal) Option(args ...any) *Traversal { return t.Step("option", args...) }

// Emit yields traversers from within a Repeat.
func (t *Traversal) Emit(args ...any) *Traversal { return t.Step("emit", args...) }

// Until ends a Repeat.
func (t *Traversal) Until(condition any) *Traversal { return t.Step("until", condition) }

// Times ends a Repeat after so many rounds.
func (t *Traversal) Times(count int) *Traversal {
	if small := int32(count); int(small) == count {
		return t.Step("times", small) // Gremlin Server takes no Long here
	}
	return t.Step("times", count)
}

// With sets an option of the step before it.
func (t *Traversal) With(key string, v ...any) *Traversal {
	return t.Step("with", anys(v, key)...)
}
