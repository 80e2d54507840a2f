package steps

import (
	"encoding/json"
	"slices"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/lang/traversalop"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/internal/values/valuebase"
	"github.com/trellis/trellis/traversal"
)

// These leave Params nil where TinkerGraph's ignore what they do not know.
func init() {
	defineService(&Service{Name: plans.DirectoryService, Starts: true, Call: listServices})
	defineService(&Service{Name: "tinker.search", Starts: true, Call: searchText})
	defineService(&Service{Name: "tinker.degree.centrality", Follows: true, Call: countDegree})
}

var tinkerParams = map[string]map[string]string{
	"tinker.search": {
		"search": "A regular expression that some part of a property's value matches",
		"regex":  "A regular expression that the whole value matches",
		"type":   "Vertex, Edge or VertexProperty: whose properties to search; all by default",
	},
	"tinker.degree.centrality": {"direction": "The edges to count; IN by default"},
}

func listServices(call *ServiceCall) error {
	only := call.param("service")
	for _, s := range slices.Concat(builtinServices, call.out.run.services) {
		if s.Name == plans.DirectoryService || s.manages != call.env.OnSchema || only != nil && only != s.Name {
			continue
		}
		entry := s.Name
		if call.param("verbose") == true {
			entry = s.describe()
		}
		if err := call.Yield(entry); err != nil {
			return err
		}
	}
	return nil
}

// describe returns the JSON that TinkerPop's verbose listing has.
func (s *Service) describe() string {
	description := struct {
		Name   string              `json:"name"`
		Types  map[string][]string `json:"type:[requirements]:"`
		Params map[string]string   `json:"params"`
	}{s.Name, map[string][]string{}, s.Params}
	if s.Starts {
		description.Types["Start"] = []string{}
	}
	if s.Follows {
		description.Types["Streaming"] = []string{}
	}
	if s.Params == nil {
		description.Params = tinkerParams[s.Name]
	}
	text, _ := json.Marshal(description) // strings and maps of them always marshal
	return string(text)
}

func countDegree(call *ServiceCall) error {
	input := itemOf(call.Input)
	v, err := call.out.run.attachedAs(holdsVertex, &input, "tinker.degree.centrality")
	if err != nil {
		return err
	}
	direction := pgraph.In
	switch given := call.param("direction"); given {
	case nil, traversal.In:
	case traversal.Out:
		direction = pgraph.Out
	case traversal.Both:
		direction = pgraph.Both
	default:
		return fault.New(fault.Argument, "the direction of tinker.degree.centrality is OUT, IN or BOTH, not %s", value.String(given))
	}
	return call.Yield(v.graph.Degree(v.num, direction, nil))
}

// searchText yields the properties whose value, as text, matches a pattern.
func searchText(call *ServiceCall) error {
	pattern, err := searchPattern(call)
	if err != nil {
		return err
	}
	owners := []valuebase.Structure{valuebase.IsVertex, valuebase.IsEdge, valuebase.IsVertexProperty}
	if given := call.param("type"); given != nil {
		i := slices.Index([]any{"Vertex", "Edge", "VertexProperty"}, any(value.String(given)))
		if i < 0 {
			return fault.New(fault.Argument, "Type must be one of Vertex/Edge/VertexProperty: %s", value.String(given))
		}
		owners = owners[i : i+1]
	}
	for _, owner := range owners {
		err := eachProperty(call.out.run, owner, func(property, v any) error {
			if found, err := pattern.Match(call.out.run.ctx, value.String(v)); !found || err != nil {
				return err
			}
			return call.Yield(property)
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func searchPattern(call *ServiceCall) (*traversalop.Regex, error) {
	var text string
	if regex := call.param("regex"); regex != nil {
		text = value.String(regex)
	} else if term := call.param("search"); term != nil {
		text = ".*(" + value.String(term) + ").*"
	} else {
		return nil, fault.New(fault.Argument, "Missing search/regex parameter")
	}
	return traversalop.CompileRegex(text, true)
}

// eachProperty visits every property of one kind of owner, with its value.
func eachProperty(r *run, owner valuebase.Structure, visit func(property, v any) error) error {
	graph, kind := r.env.Graph, pgraph.VertexKind
	if owner == valuebase.IsEdge {
		kind = pgraph.EdgeKind
	}
	return graph.Select(kind, &pgraph.Query{}, func(num pgraph.Num) error {
		for _, prop := range graph.Props(nil, pgraph.Ref{Kind: kind, Num: num}, nil) {
			var holder valuebase.Attached = &pgraph.VertexProperty{Vertex: pgraph.Vertex{Graph: graph, Num: num}, Prop: prop}
			props := prop.Meta
			switch owner {
			case valuebase.IsVertex:
				if err := visit(holder, prop.Value); err != nil {
					return err
				}
				continue
			case valuebase.IsEdge:
				holder, props = pgraph.Edge{Graph: graph, Link: graph.Link(num)}, []pgraph.Prop{prop}
			}
			for _, p := range props {
				if err := visit(&pgraph.Property{Owner: holder, Prop: p}, p.Value); err != nil {
					return err
				}
			}
		}
		return r.tick()
	})
}
