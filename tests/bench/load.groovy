// Loads two tab-separated files into a peer through its structure API, which is
// its fastest way. The benchmark puts the variables before this text.
def parsers = [string: { it }, int: { it.toInteger() }, double: { it.toDouble() }]
def classes = [string: String, int: Integer, double: Double]
def columns = { path -> new File(path).withReader { it.readLine() }.split('\t').collect { it.split(':') } }
def janus = graph.class.name.contains('janusgraph')

if (janus) {
    def m = graph.openManagement()
    (columns(nodes) + columns(edges) + [['text', 'string'], ['serial', 'int']]).findAll { it.size() == 2 }.each {
        m.makePropertyKey(it[0]).dataType(classes[it[1]]).make()
    }
    m.makeVertexLabel('note').make()
    m.makeEdgeLabel('charter').make()
    m.buildIndex('byKey', Vertex).addKey(m.getPropertyKey(indexed)).buildCompositeIndex()
    m.commit()
} else {
    graph.createIndex(indexed, Vertex)
}

def eachRow = { path, first, action ->
    def header = columns(path)
    def count = 0
    new File(path).eachLine('UTF-8') { line ->
        if (count++ == 0) return
        def cells = line.split('\t', -1)
        def properties = []
        for (int i = first; i < cells.length; i++) {
            if (cells[i]) properties << header[i][0] << parsers[header[i][1]](cells[i])
        }
        action(cells, properties)
        if (janus && count % 10000 == 0) graph.tx().commit()
    }
}
def ids = [:]
eachRow(nodes, 2) { cells, properties ->
    ids[cells[0]] = graph.addVertex(([T.label, cells[1]] + properties) as Object[]).id()
}
eachRow(edges, 4) { cells, properties ->
    graph.vertices(ids[cells[1]]).next().addEdge(cells[3], graph.vertices(ids[cells[2]]).next(), properties as Object[])
}
if (janus) graph.tx().commit()
[]
