package plans

// ExplainStep ends a traversal that is to be described and not run.
const ExplainStep = "explain"

// StartStep holds the labels of a chain that begins with as().
const StartStep = "~start"

// The steps that strategies put between moves. All but ForgetStep are frontiers.
const (
	// MergeStep merges equal vertices into bulk. Each is first sent on in the
	// order of its first arrival.
	MergeStep = "~merge"
	// SortedMergeStep is MergeStep in the order in which vertices are stored.
	SortedMergeStep = "~mergeSorted"
	// LateMergeStep is MergeStep, but only once a flood of traversers has passed.
	LateMergeStep = "~mergeLate"
	// ForgetStep drops each traverser's labels and history.
	ForgetStep = "~forget"
)

// Steps that only strategies write.
const (
	// ReferenceStep cuts the elements in each result down to their ids and labels.
	ReferenceStep = "~reference"
	// NewIDStep gives the text of a random UUID.
	NewIDStep = "~newId"
)

// InSchemaStep and InDataStep run the chain that is their argument with one of
// a transaction's two graphs as the place where V(), E() and ids are looked up.
// They are for the steps after a traversal has crossed from its source's graph.
const (
	InSchemaStep = "~inSchema"
	InDataStep   = "~inData"
)

// TogetherMod tells a repeat() that the order of its results does not matter.
const TogetherMod = "~together"

// PropertiesMod is the modulator by which a strategy gives valueMap, propertyMap
// or elementMap a child traversal that yields the properties to use.
const PropertiesMod = "~properties"

// LookUpMod makes a step that could declare only look up. Its argument is the
// code with which it refuses what does not exist.
const LookUpMod = "~lookUp"

// SettingsStep gives the schema's settings.
const SettingsStep = "~settings"
