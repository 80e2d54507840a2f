package pgraph

// Catalog is what a transaction needs to know of its schema. Answers must not
// be changed by the caller, and should be cheap: some are asked for each element.
type Catalog interface {
	// Stamp changes whenever another answer may have. No two states of one
	// transaction's catalogs share a stamp, and it is never 0.
	Stamp() uint64

	// Type describes a label or key. It is nil for a number that is not in use.
	Type(num TypeNum) *Type
	// Labels returns the vertex and edge types that a label in a query matches.
	Labels(name string) []TypeNum
	// Keys returns the keys of that name that belong to a vertex or edge type.
	Keys(name string) []TypeNum
	// Convert returns a look-up's argument as the key would store it, or else
	// as it is.
	Convert(key TypeNum, argument any) any

	// Indexes returns every index that must exist. A commit builds those that
	// are new to the store, and deletes those that are no longer listed.
	Indexes() []*Index
}

// Type describes a label or a key.
type Type struct {
	Name string
	// Kind is the kind of the elements that have this label or key.
	Kind Kind
	// Owner is the label, or for a meta-property the key, that a key belongs to.
	Owner TypeNum
	// Multi says that an element may have several values of this key.
	Multi bool
	// Converts says that Convert may change an argument for this key.
	Converts bool
	// Unidirected hides the edges of this label from their target.
	Unidirected bool
}

// Index describes an ordered index on the values of some keys.
//
// Num stands for the entries. It may outlive a renaming of the index or of its
// keys, but any change to which entries there are needs a new one.
type Index struct {
	Num  TypeNum
	Name string
	Kind Kind
	// Type is the label that is covered, or 0 for all.
	Type TypeNum
	Keys []string
	// MetaOf, if set, names a vertex's key. The index then has no Keys, and holds
	// the MetaKeys of that key's values, for SelectByMeta.
	MetaOf   string
	MetaKeys []string

	// Centric, if not 0, makes this an index of each vertex's own edges in
	// those directions. The rest applies only then.
	Centric    Direction
	Descending bool
	// Primary makes this the order in which the edges are always read. It needs
	// a Type and both directions, and may have no Keys.
	Primary bool
	// Carried are keys whose values are stored in the entries too.
	Carried []string
}
