package strategy

import (
	"slices"
	"strings"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/internal/schematx"
	"github.com/trellis/trellis/internal/values/valuebase"
	"github.com/trellis/trellis/steps"
	"github.com/trellis/trellis/traversal"
)

// realm is the graphs that a traversal may be in at some step. Where it may be
// in either, nothing is refused in advance, and each step judges what it is pushed.
type realm uint8

const (
	inData realm = 1 << iota
	inSchema
	inEither = inData | inSchema
)

// realms follows a traversal between the data and the schema.
type realms struct {
	source realm
	// crosses says that some step may leave the source's graph.
	crosses bool
	labels  map[string]realm
	names   *nameCheck // nil when typos are not looked for
}

// keepStepsInTheirGraph refuses a step in the graph that it is not for, and
// points those that look elements up at the graph that the traversal is in.
func keepStepsInTheirGraph(plan *plans.Plan, env *plans.Env) error {
	if env.Tx == nil {
		return nil
	}
	r := &realms{source: inData, names: newNameCheck(plan, env)}
	if env.OnSchema {
		r.source = inSchema
	}
	r.crosses = plan.Root.Any(func(s *plans.Step) bool { return destination(s)&^r.source != 0 || s.Name == "instances" })
	if !r.crosses && r.source == inData && r.names == nil {
		return nil
	}
	if plan.Strategy("ReadOnlyStrategy") != nil {
		plan.OnlyLookUp(fault.Verification)
	}
	if err := r.refuseDecorations(plan); err != nil {
		return err
	}
	r.labels = map[string]realm{}
	_, err := r.follow(plan.Root, position{realm: r.source, lookUps: r.source})
	return err
}

// operation returns the name of a schema step, also where it is called as a service.
func operation(s *plans.Step) (name string, isService bool) {
	if name, ok := strings.CutPrefix(s.ServiceName(), plans.SchemaServicePrefix); ok {
		return name, true
	}
	return s.Name, false
}

// destination returns the graph that a step leads to wherever it starts, or 0.
func destination(s *plans.Step) realm {
	switch name, isService := operation(s); {
	case name == "instances":
		return inData
	case isService || plans.IsSchemaStep(name):
		return inSchema
	case name != "inject" && name != "constant":
		return 0
	}
	var to realm
	for _, arg := range s.Args {
		if _, attached := arg.(valuebase.Attached); schematx.InSchema(arg) {
			to |= inSchema
		} else if attached {
			to |= inData
		}
	}
	return to
}

// refuseDecorations refuses the strategies that would filter the wrong graph's
// elements, or miss the right one's.
func (r *realms) refuseDecorations(plan *plans.Plan) error {
	reads := func(s *plans.Step) bool {
		name, _ := operation(s)
		return name == "instances" || name == "type"
	}
	for _, name := range [...]string{"SubgraphStrategy", "PartitionStrategy", "ElementIdStrategy"} {
		if plan.Strategy(name) != nil && plan.Root.Any(reads) {
			return fault.New(fault.Unsupported, "%s cannot follow a traversal across type() or instances(); use a source without it", name)
		}
	}
	return nil
}

// position is what is known of a traversal between two steps.
type position struct {
	realm realm
	// lookUps is the graph in which V() would look if it were left alone.
	lookUps realm
	// onElements says that the traversers are vertices or edges.
	onElements bool
}

func (r *realms) follow(chain *plans.Chain, at position) (position, error) {
	followed := make([]*plans.Step, 0, len(chain.Steps))
	var wrapper *plans.Step
	for _, s := range chain.Steps {
		if err := r.check(s, at); err != nil {
			return at, err
		}
		inner := at
		switch {
		case at.realm != inEither && at.realm != at.lookUps && looksUp(s):
			inner.lookUps, wrapper = at.realm, newStep(acrossStep(at.realm), newChain())
			followed = append(followed, wrapper)
		case wrapper != nil && (len(wrapper.Labels) > 0 || !isHas(s) || len(s.Labels) > 0):
			wrapper = nil
		}
		next, err := r.step(s, inner)
		if err != nil {
			return at, err
		}
		at.realm, at.onElements = next.realm, next.onElements
		for _, label := range s.Labels {
			r.labels[label] |= at.realm
		}
		if wrapper == nil {
			followed = append(followed, s)
			continue
		}
		// The filters after a V() go with it, so that they can still use an index.
		body := wrapper.Args[0].(*plans.Chain)
		body.Steps, wrapper.Labels, s.Labels = append(body.Steps, s), s.Labels, nil
	}
	chain.Steps = followed
	return at, nil
}

