package traversal

// V yields the vertices with these ids, or all.
func (t *Traversal) V(ids ...any) *Traversal { return t.Step("V", ids...) }

// E yields the edges with these ids, or all.
func (t *Traversal) E(ids ...any) *Traversal { return t.Step("E", ids...) }

// Out moves to the vertices at the far end of outgoing edges.
func (t *Traversal) Out(labels ...string) *Traversal { return t.Step("out", anys(labels)...) }

// In moves to the vertices at the far end of incoming edges.
func (t *Traversal) In(labels ...string) *Traversal { return t.Step("in", anys(labels)...) }

// Both moves to the adjacent vertices, in either direction.
func (t *Traversal) Both(labels ...string) *Traversal { return t.Step("both", anys(labels)...) }

// OutE moves to the outgoing edges.
func (t *Traversal) OutE(labels ...string) *Traversal { return t.Step("outE", anys(labels)...) }

// InE moves to the incoming edges.
func (t *Traversal) InE(labels ...string) *Traversal { return t.Step("inE", anys(labels)...) }

// BothE moves to the edges in either direction.
func (t *Traversal) BothE(labels ...string) *Traversal { return t.Step("bothE", anys(labels)...) }

// ToE moves to the edges in a direction.
func (t *Traversal) ToE(direction Direction, labels ...string) *Traversal {
	return t.Step("toE", anys(labels, direction)...)
}

// OutV moves to the vertex that an edge leaves.
func (t *Traversal) OutV() *Traversal { return t.Step("outV") }

// InV moves to the vertex that an edge enters.
func (t *Traversal) InV() *Traversal { return t.Step("inV") }

// BothV moves to both ends of an edge.
func (t *Traversal) BothV() *Traversal { return t.Step("bothV") }

// OtherV moves to the end of an edge that the traverser did not come from.
func (t *Traversal) OtherV() *Traversal { return t.Step("otherV") }

// ToV moves to the end of an edge in a direction.
func (t *Traversal) ToV(direction Direction) *Traversal { return t.Step("toV", direction) }

// ID yields an element's id.
func (t *Traversal) ID() *Traversal { return t.Step("id") }

// Label yields an element's label.
func (t *Traversal) Label() *Traversal { return t.Step("label") }

// Key yields a property's key.
func (t *Traversal) Key() *Traversal { return t.Step("key") }

// Value yields a property's value.
func (t *Traversal) Value() *Traversal { return t.Step("value") }

// Element moves from a property to its element.
func (t *Traversal) Element() *Traversal { return t.Step("element") }

// Properties yields the properties with these keys, or all.
func (t *Traversal) Properties(keys ...string) *Traversal {
	return t.Step("properties", anys(keys)...)
}

// Values yields the values of the properties with these keys, or of all.
func (t *Traversal) Values(keys ...string) *Traversal { return t.Step("values", anys(keys)...) }

// PropertyMap yields a map from keys to properties.
func (t *Traversal) PropertyMap(keys ...string) *Traversal {
	return t.Step("propertyMap", anys(keys)...)
}

// ElementMap yields a map of an element's id, label and values.
func (t *Traversal) ElementMap(keys ...string) *Traversal {
	return t.Step("elementMap", anys(keys)...)
}

// ValueMap yields a map from keys to values.
func (t *Traversal) ValueMap(args ...any) *Traversal { return t.Step("valueMap", args...) }

// PageRank gives each vertex its PageRank.
func (t *Traversal) PageRank(args ...any) *Traversal { return t.Step("pageRank", args...) }

// PeerPressure gives each vertex a cluster, by the votes of its neighbours.
func (t *Traversal) PeerPressure() *Traversal { return t.Step("peerPressure") }

// ConnectedComponent gives each vertex the name of its component.
func (t *Traversal) ConnectedComponent() *Traversal { return t.Step("connectedComponent") }

// ShortestPath yields the shortest paths from each vertex.
func (t *Traversal) ShortestPath() *Traversal { return t.Step("shortestPath") }
