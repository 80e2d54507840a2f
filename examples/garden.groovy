// A community garden: who grows what, and which plants help each other.
// Serve it with: trellis serve --memory --init examples/garden.groovy

s = schema.traversal()
if (!s.vertexType('gardener').hasNext()) {
    s.addVType('gardener').
        propertyType('name').constraint('type', String).constraint('required', true).constraint('unique', true).
        propertyType('since').constraint('type', Integer).constraint('minValue', 1950).iterate()
    s.addVType('plant').
        propertyType('name').constraint('type', String).constraint('required', true).constraint('unique', true).
        propertyType('family').constraint('type', String).constraint('indexed', true).
        propertyType('height').constraint('type', Integer).constraint('description', 'in centimetres').iterate()
    s.addEType('grows').from('gardener').to('plant').
        propertyType('beds').constraint('type', Integer).constraint('minValue', 1).iterate()
    s.addEType('helps').from('plant').to('plant').constraint('multiplicity', 'SIMPLE').
        propertyType('by').constraint('type', String).iterate()

    [Ada: 2009, Bram: 2018, Chidi: 2021].each { name, since ->
        g.addV('gardener').property('name', name).property('since', since).iterate()
    }
    [['bean', 'legume', 200], ['pea', 'legume', 120], ['maize', 'grass', 250],
     ['squash', 'gourd', 50], ['tomato', 'nightshade', 150], ['basil', 'mint', 40]].each { plant ->
        g.addV('plant').property('name', plant[0]).property('family', plant[1]).property('height', plant[2]).iterate()
    }

    def link = { from, label, to, key, value ->
        g.V().has('name', from).addE(label).to(__.V().has('name', to)).property(key, value).iterate()
    }
    link('Ada', 'grows', 'bean', 'beds', 2)
    link('Ada', 'grows', 'maize', 'beds', 3)
    link('Ada', 'grows', 'squash', 'beds', 1)
    link('Bram', 'grows', 'tomato', 'beds', 4)
    link('Bram', 'grows', 'basil', 'beds', 1)
    link('Chidi', 'grows', 'pea', 'beds', 2)
    link('Chidi', 'grows', 'tomato', 'beds', 1)
    link('maize', 'helps', 'bean', 'by', 'support')
    link('bean', 'helps', 'squash', 'by', 'nitrogen')
    link('squash', 'helps', 'maize', 'by', 'shade')
    link('pea', 'helps', 'maize', 'by', 'nitrogen')
    link('basil', 'helps', 'tomato', 'by', 'scent')
} else {
    [] // no results, as on the first run
}
