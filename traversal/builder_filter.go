package traversal

// Filter keeps what a traversal has a result for, or a function accepts.
func (t *Traversal) Filter(condition any) *Traversal { return t.Step("filter", condition) }

// Has keeps elements by a key, a key and value, or a label, key and value.
func (t *Traversal) Has(args ...any) *Traversal { return t.Step("has", args...) }

// HasNot keeps the elements that lack the key.
func (t *Traversal) HasNot(key string) *Traversal { return t.Step("hasNot", key) }

// HasLabel keeps the elements with one of the labels, or a label that a predicate accepts.
func (t *Traversal) HasLabel(args ...any) *Traversal { return t.Step("hasLabel", args...) }

// HasKey keeps the properties with one of the keys, or a key that a predicate accepts.
func (t *Traversal) HasKey(args ...any) *Traversal { return t.Step("hasKey", args...) }

// HasID keeps the elements with one of the ids, or an id that a predicate accepts.
func (t *Traversal) HasID(args ...any) *Traversal { return t.Step("hasId", args...) }

// HasValue keeps the properties with one of the values, or a value that a predicate accepts.
func (t *Traversal) HasValue(args ...any) *Traversal { return t.Step("hasValue", args...) }

// Is keeps what equals a value or satisfies a predicate.
func (t *Traversal) Is(valueOrPredicate any) *Traversal { return t.Step("is", valueOrPredicate) }

// Where keeps what a traversal has a result for, or compares labelled objects.
func (t *Traversal) Where(args ...any) *Traversal { return t.Step("where", args...) }

// And keeps what every traversal has a result for.
func (t *Traversal) And(conditions ...*Traversal) *Traversal {
	return t.Step("and", anys(conditions)...)
}

// Or keeps what some traversal has a result for.
func (t *Traversal) Or(conditions ...*Traversal) *Traversal {
	return t.Step("or", anys(conditions)...)
}

// Not keeps what the traversal has no result for.
func (t *Traversal) Not(condition *Traversal) *Traversal { return t.Step("not", condition) }

// All keeps the lists whose every item satisfies p.
func (t *Traversal) All(p *P) *Traversal { return t.Step("all", p) }

// Any keeps the lists with an item that satisfies p.
func (t *Traversal) Any(p *P) *Traversal { return t.Step("any", p) }

// None keeps the lists with no item that satisfies p.
func (t *Traversal) None(p *P) *Traversal { return t.Step("none", p) }

// Discard keeps nothing.
func (t *Traversal) Discard() *Traversal { return t.Step("discard") }

// Dedup keeps the first of each object.
func (t *Traversal) Dedup(args ...any) *Traversal { return t.Step("dedup", args...) }

// Range keeps those from one position up to another.
func (t *Traversal) Range(args ...any) *Traversal { return t.Step("range", args...) }

// Limit keeps the first few.
func (t *Traversal) Limit(args ...any) *Traversal { return t.Step("limit", args...) }

// Skip drops the first few.
func (t *Traversal) Skip(args ...any) *Traversal { return t.Step("skip", args...) }

// Tail keeps the last few.
func (t *Traversal) Tail(args ...any) *Traversal { return t.Step("tail", args...) }

// Sample keeps a few, chosen at random.
func (t *Traversal) Sample(args ...any) *Traversal { return t.Step("sample", args...) }

// Coin keeps each with a probability.
func (t *Traversal) Coin(probability float64) *Traversal { return t.Step("coin", probability) }

// TimeLimit keeps what arrives in time.
func (t *Traversal) TimeLimit(milliseconds int64) *Traversal {
	return t.Step("timeLimit", milliseconds)
}

// SimplePath keeps the traversers that have passed nothing twice.
func (t *Traversal) SimplePath() *Traversal { return t.Step("simplePath") }

// CyclicPath keeps the traversers that have passed something twice.
func (t *Traversal) CyclicPath() *Traversal { return t.Step("cyclicPath") }
