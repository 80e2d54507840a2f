package traversal

// AddVType declares a vertex type.
func (t *Traversal) AddVType(name string) *Traversal { return t.Step("addVType", name) }

// AddEType declares an edge type.
func (t *Traversal) AddEType(name string) *Traversal { return t.Step("addEType", name) }

// PropertyType yields a type's key, which it declares if need be.
func (t *Traversal) PropertyType(name string) *Traversal { return t.Step("propertyType", name) }

// MetaPropertyType yields a key of a property type, which it declares if need be.
func (t *Traversal) MetaPropertyType(name string) *Traversal {
	return t.Step("metaPropertyType", name)
}

// Constraint sets a constraint, or with nil removes it.
func (t *Traversal) Constraint(key string, v any) *Traversal {
	return t.Step("constraint", key, v)
}

// VertexType yields the vertex types with these names, or all.
func (t *Traversal) VertexType(names ...string) *Traversal {
	return t.Step("vertexType", anys(names)...)
}

// EdgeType yields the edge types with these names, or all.
func (t *Traversal) EdgeType(names ...string) *Traversal {
	return t.Step("edgeType", anys(names)...)
}

// EdgeRole yields an edge type's roles for a vertex type, and perhaps a Direction.
func (t *Traversal) EdgeRole(args ...any) *Traversal { return t.Step("edgeRole", args...) }

// AddIndex builds an index.
func (t *Traversal) AddIndex(name string, keys ...string) *Traversal {
	return t.Step("addIndex", anys(keys, name)...)
}

// Type moves from an element or property to its type in the schema graph.
func (t *Traversal) Type() *Traversal { return t.Step("type") }

// Instances moves from a type or role to its elements in the data graph.
func (t *Traversal) Instances() *Traversal { return t.Step("instances") }
