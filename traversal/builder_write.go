package traversal

// AddV adds a vertex, with a label if one is given.
func (t *Traversal) AddV(args ...any) *Traversal { return t.Step("addV", args...) }

// AddE adds an edge, whose ends From and To name.
func (t *Traversal) AddE(label any) *Traversal { return t.Step("addE", label) }

// MergeV yields the vertices that match a map, or adds one.
func (t *Traversal) MergeV(args ...any) *Traversal { return t.Step("mergeV", args...) }

// MergeE yields the edges that match a map, or adds one.
func (t *Traversal) MergeE(args ...any) *Traversal { return t.Step("mergeE", args...) }

// Property sets a key to a value, or several from a map.
func (t *Traversal) Property(args ...any) *Traversal { return t.Step("property", args...) }

// Drop removes the element or property.
func (t *Traversal) Drop() *Traversal { return t.Step("drop") }

// Call runs a service, or without arguments lists them.
func (t *Traversal) Call(args ...any) *Traversal { return t.Step("call", args...) }

// Io names a file for Read or Write.
func (t *Traversal) Io(file string) *Traversal { return t.Step("io", file) }

// Read loads the file that Io names.
func (t *Traversal) Read() *Traversal { return t.Step("read") }

// Write saves the graph to the file that Io names.
func (t *Traversal) Write() *Traversal { return t.Step("write") }
