package serving

import (
	"strconv"
	"testing"

	"github.com/trellis/trellis/internal/scripting"
)

func TestProgramCacheKeepsWhatIsUsedAndStaysBounded(t *testing.T) {
	var cache programCache
	parse := func(text, language string) scripting.Program {
		program, err := cache.parse(t.Context(), text, scripting.Options{Language: language})
		if err != nil {
			t.Fatal(err)
		}
		return program
	}
	hot, cold := parse("g.V()", ""), parse("g.E()", "")
	if parse("g.V()", "gremlin-lang") == hot {
		t.Error("two languages share a program")
	}
	const most = 2 * (generationBytes/programOverhead + 1)
	for i := range 2 * most {
		if parse(strconv.Itoa(i), ""); i%1000 == 0 && parse("g.V()", "") != hot {
			t.Fatalf("a program in use was dropped after %d others", i)
		}
	}
	if held := len(cache.newer) + len(cache.older); held > most || parse("g.E()", "") == cold {
		t.Errorf("the cache holds %d programs, or kept one that was not used", held)
	}
}
