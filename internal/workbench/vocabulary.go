package workbench

import (
	"encoding/json"
	"sync"

	"github.com/trellis/trellis/internal/lang/signature"
	"github.com/trellis/trellis/internal/lang/traversalop"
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
	for _, name := range signature.StepNames() {
		kind := "step"
		if signature.IsStart(name) {
			kind = "start"
		}
		words = append(words, word{name, kind, signature.Usage(name)})
	}
	for _, name := range signature.SourceNames() {
		words = append(words, word{name, "source", signature.Usage(name)})
	}
	for _, name := range traversalop.PredicateNames() {
		words = append(words, word{name, "predicate", "predicate"})
	}
	for _, token := range traversalop.Tokens() {
		words = append(words, word{token.String(), "token", token.EnumType()})
	}
	return json.Marshal(words)
})
