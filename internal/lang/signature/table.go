package signature

// A step's forms are separated by semicolons, and a form's parameters by commas.
// A parameter is a name and its types, which parameterTypes lists, or a type
// alone. Brackets make it optional, and three dots take any number.
//
// A step that words its own refusal of an argument, because clients match that
// text, takes "any" here.
var stepForms = map[string]string{
	// Starts and writes.
	"V":        "ids any...",
	"E":        "ids any...",
	"inject":   "values any...",
	"addV":     "[label string|traversal|null]",
	"addE":     "label string|traversal|null",
	"mergeV":   "[search map|traversal|null]",
	"mergeE":   "[search map|traversal|null]",
	"property": "[Cardinality|null], key any, value any, metaKeysAndValues any...; [Cardinality|null], properties map|null",
	"drop":     "",
	"call":     "; service string|null, [parameters map|null], [parameters traversal]",
	"io":       "file string",
	"read":     "",
	"write":    "",

	// Moves through the graph.
	"out":    "labels string|null...",
	"in":     "labels string|null...",
	"both":   "labels string|null...",
	"outE":   "labels string|null...",
	"inE":    "labels string|null...",
	"bothE":  "labels string|null...",
	"toE":    "Direction, labels string|null...",
	"outV":   "",
	"inV":    "",
	"bothV":  "",
	"otherV": "",
	"toV":    "Direction",

	// The parts of elements.
	"id":          "",
	"label":       "",
	"key":         "",
	"value":       "",
	"element":     "",
	"properties":  "keys string|null...",
	"values":      "keys string|null...",
	"propertyMap": "keys string|null...",
	"elementMap":  "keys string|null...",
	"valueMap":    "[includeTokens boolean], keys string|null...",

	// Maps.
	"map":      "traversal|closure",
	"flatMap":  "traversal|closure",
	"identity": "",
	"constant": "value any",
	"path":     "",
	"select":   "[Pop], key string, keys string...; [Pop], key traversal; Column",
	"project":  "key string, keys string...",
	"unfold":   "",
	"index":    "",
	"loops":    "[loop string]",
	"sack":     "[Operator|closure]",
	"math":     "expression string",
	"match":    "patterns traversal...",

	// Strings, conversions, dates and lists.
	"concat":     "strings string|null...; strings traversal...",
	"format":     "template string",
	"asString":   "[Scope]",
	"length":     "[Scope]",
	"toLower":    "[Scope]",
	"toUpper":    "[Scope]",
	"trim":       "[Scope]",
	"lTrim":      "[Scope]",
	"rTrim":      "[Scope]",
	"replace":    "[Scope], old string|null, new string|null",
	"split":      "[Scope], separator string|null",
	"substring":  "[Scope], start integer, [end integer]",
	"reverse":    "",
	"asBool":     "",
	"asDate":     "",
	"asNumber":   "[GType]",
	"dateAdd":    "unit DT, amount integer",
	"dateDiff":   "other date|traversal|null",
	"combine":    "values any",
	"difference": "values any",
	"disjunct":   "values any",
	"intersect":  "values any",
	"merge":      "values any",
	"product":    "values any",
	"conjoin":    "delimiter string",

	// Barriers.
	"count":      "[Scope]",
	"sum":        "[Scope]",
	"min":        "[Scope]",
	"max":        "[Scope]",
	"mean":       "[Scope]",
	"order":      "[Scope]",
	"fold":       "; seed any, Operator|closure",
	"group":      "[sideEffect string]",
	"groupCount": "[sideEffect string]",
	"tree":       "[sideEffect string]",
	"barrier":    "[size integer]; Barrier|closure",

	// Filters. has(key, traversal) and none() are from before 3.8.
	"filter":     "traversal|closure|predicate",
	"has":        "key string|T|null, [valueOrPredicate any]; label string|null, key string|null, valueOrPredicate any",
	"hasNot":     "key string|null",
	"hasLabel":   "label string|null, labels string|null...; predicate",
	"hasKey":     "key string|null, keys string|null...; predicate",
	"hasId":      "idOrPredicate any, ids any...",
	"hasValue":   "valueOrPredicate any, values any...",
	"is":         "valueOrPredicate any",
	"where":      "[start string], predicate; traversal",
	"and":        "traversal...",
	"or":         "traversal...",
	"not":        "traversal",
	"all":        "predicate",
	"any":        "predicate",
	"none":       "[predicate]",
	"discard":    "",
	"dedup":      "[Scope], labels string...",
	"range":      "[Scope], low integer, high integer",
	"limit":      "[Scope], count integer",
	"skip":       "[Scope], count integer",
	"tail":       "[Scope], [count integer]",
	"sample":     "[Scope], count integer",
	"coin":       "probability number",
	"timeLimit":  "milliseconds integer",
	"simplePath": "",
	"cyclicPath": "",

	// Side effects. store and aggregate's scope are from before 3.8.
	"sideEffect": "traversal|closure",
	"aggregate":  "[Scope], sideEffect string",
	"store":      "sideEffect string",
	"subgraph":   "sideEffect string",
	"cap":        "sideEffect string, others string...",
	"fail":       "[message string]",
	"profile":    "[sideEffect string]",
	"explain":    "",

	// Branches.
	"branch":   "traversal|closure",
	"choose":   "choice traversal|T|closure; condition traversal|predicate|closure, then traversal, [otherwise traversal]",
	"optional": "traversal",
	"union":    "traversal...",
	"coalesce": "traversal...",
	"local":    "traversal",
	"repeat":   "[loop string], traversal",

	// Graph algorithms.
	"pageRank":           "[dampingFactor number]",
	"peerPressure":       "",
	"connectedComponent": "",
	"shortestPath":       "",
	"program":            "vertexProgram any",

	// Modulators.
	"as":     "label string, labels string...",
	"by":     "[key string|T|Column|traversal|closure], [Order|closure]",
	"from":   "labelOrVertex any",
	"to":     "labelOrVertex any; Direction, labels string|null...",
	"option": "traversal; pick any, traversal|map|null; Merge, map|null, Cardinality",
	"emit":   "[traversal|predicate|closure]",
	"until":  "traversal|predicate|closure",
	"times":  "count integer",
	"with":   "key string, [value any]",

	// The schema.
	"addVType":         "name string",
	"addEType":         "name string",
	"propertyType":     "name string",
	"metaPropertyType": "name string",
	"constraint":       "key string, value any",
	"vertexType":       "names string...",
	"edgeType":         "names string...",
	"edgeRole":         "vertexType any, [Direction|string]",
	"addIndex":         "name string, keys string...",
	"type":             "",
	"instances":        "",
}

// startSteps may follow a traversal source.
var startSteps = []string{
	"V", "E", "inject", "addV", "addE", "mergeV", "mergeE", "call", "io", "union",
	"addVType", "addEType", "propertyType", "vertexType", "edgeType", "addIndex",
}

var sourceForms = map[string]string{
	"with":              "key string, [value any]",
	"withBulk":          "boolean",
	"withPath":          "",
	"withSack":          "initial any, [split closure], [merge Operator|closure]",
	"withSideEffect":    "key string, initial any, [reducer Operator|closure]",
	"withStrategies":    "strategy|class...",
	"withoutStrategies": "class|strategy|string...",
	"withComputer":      "configuration any...",
}
