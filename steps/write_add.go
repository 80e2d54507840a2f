package steps

import (
	"slices"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/internal/schematx"
	"github.com/trellis/trellis/traversal"
)

const (
	defaultVertexLabel = "vertex"
	defaultEdgeLabel   = "edge"
)

// The property() calls that join these steps become modulators named property,
// with a key and a value. PartitionStrategy may add a meta-property to those.
func init() {
	define("addV", definition{build: buildAddV, traits: plans.Starts | plans.Writes, mods: []string{"with"}})
	define("addE", definition{build: buildAddE, traits: plans.Starts | plans.Writes, traitsOf: addEdgeTraits, mods: []string{"from", "to", "with"}})
}

func addEdgeTraits(s *plans.Step) plans.Trait {
	for _, mod := range s.Mods {
		if _, isLabel := mod.Args[0].(string); isLabel && (mod.Name == "from" || mod.Name == "to") {
			return plans.ReadsLabels
		}
	}
	return 0
}

// draft is an element that is about to be added.
type draft struct {
	label  string
	id     any
	writes []schematx.Write
}

func (d *draft) begin(label string) { d.label, d.id, d.writes = label, nil, d.writes[:0] }

// set takes a key or token and its value, followed by any meta-properties.
func (d *draft) set(pairs ...any) (err error) {
	switch v := pairs[1]; pairs[0] {
	case traversal.ID:
		d.id = v
	case traversal.Label:
		d.label, err = elementLabel(v)
	default:
		var w schematx.Write
		w, err = writeOf("", pairs)
		d.writes = append(d.writes, w)
	}
	return err
}

// drafter compiles the label and the joined properties of an addV or addE. The
// draft that it gives is good until the next call.
func (c *compiler) drafter(s *plans.Step, defaultLabel string) (func(*traverser) (*draft, error), error) {
	var settings [][]any
	given := map[traversal.T]any{}
	if label := argOr(s.Args, 0, nil); label != nil && label != defaultLabel {
		settings, given[traversal.Label] = [][]any{{traversal.Label, label}}, label
	}
	for _, mod := range s.ModsNamed("property") {
		if token, ok := mod.Args[0].(traversal.T); ok {
			if earlier := given[token]; earlier != nil {
				return nil, fault.New(fault.Argument, "Element T.%s has already been set to [%s] and cannot be overridden with [%s]",
					token, argumentText(earlier), argumentText(mod.Args[1]))
			}
			given[token] = mod.Args[1]
		}
		settings = append(settings, mod.Args)
	}
	compiled, err := c.pairs(slices.Concat(settings...))
	d := &draft{}
	return func(t *traverser) (*draft, error) {
		pairs, err := compiled.of(t)
		d.begin(defaultLabel)
		for i := 0; i < len(settings) && err == nil; i++ {
			length := len(settings[i])
			err, pairs = d.set(pairs[:length]...), pairs[length:]
		}
		return d, err
	}, err
}

func argumentText(arg any) string {
	if _, ok := arg.(*plans.Chain); ok {
		return "a traversal"
	}
	return value.String(arg)
}

func buildAddV(c *compiler, s *plans.Step, next stage) (stage, error) {
	tx, err := c.writer(s)
	if err != nil {
		return nil, err
	}
	draftFor, err := c.drafter(s, defaultVertexLabel)
	return c.unbulked(c.flatMapper(next, func(t *traverser, out *output) error {
		d, err := draftFor(t)
		if err != nil {
			return err
		}
		vertex, err := tx.InsertOrLabelVertex(d.label, d.id, d.writes)
		if err != nil {
			return err
		}
		return out.vertex(c.run.seenGraph(), vertex.Num)
	})), err
}

func buildAddE(c *compiler, s *plans.Step, next stage) (stage, error) {
	tx, err := c.writer(s)
	if err != nil {
		return nil, err
	}
	from, err := c.edgeEnd(s, "from")
	if err != nil {
		return nil, err
	}
	to, err := c.edgeEnd(s, "to")
	if err != nil {
		return nil, err
	}
	draftFor, err := c.drafter(s, defaultEdgeLabel)
	return c.unbulked(c.flatMapper(next, func(t *traverser, out *output) error {
		d, err := draftFor(t)
		if err != nil {
			return err
		}
		head, err := to(t, d.label)
		if err != nil {
			return err
		}
		tail, err := from(t, d.label)
		if err != nil {
			return err
		}
		edge, err := tx.InsertEdge(d.label, tail, head, d.id, d.writes)
		if err != nil {
			return err
		}
		return out.edge(c.run.seenGraph(), edge.Link)
	})), err
}

// edgeEnd compiles from() or to().
func (c *compiler) edgeEnd(s *plans.Step, side string) (func(t *traverser, label string) (pgraph.Vertex, error), error) {
	const must = "The value given to addE(%s).%s() must resolve to a Vertex or the ID of a Vertex present in the graph"
	source, err := c.endSource(s.Mod(side))
	return func(t *traverser, label string) (vertex pgraph.Vertex, err error) {
		v, ok, err := source(t)
		switch {
		case err != nil:
			return vertex, err
		case !ok:
			return vertex, fault.New(fault.Evaluation,
				"addE(%s) failed because the %s() traversal (which should give a Vertex) failed with: "+
					"The provided traverser does not map to a value", label, side)
		case v == nil:
			return vertex, fault.New(fault.Evaluation, must+", but null was specified instead", label, side)
		}
		if vertex, ok = c.run.endVertex(v); !ok {
			return vertex, fault.New(fault.NotFound,
				must+". The provided value does not match any vertices in the graph: %s", label, side, value.String(v))
		}
		return vertex, nil
	}, err
}

// endSource gives the traverser itself where there is no modulator, and reads a
// string as a name in scope.
func (c *compiler) endSource(mod *plans.Mod) (argument, error) {
	if mod == nil {
		return func(t *traverser) (any, bool, error) { return t.get(), true, nil }, nil
	}
	name, ok := mod.Args[0].(string)
	if !ok {
		return c.argument(mod.Args[0])
	}
	scope := c.variable(name)
	return func(t *traverser) (any, bool, error) {
		found, err := scope.find(t)
		if found == nil {
			return nil, false, err
		}
		return found.get(), true, nil
	}, nil
}
