package workbench

import (
	"encoding/json"
	"sync"

	"github.com/trellis/trellis/traversal"
)

// word is the type Word of page/complete.js.
type word struct {
	Name string `json:"name"`
	// Kind is start, step, source, predicate or token. A start is a step too.
	Kind   string `json:"kind"`
	Detail string `json:"detail"`
}

// vocabulary is what the editor completes, from the tables that the parser reads.
var vocabulary = sync.OnceValues(func() ([]byte, error) {
	var words []word
	for _, name := range traversal.StepNames() {
		kind := "step"
		if traversal.IsStart(name) {
			kind = "start"
		}
		words = append(words, word{name, kind, traversal.Usage(name)})
	}
	for _, name := range traversal.SourceNames() {
		words = append(words, word{name, "source", traversal.Usage(name)})
	}
	for _, name := range traversal.PredicateNames() {
		words = append(words, word{name, "predicate", "predicate"})
	}
	for _, token := range traversal.Tokens() {
		words = append(words, word{token.String(), "token", token.EnumType()})
	}
	return json.Marshal(words)
})
