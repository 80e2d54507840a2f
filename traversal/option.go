package traversal

// The keys of with() on valueMap() and index(), which scripts write as
// WithOptions.tokens and WithOptions.indexer.
const (
	WithTokens  = "~tinkerpop.valueMap.tokens"
	WithIndexer = "~tinkerpop.index.indexer"
)

// The values of WithTokens, which are bits, and of WithIndexer.
const (
	WithNone   int32 = 0
	WithIDs    int32 = 1
	WithLabels int32 = 2
	WithKeys   int32 = 4
	WithValues int32 = 8
	WithAll    int32 = 15

	WithList int32 = 0
	WithMap  int32 = 1
)

// The keys of with() on io(), and the formats that they may name.
const (
	IOReader   = "~tinkerpop.io.reader"
	IOWriter   = "~tinkerpop.io.writer"
	IORegistry = "~tinkerpop.io.registry"

	IOGraphSON = "graphson"
	IOGraphML  = "graphml"
	IOGryo     = "gryo"
)

// The keys of with() on the graph algorithms.
const (
	PageRankEdges        = "~tinkerpop.pageRank.edges"
	PageRankTimes        = "~tinkerpop.pageRank.times"
	PageRankPropertyName = "~tinkerpop.pageRank.propertyName"

	PeerPressureEdges        = "~tinkerpop.peerPressure.edges"
	PeerPressureTimes        = "~tinkerpop.peerPressure.times"
	PeerPressurePropertyName = "~tinkerpop.peerPressure.propertyName"

	ConnectedComponentEdges        = "~tinkerpop.connectedComponent.edges"
	ConnectedComponentPropertyName = "~tinkerpop.connectedComponent.propertyName"

	ShortestPathTarget       = "~tinkerpop.shortestPath.target"
	ShortestPathEdges        = "~tinkerpop.shortestPath.edges"
	ShortestPathDistance     = "~tinkerpop.shortestPath.distance"
	ShortestPathMaxDistance  = "~tinkerpop.shortestPath.maxDistance"
	ShortestPathIncludeEdges = "~tinkerpop.shortestPath.includeEdges"
)

// ConnectedComponentKey is the property in which connectedComponent() leaves
// its result, unless told another.
const ConnectedComponentKey = "gremlin.connectedComponentVertexProgram.component"