func looksUp(s *plans.Step) bool {
	_, isSchemaService := operation(s)
	return isNamed(s, "V", "E", "addE", "mergeV", "mergeE") || s.Name == "call" && !isSchemaService
}

func acrossStep(to realm) string {
	if to == inSchema {
		return plans.InSchemaStep
	}
	return plans.InDataStep
}

// step follows a step's children, and returns where the step leads.
func (r *realms) step(s *plans.Step, at position) (position, error) {
	if s.Name == "repeat" && r.crosses {
		for body := range s.Children() { // later turns start wherever the body may end
			body.Any(func(s *plans.Step) bool {
				at.realm |= destination(s)
				return false
			})
		}
	}
	start := at
	if !keepsInputForChildren(s) {
		start.onElements = false
		if r.crosses && isNamed(s, "select", "path", "tree", "where", "match", "math", "format", "simplePath", "cyclicPath") {
			start.realm = inEither // the children start from earlier places
		}
	}
	var ends realm
	for child := range s.Children() {
		from := start
		if s.Name == "where" && slices.Contains(s.Args, any(child)) {
			from = at
		}
		end, err := r.follow(child, from)
		if err != nil {
			return at, err
		}
		ends |= end.realm
	}
	return position{realm: r.after(s, at.realm, ends), lookUps: at.lookUps, onElements: yieldsElements(s, at.onElements)}, nil
}

// after returns the realm of a step's results, given that of its input and of its children's results.
func (r *realms) after(s *plans.Step, before, children realm) realm {
	switch to := destination(s); {
	case to != 0:
		return to
	case !r.crosses:
		return before
	case isNamed(s, "map", "flatMap", "local", "union", "coalesce") && children != 0:
		return children
	case isNamed(s, "choose", "branch", "optional", "repeat"):
		return before | children
	case s.Name == "select":
		return r.selected(s)
	case isNamed(s, "cap", "sack", "unfold", "match") || strings.HasPrefix(s.Name, "~") && s.Name != plans.StartStep && children != 0:
		return inEither
	}
	return before
}

func (r *realms) selected(s *plans.Step) realm {
	args := slices.DeleteFunc(slices.Clone(s.Args), holds[traversal.Pop])
	if label, ok := args[0].(string); ok && len(args) == 1 && len(s.Mods) == 0 && r.labels[label] != 0 {
		return r.labels[label]
	}
	return inEither
}

func (r *realms) check(s *plans.Step, at position) error {
	name, isService := operation(s)
	switch {
	case at.realm == inEither:
		return nil
	case at.realm == inSchema && name == "type":
		return fault.New(schematx.CodeStep, "type() is for the data: the schema has no schema of its own")
	case at.realm == inSchema && !isService && isForDataOnly(s):
		return fault.New(schematx.CodeStep, "%s() is refused in the schema graph%s", s.Name, alternatives[s.Name])
	case at.realm == inSchema:
		return nil
	case (name == "from" || name == "to") && !isService:
		return fault.New(schematx.CodeStep,
			"%s() has nothing to set here: it follows addE(), a path step, or an edge type in the schema graph", name)
	case name == "instances" || !isService && name != "type" && plans.IsSchemaStep(name):
		return fault.New(schematx.CodeStep,
			"%s() is a step of the schema graph; start from schema.traversal(), or go there with type()", name)
	}
	return r.names.check(s, at.onElements)
}

var alternatives = map[string]string{
	"addV": "; declare a type with addVType(), or go to the data with instances()",
	"addE": "; declare a type with addEType() and its roles with from() and to()",
}

func isForDataOnly(s *plans.Step) bool {
	return isNamed(s, "addV", "addE", "mergeV", "mergeE", "io", "cap", "shortestPath", "program") || steps.Inspect(s).ComputedKey() != "" ||
		s.Is(plans.Affects) && !isNamed(s, "fail", "call", "profile")
}
