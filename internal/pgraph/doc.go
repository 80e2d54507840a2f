// Package pgraph is a property graph as the layers above the store speak of it:
// numbered elements, handles on them, queries, and the interfaces of a graph and
// of its transactions. Package datagraph implements them on a store, and package
// schemagraph implements Graph for the schema.
//
// Labels and keys are numbers here, and a Catalog names them. An element's Num is
// never reused, so a handle stays true across commits.
package pgraph
