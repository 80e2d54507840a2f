package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"time"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/wire/graphson"
	"github.com/trellis/trellis/internal/wire/message"
)

// largestGraph is the most edges on which generated traversals stay quick.
const largestGraph = 100

// errRefused marks an error that is the server's answer to a traversal.
var errRefused = errors.New("refused")

var client = &http.Client{Timeout: time.Minute}

// reference is one traversal source of a Gremlin Server, which is only read.
type reference struct{ url, source string }

func (r reference) run(text string) ([]any, error) {
	body, err := json.Marshal(map[string]any{"gremlin": text, "language": "gremlin-lang", "aliases": map[string]string{"g": r.source}})
	if err != nil {
		return nil, err
	}
	request, err := http.NewRequest(http.MethodPost, r.url, bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	request.Header.Set("Accept", "application/vnd.gremlin-v3.0+json")
	response, err := client.Do(request)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	if body, err = io.ReadAll(response.Body); err != nil {
		return nil, err
	}
	if response.StatusCode != http.StatusOK {
		var refusal struct{ Message string }
		if err := json.Unmarshal(body, &refusal); err != nil {
			return nil, fmt.Errorf("%s answered %s", r.url, response.Status)
		}
		return nil, fmt.Errorf("%w: %s", errRefused, refusal.Message)
	}
	decoded, err := graphson.Decoder{}.DecodeResponse(body)
	if err != nil {
		return nil, err
	}
	return decoded.Data, nil
}

func (r reference) graph() (*value.Graph, error) {
	vertices, err := r.run("g.V()")
	if err != nil {
		return nil, err
	}
	edges, err := r.run("g.E()")
	if err != nil {
		return nil, err
	}
	graph := &value.Graph{}
	graph.Vertices, _ = message.ListOf[*value.Vertex](vertices)
	graph.Edges, _ = message.ListOf[*value.Edge](edges)
	if len(graph.Edges) == 0 || len(graph.Edges) > largestGraph {
		return nil, fmt.Errorf("it has %d edges, and must have from 1 to %d", len(graph.Edges), largestGraph)
	}
	return graph, nil
}
