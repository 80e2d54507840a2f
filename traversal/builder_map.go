package traversal

// Inject adds values to the traversal.
func (t *Traversal) Inject(values ...any) *Traversal { return t.Step("inject", values...) }

// Map yields the first result of a traversal, or what a function returns.
func (t *Traversal) Map(function any) *Traversal { return t.Step("map", function) }

// FlatMap yields every result of a traversal, or each item that a function returns.
func (t *Traversal) FlatMap(function any) *Traversal { return t.Step("flatMap", function) }

// Identity yields what it is given.
func (t *Traversal) Identity() *Traversal { return t.Step("identity") }

// Constant yields v for each traverser.
func (t *Traversal) Constant(v any) *Traversal { return t.Step("constant", v) }

// Path yields the objects that the traverser has passed.
func (t *Traversal) Path() *Traversal { return t.Step("path") }

// Select yields labelled objects, side effects, or the entries of a map.
func (t *Traversal) Select(args ...any) *Traversal { return t.Step("select", args...) }

// Project yields a map with these keys, whose values By gives.
func (t *Traversal) Project(key string, keys ...string) *Traversal {
	return t.Step("project", anys(keys, key)...)
}

// Unfold yields each item of a collection.
func (t *Traversal) Unfold() *Traversal { return t.Step("unfold") }

// Index pairs each item of a collection with its position.
func (t *Traversal) Index() *Traversal { return t.Step("index") }

// Loops yields how often the traverser has been round a Repeat.
func (t *Traversal) Loops(args ...any) *Traversal { return t.Step("loops", args...) }

// Sack yields the traverser's sack or, given an operator, changes it.
func (t *Traversal) Sack(args ...any) *Traversal { return t.Step("sack", args...) }

// Math yields the value of an arithmetic expression.
func (t *Traversal) Math(expression string) *Traversal { return t.Step("math", expression) }

// Match yields the bindings of labels that satisfy all patterns.
func (t *Traversal) Match(patterns ...*Traversal) *Traversal {
	return t.Step("match", anys(patterns)...)
}

// Concat appends strings, or the results of traversals.
func (t *Traversal) Concat(args ...any) *Traversal { return t.Step("concat", args...) }

// Format fills each %{name} in the template.
func (t *Traversal) Format(template string) *Traversal { return t.Step("format", template) }

// AsString yields a value's text.
func (t *Traversal) AsString(args ...any) *Traversal { return t.Step("asString", args...) }

// Length yields a string's length.
func (t *Traversal) Length(args ...any) *Traversal { return t.Step("length", args...) }

// ToLower yields a string in lower case.
func (t *Traversal) ToLower(args ...any) *Traversal { return t.Step("toLower", args...) }

// ToUpper yields a string in upper case.
func (t *Traversal) ToUpper(args ...any) *Traversal { return t.Step("toUpper", args...) }

// Trim removes white space from both ends of a string.
func (t *Traversal) Trim(args ...any) *Traversal { return t.Step("trim", args...) }

// LTrim removes white space from the start of a string.
func (t *Traversal) LTrim(args ...any) *Traversal { return t.Step("lTrim", args...) }

// RTrim removes white space from the end of a string.
func (t *Traversal) RTrim(args ...any) *Traversal { return t.Step("rTrim", args...) }

// Replace replaces each occurrence of one string with another.
func (t *Traversal) Replace(args ...any) *Traversal { return t.Step("replace", args...) }

// Split yields the parts of a string between separators.
func (t *Traversal) Split(args ...any) *Traversal { return t.Step("split", args...) }

// Substring yields the part of a string between two positions.
func (t *Traversal) Substring(args ...any) *Traversal { return t.Step("substring", args...) }

// Reverse reverses a string or a list.
func (t *Traversal) Reverse() *Traversal { return t.Step("reverse") }

// AsBool converts to a Boolean.
func (t *Traversal) AsBool() *Traversal { return t.Step("asBool") }

// AsDate converts to a date.
func (t *Traversal) AsDate() *Traversal { return t.Step("asDate") }

// AsNumber converts to a number, of a GType if one is given.
func (t *Traversal) AsNumber(args ...any) *Traversal { return t.Step("asNumber", args...) }

// DateAdd moves a date.
func (t *Traversal) DateAdd(unit DT, amount int) *Traversal {
	return t.Step("dateAdd", unit, amount)
}

// DateDiff yields the milliseconds from another date to this one.
func (t *Traversal) DateDiff(other any) *Traversal { return t.Step("dateDiff", other) }

// Combine appends another list.
func (t *Traversal) Combine(values any) *Traversal { return t.Step("combine", values) }

// Difference yields the set of items that another list lacks.
func (t *Traversal) Difference(values any) *Traversal { return t.Step("difference", values) }

// Disjunct yields the set of items in just one of two lists.
func (t *Traversal) Disjunct(values any) *Traversal { return t.Step("disjunct", values) }

// Intersect yields the set of items in both of two lists.
func (t *Traversal) Intersect(values any) *Traversal { return t.Step("intersect", values) }

// Merge yields the union of two lists, or of two maps.
func (t *Traversal) Merge(values any) *Traversal { return t.Step("merge", values) }

// Product yields every pair of items from two lists.
func (t *Traversal) Product(values any) *Traversal { return t.Step("product", values) }

// Conjoin joins the items of a list into a string.
func (t *Traversal) Conjoin(delimiter string) *Traversal { return t.Step("conjoin", delimiter) }
