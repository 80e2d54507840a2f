// A Graph of the Gods: the labels, keys and indexes of JanusGraph's example, with a cast of its own.
import org.janusgraph.core.attribute.Geoshape

mgmt = graph.openManagement()
name = mgmt.makePropertyKey('name').dataType(String.class).make()
age = mgmt.makePropertyKey('age').dataType(Integer.class).make()
time = mgmt.makePropertyKey('time').dataType(Integer.class).make()
reason = mgmt.makePropertyKey('reason').dataType(String.class).make()
place = mgmt.makePropertyKey('place').dataType(Geoshape.class).make()

['titan', 'location', 'god', 'demigod', 'human', 'monster'].each { mgmt.makeVertexLabel(it).make() }
['father', 'mother'].each { mgmt.makeEdgeLabel(it).multiplicity(Multiplicity.MANY2ONE).make() }
['pet', 'brother'].each { mgmt.makeEdgeLabel(it).make() }
mgmt.makeEdgeLabel('lives').signature(reason).make()
battled = mgmt.makeEdgeLabel('battled').signature(time).make()

mgmt.setConsistency(mgmt.buildIndex('name', Vertex.class).addKey(name).unique().buildCompositeIndex(), ConsistencyModifier.LOCK)
mgmt.buildIndex('vertices', Vertex.class).addKey(age).buildMixedIndex('search')
mgmt.buildIndex('edges', Edge.class).addKey(reason).addKey(place).buildMixedIndex('search')
mgmt.buildEdgeIndex(battled, 'battlesByTime', Direction.BOTH, Order.desc, time)
mgmt.commit()

tx = graph.newTransaction()
cast = [:]
[titan   : [cronus: 9000, rhea: 8800],
 god     : [zeus: 5200, poseidon: 5300, hades: 5400],
 demigod : [perseus: 41, theseus: 28],
 human   : [danae: 62, aethra: 50],
 monster : [medusa: null, cetus: null, minotaur: null, cerberus: null],
 location: [olympus: null, aegean: null, underworld: null]].each { kind, members ->
    members.each { who, years ->
        cast[who] = tx.addVertex(T.label, kind, 'name', who)
        if (years != null) cast[who].property('age', years)
    }
}

gods = ['zeus', 'poseidon', 'hades']
for (god in gods) {
    cast[god].addEdge('father', cast.cronus)
    cast[god].addEdge('mother', cast.rhea)
    gods.findAll { it != god }.each { cast[god].addEdge('brother', cast[it]) }
}
cast.perseus.addEdge('father', cast.zeus)
cast.perseus.addEdge('mother', cast.danae)
cast.theseus.addEdge('father', cast.poseidon)
cast.theseus.addEdge('mother', cast.aethra)
cast.hades.addEdge('pet', cast.cerberus)

cast.zeus.addEdge('lives', cast.olympus, 'reason', 'Likes the thunder up close')
cast.poseidon.addEdge('lives', cast.aegean, 'reason', 'likes storms and horses')
cast.hades.addEdge('lives', cast.underworld, 'reason', 'drew the short straw')
cast.cerberus.addEdge('lives', cast.underworld)

cast.perseus.addEdge('battled', cast.medusa, 'time', 3, 'place', Geoshape.point(32.75d, 21.75d))
cast.perseus.addEdge('battled', cast.cetus, 'time', 4, 'place', Geoshape.point(32.05d, 34.75d))
cast.theseus.addEdge('battled', cast.minotaur, 'time', 17, 'place', Geoshape.point(35.3d, 25.16d))
cast.theseus.addEdge('battled', cast.cerberus, 'time', 25, 'place', Geoshape.point(36.4d, 22.48d))
tx.commit()
[]
