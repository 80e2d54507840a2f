package strategy

import (
	"slices"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/steps"
	"github.com/trellis/trellis/traversal"
)

// subgraph holds SubgraphStrategy's criteria. Any of them may be nil.
type subgraph struct {
	vertices, edges, vertexProperties *plans.Chain
	// checkEnds hides an edge whose far end is hidden.
	checkEnds bool
}

// narrowToSubgraph puts a criterion after each step that reaches what it judges.
// The criteria themselves see the whole graph.
func narrowToSubgraph(plan *plans.Plan, c config) (err error) {
	g := subgraph{checkEnds: c["checkAdjacentVertices"] != false}
	if g.vertices, err = c.criterion("vertices"); err != nil {
		return err
	}
	if g.edges, err = c.criterion("edges"); err != nil {
		return err
	}
	if g.vertexProperties, err = c.criterion("vertexProperties"); err != nil {
		return err
	}
	if g.vertices == nil && g.edges == nil && g.vertexProperties == nil {
		return fault.New(fault.Argument, "A subgraph must be filtered by a vertex, edge, or vertex property criterion")
	}
	if err := eachStep(plan, spellOutDirections); err != nil {
		return err
	}
	return expand(plan, g.narrow)
}

func (c config) criterion(key string) (*plans.Chain, error) {
	code, ok := c[key].(*traversal.Bytecode)
	if !ok {
		return nil, nil
	}
	chain := &plans.Chain{}
	err := steps.AssembleChain(chain, code)
	if err == nil && chain.Has(plans.Writes) {
		return nil, fault.New(fault.Argument, "the %s criterion of SubgraphStrategy may only read", key)
	}
	return chain, err
}

// edgeSteps gives the step that goes to the edges in each direction.
var edgeSteps = map[traversal.Direction]string{traversal.Out: "outE", traversal.In: "inE", traversal.Both: "bothE"}

// spellOutDirections turns the direction that an algorithm follows into a child
// traversal, which can be narrowed.
func spellOutDirections(s *plans.Step) error {
	if !isAlgorithm(s) {
		return nil
	}
	for _, mod := range s.ModsNamed("with") {
		if direction, ok := mod.Args[len(mod.Args)-1].(traversal.Direction); ok {
			mod.Args[1] = newChain(newStep(edgeSteps[direction]))
		}
	}
	return nil
}

func isAlgorithm(s *plans.Step) bool {
	return s.Name == "shortestPath" || steps.Inspect(s).ComputedKey() != ""
}

func (g subgraph) narrow(s *plans.Step) []*plans.Step {
	all := []*plans.Step{s}
	switch {
	case movesToNeighbours(s) && g.edges != nil:
		s.Name += "E"
		return filtered(append(filtered(all, g.edges), newStep(farEnds[s.Name].end)), g.vertices)
	case isNamed(s, "V", "addV") || movesToNeighbours(s) || movesToEnds(s):
		return filtered(all, g.vertices)
	case s.Name == "addE":
		return filtered(all, g.edges)
	case s.Name == "E" || movesToEdges(s):
		return g.withEndsChecked(filtered(all, g.edges), s.Name)
	case g.vertexProperties != nil:
		return narrowProperties(s, func() []*plans.Step { return []*plans.Step{ofVertexProperties(g.vertexProperties.Clone())} })
	}
	return all
}

func (g subgraph) withEndsChecked(all []*plans.Step, edgeStep string) []*plans.Step {
	if !g.checkEnds || g.vertices == nil {
		return all
	}
	ends := []string{"inV", "outV"}
	if edgeStep == "outE" || edgeStep == "inE" {
		ends = []string{farEnds[edgeStep].end}
	}
	for _, end := range ends {
		all = append(all, newStep("filter", newChain(filtered([]*plans.Step{newStep(end)}, g.vertices)...)))
	}
	return all
}

func filtered(all []*plans.Step, criterion *plans.Chain) []*plans.Step {
	if criterion == nil {
		return all
	}
	return append(all, newStep("filter", criterion.Clone()))
}

func isOfType(t traversal.GType) *plans.Chain {
	return newChain(newStep("is", &traversal.P{Name: "typeOf", Args: []any{t}}))
}

// ofVertexProperties applies a criterion to vertex properties, and passes others.
func ofVertexProperties(criterion *plans.Chain) *plans.Step {
	return newStep("or", newChain(newStep("not", isOfType(traversal.TypeVertexProperty))), criterion)
}

// narrowProperties has a step read only the properties that pass some filters.
func narrowProperties(s *plans.Step, filters func() []*plans.Step) []*plans.Step {
	visible := func(keys ...any) []*plans.Step {
		keys = slices.DeleteFunc(slices.Clone(keys), holds[bool]) // valueMap(true)
		return append([]*plans.Step{newStep("properties", keys...)}, filters()...)
	}
	switch s.Name {
	case "properties":
		return visible(s.Args...)
	case "values":
		return append(visible(s.Args...), newStep("value"))
	case "valueMap", "propertyMap", "elementMap":
		if s.Mod(plans.PropertiesMod) == nil { // else an earlier strategy's child has just been narrowed
			s.Mods = append(s.Mods, &plans.Mod{Name: plans.PropertiesMod, Args: []any{newChain(visible(s.Args...)...)}})
		}
		return []*plans.Step{s}
	}
	for i, mod := range s.ModsNamed("by") {
		if len(mod.Args) == 0 || !holds[string](mod.Args[0]) {
			continue
		}
		key := mod.Args[0]
		lookUp := newChain(newStep("choose", isOfType(traversal.TypeMap),
			newChain(newStep("select", key)), newChain(append(visible(key), newStep("value"))...)))
		if s.Name == "group" && i == 1 {
			lookUp.Steps = append(lookUp.Steps, newStep("fold"))
		}
		mod.Args[0] = lookUp
	}
	return []*plans.Step{s}
}
