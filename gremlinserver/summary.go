package gremlinserver

import (
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/trellis/trellis"
	"github.com/trellis/trellis/internal/engine"
	"github.com/trellis/trellis/schemagraph"
)

// serveSummary answers as Neptune's graph summary does, from the schema's counts.
func (s *Server) serveSummary(x *exchange) error {
	graph, err := s.graphFor(x, "a summary", engine.RoleRead)
	if err != nil {
		return err
	}
	var nodes, edges census
	err = graph.View(x.request.Context(), func(tx *trellis.Tx) (err error) {
		if nodes, err = takeCensus(tx.Schema().VertexTypes()); err == nil {
			edges, err = takeCensus(tx.Schema().EdgeTypes())
		}
		if tx.Schema().Settings().MultiLabels {
			nodes.labels = singleLabels(nodes.labels)
		}
		return err
	})
	if err != nil {
		return err
	}
	x.json(http.StatusOK, map[string]any{"status": "200 OK", "payload": map[string]any{
		"version":                       "v1",
		"lastStatisticsComputationTime": time.Now().UTC().Format(time.RFC3339),
		"graphSummary": map[string]any{
			"numNodes": nodes.count, "numNodeLabels": len(nodes.labels), "nodeLabels": nodes.labels, "numNodeProperties": len(nodes.keys),
			"numEdges": edges.count, "numEdgeLabels": len(edges.labels), "edgeLabels": edges.labels, "numEdgeProperties": len(edges.keys),
		},
	}})
	return nil
}

// singleLabels returns the labels that those such as a::b are made of.
func singleLabels(labels []string) []string {
	single := []string{}
	for _, label := range labels {
		single = append(single, strings.Split(label, "::")...)
	}
	slices.Sort(single)
	return slices.Compact(single)
}

// census describes the vertices, or the edges.
type census struct {
	count  int64
	labels []string
	keys   map[string]bool
}

// takeCensus leaves out the types without instances, which Neptune cannot have.
func takeCensus(types []schemagraph.Definition) (census, error) {
	c := census{labels: []string{}, keys: map[string]bool{}}
	for _, definition := range types {
		n, err := definition.InstanceCount()
		if err != nil {
			return c, err
		}
		if n == 0 {
			continue
		}
		c.count, c.labels = c.count+n, append(c.labels, definition.Name())
		for _, property := range definition.PropertyTypes() {
			c.keys[property.Name()] = true
		}
	}
	slices.Sort(c.labels)
	return c, nil
}
