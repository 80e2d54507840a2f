package gremlinserver_test

import (
	"testing"

	"github.com/trellis/trellis/trellistest"
)

func TestMaxResultsEndsAnswersButNotWrites(t *testing.T) {
	server := trellistest.NewServer(t)
	ask := func(gremlin, accept string) reply {
		return fetch(t, server.HTTPURL, `{"maxResults": 2, "gremlin": "`+gremlin+`"}`, "Accept", accept)
	}
	const plain = "application/json;types=false"
	ask("g.inject(1).repeat(identity()).emit()", plain).expect(t, 200, `"attributes":{"truncated":true}},"result":{"data":[1,1]`)
	ask("g.inject(1, 2)", plain).expect(t, 200, `"attributes":{}},"result":{"data":[1,2]`)
	ask("g.inject(1, 2, 3, 4, 5).addV().constant(0)", plain).expect(t, 200, `"data":[0,0]`)
	ask("g.V().count()", "text/plain").expect(t, 200, "==>5")

	fetch(t, server.HTTPURL, `{"maxResults": 0, "gremlin": "1"}`).expect(t, 400, "a positive number")
	fetch(t, server.HTTPURL, `{"maxResults": 1, "gremlin": "1", "session": "s"}`).expect(t, 400, "cannot be used in a session")
	dial(t, server).expect(bytecode(g.Inject("a", "b", "c"), "maxResults", int32(2)), "[a, b]")
}
