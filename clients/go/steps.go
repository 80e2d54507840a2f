package trellisclient

// AddVType declares a vertex type.
func (s *Source) AddVType(name string) *Traversal { return s.start().AddVType(name) }

// AddEType declares an edge type. From and To give it roles.
func (s *Source) AddEType(name string) *Traversal { return s.start().AddEType(name) }

// PropertyType yields a graph-wide key, which it declares if need be.
func (s *Source) PropertyType(name string) *Traversal { return s.start().PropertyType(name) }

// VertexType yields the vertex types with these names, or all.
func (s *Source) VertexType(names ...string) *Traversal { return s.start().VertexType(names...) }

// EdgeType yields the edge types with these names, or all.
func (s *Source) EdgeType(names ...string) *Traversal { return s.start().EdgeType(names...) }

// AddIndex builds an index on all labels.
func (s *Source) AddIndex(name string, keys ...string) *Traversal {
	return s.start().AddIndex(name, keys...)
}

// AddVType declares a vertex type.
func (t *Traversal) AddVType(name string) *Traversal { return t.step("addVType", name) }

// AddEType declares an edge type. From and To give it roles.
func (t *Traversal) AddEType(name string) *Traversal { return t.step("addEType", name) }

// PropertyType yields a type's key, which it declares if need be.
func (t *Traversal) PropertyType(name string) *Traversal { return t.step("propertyType", name) }

// MetaPropertyType yields a key of a property type, which it declares if need be.
func (t *Traversal) MetaPropertyType(name string) *Traversal {
	return t.step("metaPropertyType", name)
}

// Constraint sets a constraint, or with nil removes it.
func (t *Traversal) Constraint(key string, value any) *Traversal {
	return t.step("constraint", key, value)
}

// VertexType yields the vertex types with these names, or all.
func (t *Traversal) VertexType(names ...string) *Traversal {
	return t.step("vertexType", unwrapAll(names)...)
}

// EdgeType yields the edge types with these names, or all.
func (t *Traversal) EdgeType(names ...string) *Traversal {
	return t.step("edgeType", unwrapAll(names)...)
}

// EdgeRole yields an edge type's roles at a vertex type, which is given as
// itself, by name or by a traversal. One gremlingo.Direction may follow.
func (t *Traversal) EdgeRole(vertexType any, direction ...any) *Traversal {
	return t.step("edgeRole", append([]any{vertexType}, direction...)...)
}

// AddIndex builds an index on a type.
func (t *Traversal) AddIndex(name string, keys ...string) *Traversal {
	return t.step("addIndex", append([]any{name}, unwrapAll(keys)...)...)
}

// Type moves from a vertex, edge or property to its type.
func (t *Traversal) Type() *Traversal { return t.step("type") }

// Instances moves from a type or role to its vertices, edges or properties.
func (t *Traversal) Instances() *Traversal { return t.step("instances") }
