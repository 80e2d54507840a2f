package steps

import (
	"slices"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/internal/schematx"
	"github.com/trellis/trellis/internal/values/valueop"
	"github.com/trellis/trellis/traversal"
)

// A modulator named property, which only PartitionStrategy writes, adds its key
// and value to each of the step's maps.
func init() {
	define("mergeV", definition{build: buildMergeV, traits: plans.Starts | plans.Writes, mods: []string{"option", "with"}})
	define("mergeE", definition{build: buildMergeE, traits: plans.Starts | plans.Writes, mods: []string{"option", "with"}})
}

// mapSource gives one of a merge step's maps, checked. It must not be changed.
type mapSource func(t *traverser) (*value.Map, error)

// merger is what mergeV and mergeE share.
type merger struct {
	run  *run
	step *plans.Step
	tx   schematx.Tx
	// tokens are the keys beside strings that search and onCreate may have.
	tokens                    []any
	search, onCreate, onMatch mapSource

	// matched takes each match through onMatch, and created goes straight on.
	matched, created *output
	// found holds the matches, so that onMatch cannot disturb the search.
	found   []item
	account account
	draft   draft
}

func (c *compiler) merger(s *plans.Step, next stage, tokens ...any) (m *merger, err error) {
	m = &merger{run: c.run, step: s, tokens: tokens, created: c.output(next), account: c.account()}
	m.matched = c.output(stageFunc(func(t *traverser) error {
		if err := m.update(t); err != nil {
			return err
		}
		return next.push(t)
	}))
	if m.tx, err = c.writer(s); err != nil {
		return nil, err
	}
	options, err := mergeOptions(s)
	if err != nil {
		return nil, err
	}
	search := argOr(s.Args, 0, &plans.Chain{}) // with no argument, the traverser is the map
	if m.search, err = m.mapSource(c, search, m.checkDefining); err != nil {
		return nil, err
	}
	if m.onCreate, err = m.mapSource(c, options[traversal.OnCreate], m.checkDefining); err != nil {
		return nil, err
	}
	if onMatch, ok := options[traversal.OnMatch]; ok {
		if m.onMatch, err = m.mapSource(c, onMatch, checkUpdating); err != nil {
			return nil, err
		}
	}
	searchMap, _ := search.(*value.Map)
	createMap, _ := options[traversal.OnCreate].(*value.Map)
	return m, refuseOverrides(searchMap, createMap)
}

// mergeOptions returns the map or child traversal of each option().
func mergeOptions(s *plans.Step) (map[traversal.Merge]any, error) {
	options := map[traversal.Merge]any{}
	for _, mod := range s.ModsNamed("option") {
		token, ok := mod.Args[0].(traversal.Merge)
		if !ok || s.Name == "mergeV" && token != traversal.OnCreate && token != traversal.OnMatch {
			return nil, fault.New(fault.Argument, "Option %s for Merge is not supported by %s()", argumentText(mod.Args[0]), s.Name)
		}
		options[token] = argOr(mod.Args, 1, nil)
		if cardinality, ok := argOr(mod.Args, 2, nil).(traversal.Cardinality); ok {
			if s.Name != "mergeV" {
				return nil, fault.New(fault.Argument, "option() with the Cardinality argument can only be used following mergeV()")
			}
			given, _ := options[token].(*value.Map)
			options[token] = withDefaultCardinality(given, cardinality)
		}
	}
	return options, nil
}

func withDefaultCardinality(properties *value.Map, cardinality traversal.Cardinality) *value.Map {
	wrapped := valueop.NewMapSized(properties.Len())
	for key, v := range properties.All() {
		if _, ok := key.(string); ok {
			own, plain := withCardinality(v, cardinality)
			v = traversal.CardinalityValue{Cardinality: own, Value: plain}
		}
		wrapped.Set(key, v)
	}
	return wrapped
}

// mapSource compiles a map, which it checks at once, or a child that gives one.
// Null is the empty map.
func (m *merger) mapSource(c *compiler, arg any, check func(key, v any) error) (mapSource, error) {
	extra := m.step.ModsNamed("property")
	prepare := func(v any) (*value.Map, error) {
		given, ok := v.(*value.Map)
		if !ok && v != nil {
			return nil, cannotTake(m.step.Name, "a map", v)
		}
		for key, v := range given.All() {
			if err := check(key, v); err != nil {
				return nil, err
			}
		}
		for _, mod := range extra {
			given = given.Clone()
			given.Set(mod.Args[0], mod.Args[1])
		}
		return given, nil
	}
	if _, ok := arg.(*plans.Chain); !ok {
		constant, err := prepare(arg)
		return func(*traverser) (*value.Map, error) { return constant, nil }, err
	}
	source, err := c.required(arg, m.step.Name)
	return func(t *traverser) (*value.Map, error) {
		v, err := source(t)
		if err != nil {
			return nil, err
		}
		return prepare(v)
	}, err
}

// checkDefining checks an entry of the search or of onCreate.
func (m *merger) checkDefining(key, v any) error {
	if name, ok := key.(string); ok {
		return checkName("Property key", name)
	}
	_, isToken := key.(value.Enum)
	end, isEnd := v.(traversal.Merge)
	switch {
	case isToken && v == nil:
		return fault.New(fault.Argument, "%s() does not allow null Map values - check: %s", m.step.Name, key)
	case !isToken || !slices.Contains(m.tokens, key):
		return fault.New(fault.Argument, "%s() and option(onCreate) args expect keys in Map to be either String or %s - check: %s",
			m.step.Name, value.String(m.tokens), value.String(key))
	case key == traversal.Label:
		if label, ok := v.(string); ok {
			return checkName("Label", label)
		}
		return fault.New(fault.Argument, "%s() and option(onCreate) args expect T.label value to be of String - found: %s",
			m.step.Name, valueop.JavaSimpleName(v))
	case isEnd && key != traversal.ID && end != endTokens[key]:
		return fault.New(fault.Argument, "Only Merge.%s token may be used for Direction.%s, found: %s", endTokens[key], key, end)
	}
	return nil
}

