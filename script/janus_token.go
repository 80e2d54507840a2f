package script

import (
	"slices"
	"strings"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/values/valueop"
	"github.com/trellis/trellis/traversal"
)

// janusToken is a constant of one of JanusGraph's enums.
type janusToken struct{ class, name string }

var janusTokenMethods = table{}

func (t janusToken) TypeName() string { return t.class }
func (t janusToken) String() string   { return t.name }
func (t janusToken) methods() []table { return []table{janusTokenMethods, enumMethods[t.class]} }

// standsFor lets a step take Cardinality.LIST as it takes list.
func (t janusToken) standsFor(*run) (any, error) {
	if t.class == "Cardinality" {
		return traversal.Cardinality(strings.ToLower(t.name)), nil
	}
	return t.name, nil
}

// enumMethods holds what the constants of one class have beside their name.
var enumMethods = map[string]table{"Mapping": {}, "ParameterType": {}}

const (
	janusCore   = "org.janusgraph.core."
	janusSchema = janusCore + "schema."

	parameterTypeClass = "org.janusgraph.graphdb.types.ParameterType"

	cardinalities  = "SINGLE LIST SET"
	multiplicities = "MULTI SIMPLE MANY2ONE ONE2MANY ONE2ONE"
	consistencies  = "DEFAULT LOCK FORK"
	indexActions   = "REGISTER_INDEX REINDEX ENABLE_INDEX DISABLE_INDEX DISCARD_INDEX MARK_DISCARDED DROP_INDEX REMOVE_INDEX"
	indexStatuses  = "INSTALLED REGISTERED ENABLED DISABLED DISCARDED"
)

func init() {
	field(janusTokenMethods, "name", janusToken.String)
	for class, names := range map[string]string{
		valueop.JavaClass(traversal.Single):   cardinalities,
		janusSchema + "ConsistencyModifier":   consistencies,
		janusSchema + "SchemaAction":          indexActions,
		janusSchema + "SchemaStatus":          indexStatuses,
		janusSchema + "Mapping":               "DEFAULT TEXT STRING TEXTSTRING PREFIX_TREE BKD",
		janusSchema + "UniquenessConsistency": "LOCK NO_LOCK",
		janusSchema + "IndicesActivationType": "SKIP_ACTIVATION REINDEX_AND_ENABLE_UPDATED_ONLY REINDEX_AND_ENABLE_NON_ENABLED " +
			"FORCE_ENABLE_UPDATED_ONLY FORCE_ENABLE_NON_ENABLED",
		parameterTypeClass: "MAPPING MAPPED_NAME STRING_ANALYZER TEXT_ANALYZER " +
			"INDEX_GEO_MAX_LEVELS INDEX_GEO_DIST_ERROR_PCT",
		"org.janusgraph.graphdb.types.system.ImplicitKey": "ID JANUSGRAPHID LABEL ADJACENT_ID TIMESTAMP VISIBILITY TTL",
		"java.time.temporal.ChronoUnit":                   "MILLIS SECONDS MINUTES HOURS DAYS",
		"java.util.concurrent.TimeUnit":                   "MILLISECONDS SECONDS MINUTES HOURS DAYS",
	} {
		defineEnum(class, names, func(name string) any { return janusToken{simpleName(class), name} })
	}
	// These equal what constraint('multiplicity') gives.
	defineEnum(janusCore+"Multiplicity", multiplicities, func(name string) any { return name })
	implementations["Multiplicity"] = "String"

	for class, names := range map[string]string{"Multiplicity": multiplicities, "Cardinality": "SINGLE", "ChronoUnit": "SECONDS MINUTES HOURS"} {
		for name := range strings.FieldsSeq(names) {
			bareNames[name] = constants[class][name]
		}
	}
	defineClass(valueop.JavaClass(traversal.Asc))
	constants["Order"]["ASC"], constants["Order"]["DESC"] = traversal.Asc, traversal.Desc // Titan's

	defineJanusClasses()
}

func defineEnum(class, names string, constant func(name string) any) {
	t, simple := defineClass(class), simpleName(class)
	for name := range strings.FieldsSeq(names) {
		constants[simple][name] = constant(name)
	}
	t.static("valueOf", "s", func(c call) (any, error) {
		name, err := c.oneOf(0, names)
		return constant(name), err
	})
}

// defineJanusClasses names the classes that scripts declare variables with, or cast to.
func defineJanusClasses() {
	defineClasses(janusCore, "PropertyKey EdgeLabel VertexLabel RelationType")
	for own, others := range map[string]string{
		"Graph":                "JanusGraph StandardJanusGraph TitanGraph StandardTitanGraph JanusGraphTransaction TitanTransaction",
		"JanusGraphManagement": "JanusGraphManagement ManagementSystem TitanManagement",
		"JanusGraphIndex":      "JanusGraphIndex TitanGraphIndex",
		"Vertex":               "JanusGraphVertex TitanVertex",
		"Edge":                 "JanusGraphEdge TitanEdge",
		"VertexProperty":       "JanusGraphVertexProperty TitanVertexProperty",
		"PropertyKey":          "TitanKey",
		"EdgeLabel":            "TitanLabel",
	} {
		defineClasses(janusCore, others)
		for class := range strings.FieldsSeq(others) {
			implementations[class] = own
		}
	}
	defineClasses("com.thinkaurelius.titan.core.attribute.", "Decimal Precision")
}

// oneOf reads an argument that is a constant of an enum, or the name of one in
// any letter case. That takes in TinkerPop's tokens of the same names.
func (c call) oneOf(i int, names string) (string, error) {
	choices, given := strings.Fields(names), shortText(c.arg(i))
	if at := slices.IndexFunc(choices, func(name string) bool { return strings.EqualFold(name, given) }); at >= 0 {
		return choices[at], nil
	}
	return "", fault.New(fault.Argument, "%s() takes one of %s, but was given %.80s", c.name, strings.Join(choices, ", "), given)
}
