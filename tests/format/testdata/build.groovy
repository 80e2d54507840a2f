// The transactions that make the stored graph, with a blank line between two.
s = schema.traversal()
s.call('schema.configure', [nullProperties: true, multiLabels: true, log: 'audit']).iterate()
s.addVType('sample').constraint('description', 'One key for each type').constraint('acme:owner', [team: 'storage']).iterate()
['String', 'Character', 'Boolean', 'Byte', 'Short', 'Integer', 'Long', 'Float', 'Double', 'BigInteger', 'BigDecimal', 'Number',
 'Date', 'Duration', 'UUID', 'Binary', 'Geoshape', 'List', 'Set', 'Map', 'Object'].each {
  s.vertexType('sample').propertyType(it).constraint('type', it).constraint('indexed', true).iterate()
}
s.addVType('person').constraint('closed', true).
  propertyType('name').constraint('type', String).constraint('required', true).constraint('unique', true).
    constraint('minLength', 2).constraint('maxLength', 20).constraint('pattern', '[A-Z][a-z]+').
  propertyType('age').constraint('type', Integer).constraint('lenient', true).constraint('minValue', 0).constraint('maxValue', 150).
  propertyType('born').constraint('type', Date).constraint('immutable', true).
  propertyType('tier').constraint('allowedValues', ['free', 'paid']).constraint('default', 'free').
  propertyType('tags').constraint('cardinality', set).
  propertyType('home').constraint('cardinality', list).constraint('sortKey', 'since').constraint('sortOrder', desc).
    metaPropertyType('since').constraint('type', Integer).metaPropertyType('deed').constraint('unique', true).iterate()
s.vertexType('person').addIndex('byTierAndAge', 'tier', 'age').iterate()
s.addVType('film').constraint('static', true).iterate()
s.propertyType('code').constraint('type', String).constraint('unique', true).iterate()
s.addIndex('byDay', 'day').constraint('element', 'edge').iterate()
s.addEType('knows').from('person').to('person').constraint('multiplicity', 'SIMPLE').
  addIndex('byWeight', 'weight').constraint('vertexCentric', true).constraint('direction', OUT).constraint('sortOrder', desc).iterate()
s.addEType('rated').from('person').to('film').to('person').
  constraint('sortKey', 'stars').constraint('sortOrder', desc).constraint('signature', 'day').
  edgeRole('person', OUT).constraint('targets', ['film']).constraint('maxCount', 3).iterate()
s.edgeType('rated').edgeRole('film', IN).constraint('minCount', 1).iterate()
s.addEType('follows').from('person').to('person').constraint('unidirected', true).iterate()

g.addV('sample').property(id, 'scalars').property('String', 'né 😀').property('Character', 'é').property('Boolean', true).
  property('Byte', -7).property('Short', 300).property('Integer', -70000).property('Long', 9007199254740993L).
  property('Float', 1.5f).property('Double', -0.1d).property('BigInteger', 123456789012345678901234567890n).
  property('BigDecimal', 1.250m).property('Number', 31L).property('Date', '2020-02-29T12:30:00.123456789+05:30').
  property('Duration', duration).property('UUID', '0f8fad5b-d9cb-469f-a165-70867728950e').property('Binary', bytes).
  property('Geoshape', [52.5, 13.4]).property('List', [1, 'a', [2L], null]).property('Set', [1, 2.5].toSet()).
  property('Map', [k: 1, (2): [v: true]]).property('Object', null).iterate()
g.addV('sample').property(id, UUID('7c9e6679-7425-40de-944b-e07fc1f90ae7')).property('String', 'long ' * 250).
  property('Boolean', false).property('Integer', 3).property('Double', NaN).property('Float', -Infinity).
  property('Geoshape', [type: 'Polygon', coordinates: [[[0, 0], [4, 0], [4, 3], [0, 0]]]]).iterate()
g.addV('person').property(id, 7).property('name', 'Ada').property('age', '36').property('born', '1815-12-10').
    property('tags', 'maths').property('tags', 'looms').
    property('home', 'London', 'since', 1815, 'deed', 'D1').property('home', 'Ockham', 'since', 1835, id, 'own id').as('ada').
  addV('person').property(id, 1000000L).property('name', 'Bram').property('age', 41).property('tier', 'paid').as('bram').
  addV('person').property(id, 'cy').property('name', 'Cy').as('cy').
  addV('film').property('code', 'F1').as('f1').addV('film').property('code', 'F2').as('f2').
  addE('knows').from('ada').to('bram').property('weight', 0.5).property(id, 'first').
  addE('knows').from('ada').to('cy').property('weight', 0.9).
  addE('knows').from('cy').to('cy').
  addE('follows').from('bram').to('ada').
  addE('rated').from('ada').to('f1').property('stars', 2).property('day', 1).
  addE('rated').from('ada').to('f2').property('stars', 5).property('day', 2).iterate()

// More than a page of records and a block of edges, all inferred.
hub = g.addV('hub::big').property(id, 'hub').next()
(1..40).each { g.addV('leaf').property('n', it % 2 ? it : it * 0.5).iterate() }
7.times { g.V().hasLabel('leaf').addE('has').from(hub).iterate() }

g.V().hasLabel('leaf').has('n', 3).drop().iterate()
g.addV('gone').property('x', 1).iterate()
s = schema.traversal()
s.vertexType('leaf').propertyType('n').property('name', 'size').iterate()
s.vertexType('gone').instances().drop().iterate()
s.vertexType('gone').drop().iterate()

g.call('schema.configure', [mode: 'known']).call('schema.lock').iterate()