// checkUpdating checks an entry of onMatch.
func checkUpdating(key, _ any) error {
	if name, ok := key.(string); ok {
		return checkName("Property key", name)
	}
	return fault.New(fault.Argument, "option(onMatch) expects keys in Map to be of String - check: %s", value.String(key))
}

func refuseOverrides(search, onCreate *value.Map) error {
	for key, v := range onCreate.All() {
		sought, ok := search.Get(key)
		if !ok {
			continue
		}
		_, sought = withCardinality(sought, "")
		_, v = withCardinality(v, "")
		if _, isProperty := key.(string); !value.Same(sought, v) && (isProperty || !valueop.SameID(sought, v)) {
			return fault.New(fault.Argument,
				"option(onCreate) cannot override values from merge() argument: (%s, %s)", value.String(key), value.String(v))
		}
	}
	return nil
}

// searchQuery asks for the label and properties of a search map.
func (m *merger) searchQuery(search *value.Map) (*pgraph.Query, error) {
	query := &pgraph.Query{}
	for key, v := range search.All() {
		if label, ok := v.(string); ok && key == traversal.Label {
			query.Labels = pgraph.NewNames(label)
		} else if name, ok := key.(string); ok {
			_, v = withCardinality(v, "")
			predicate, err := newGraphPredicate(m.run.ctx, &traversal.P{Name: "eq", Args: []any{v}})
			if err != nil {
				return nil, err
			}
			query.Where = append(query.Where, &pgraph.Condition{Key: name, Predicate: predicate})
		}
	}
	return query, nil
}

// find visits the elements that have a search map's id, label and properties.
func (m *merger) find(kind pgraph.Kind, search *value.Map, visit func(pgraph.Num) error) error {
	query, err := m.searchQuery(search)
	if err != nil {
		return err
	}
	data := m.tx.Data()
	id, ok := search.Get(traversal.ID)
	if !ok {
		return data.Select(kind, query, visit)
	}
	num, ok := data.Find(kind, id)
	ref := pgraph.Ref{Kind: kind, Num: num}
	if !ok || query.Labels != nil && !data.HasLabel(ref, query.Labels) ||
		slices.ContainsFunc(query.Where, func(c *pgraph.Condition) bool { return !data.Has(ref, c) }) {
		return nil
	}
	return visit(num)
}

func (m *merger) keep(match item) error {
	m.found = append(m.found, match)
	if err := m.account.charge(hashedMemberSize); err != nil {
		return err
	}
	return m.run.tick()
}

func (m *merger) forget() {
	m.found = m.found[:0]
	m.account.release()
}

func (m *merger) sendMatches(t *traverser) error {
	m.matched.from(t)
	for i := range m.found {
		if err := m.matched.item(&m.found[i]); err != nil {
			return err
		}
	}
	return nil
}

// update applies onMatch to the element that t holds.
func (m *merger) update(t *traverser) error {
	if m.onMatch == nil {
		return nil
	}
	properties, err := m.onMatch(t)
	if err != nil {
		return err
	}
	owner, err := m.run.writable(t.get(), m.step.Name)
	if err != nil {
		return err
	}
	for key, v := range properties.All() {
		w, err := writeOf("", []any{key, v})
		if err == nil {
			err = checkOwner(owner, w)
		}
		if err == nil {
			_, err = m.tx.SetProperty(owner, w)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// creation drafts the element that search and onCreate define together, and
// returns their combined map.
func (m *merger) creation(t *traverser, search *value.Map, defaultLabel string) (*value.Map, error) {
	onCreate, err := m.onCreate(t)
	if err == nil {
		err = refuseOverrides(search, onCreate)
	}
	if err != nil {
		return nil, err
	}
	combined := search
	if onCreate.Len() > 0 {
		combined = search.Clone()
		for key, v := range onCreate.All() {
			combined.Set(key, v)
		}
	}
	m.draft.begin(defaultLabel)
	for key, v := range combined.All() {
		if _, isEnd := key.(traversal.Direction); !isEnd {
			if err := m.draft.set(key, v); err != nil {
				return nil, err
			}
		}
	}
	return combined, nil
}

func buildMergeV(c *compiler, s *plans.Step, next stage) (stage, error) {
	m, err := c.merger(s, next, traversal.ID, traversal.Label)
	return c.unbulked(stageFunc(m.mergeVertex)), err
}

func (m *merger) mergeVertex(t *traverser) error {
	defer m.forget()
	search, err := m.search(t)
	if err != nil {
		return err
	}
	graph := m.run.seenGraph()
	err = m.find(pgraph.VertexKind, search, func(num pgraph.Num) error {
		return m.keep(item{form: holdsVertex, graph: graph, num: num})
	})
	if err != nil {
		return err
	}
	if len(m.found) > 0 {
		return m.sendMatches(t)
	}
	if _, err := m.creation(t, search, defaultVertexLabel); err != nil {
		return err
	}
	vertex, err := m.tx.InsertVertex(m.draft.label, m.draft.id, m.draft.writes)
	if err != nil {
		return err
	}
	m.created.from(t)
	return m.created.vertex(graph, vertex.Num)
}
