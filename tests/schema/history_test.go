package schema

import (
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/trellis/trellis"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/lang/traversalop"
)

var seeds = flag.Uint64("seeds", 12, "how many random histories to compare with the model")

const transactionsPerHistory = 80

var (
	vertexLabels = []string{"a", "b", "c"}
	edgeLabels   = []string{"e", "f", "h"}
	keyNames     = []string{"w", "x", "y", "z"}
	someValues   = []any{int32(1), int32(2), int32(3), int32(4), int32(5), int64(2), int64(6), 3.0, 2.5, "a", "ab", "b"}
	someTypes    = []string{"Integer", "Long", "Double", "Number", "String", "Object"}
)

// history makes the same random changes to a graph on disk and to a model.
type history struct {
	t      *testing.T
	random *rand.Rand
	dir    string
	graph  *trellis.Graph
	tx     *trellis.Tx
	// now is the model within the transaction.
	now, committed *model
	lastID         int
	// seen counts the outcomes, to show that the histories reach them all.
	seen map[string]int
}

func TestRandomHistoriesMatchTheModel(t *testing.T) {
	seen := map[string]int{}
	for seed := range *seeds {
		t.Run(fmt.Sprint("seed", seed), func(t *testing.T) {
			h := &history{t: t, random: rand.New(rand.NewPCG(seed, 0)), dir: t.TempDir(), seen: seen}
			h.committed = &model{deferred: seed%4 == 3}
			h.graph = open(t, h.dir, trellis.Options{})
			eval(t, h.graph, "g.call('schema.configure', [checkNames: false, validation: '"+validations[seed%4/3]+"'])")
			h.begin()
			defer func() { h.tx.Rollback() }()
			for range transactionsPerHistory {
				h.transact()
			}
		})
	}
	t.Log(seen)
	if seen["commit"] < 10*transactionsPerHistory/2 {
		return // a few seeds were picked with -run
	}
	for _, outcome := range []string{
		"rollback", "reopening", "step type", "step minValue", "step unique", "step multiplicity", "step unknown", "step locked", "step exists",
		"commit type", "commit minValue", "commit unique", "commit multiplicity", "commit required", "commit inUse",
	} {
		if seen[outcome] == 0 {
			t.Errorf("no history had the outcome %q", outcome)
		}
	}
}

func (h *history) begin() {
	var err error
	h.tx, err = h.graph.Begin(h.t.Context())
	must(h.t, err)
	h.now = h.committed.clone()
}

func (h *history) transact() {
	for n := 1 + h.random.IntN(5); n > 0 && !h.now.orphans; n-- {
		h.step()
	}
	if h.oneIn(8) {
		h.note("rollback")
		h.tx.Rollback()
	} else if h.ends("commit", h.tx.Commit(), h.now.commit()) {
		h.committed = h.now
	}
	if h.oneIn(8) {
		h.note("reopening")
		must(h.t, h.graph.Close())
		h.graph = open(h.t, h.dir, trellis.Options{})
	}
	checkSound(h.t, h.graph)
	h.begin()
	h.compare()
}

func (h *history) note(outcome string) {
	h.t.Log(outcome)
	h.seen[outcome]++
}

// ends checks an outcome against what the model has predicted, and reports success.
func (h *history) ends(what string, err error, predicted codes) bool {
	h.t.Helper()
	if err == nil && len(predicted) == 0 {
		h.note(what)
		return true
	}
	if err == nil || !slices.Contains(predicted, strings.TrimPrefix(string(fault.From(err).Code), "schema.")) {
		h.t.Fatalf("the %s ends in %v, but the model predicts the refusals %v", what, err, predicted)
	}
	h.note(what + " " + strings.TrimPrefix(string(fault.From(err).Code), "schema."))
	return false
}

func (h *history) step() {
	next := h.now.clone()
	change := h.changeData
	if len(next.labels) > 0 && h.oneIn(3) {
		change = h.changeSchema
	}
	script, predicted := change(next)
	if h.now.locked && next.outline() != h.now.outline() {
		predicted = append(predicted, "locked")
	}
	h.t.Log(script)
	if _, err := h.tx.Eval(prelude+script, nil); h.ends("step", err, predicted) {
		h.now = next
	}
	if !h.now.orphans {
		h.compare()
	}
}

func (h *history) oneIn(n int) bool { return h.random.IntN(n) == 0 }

func pick[T any](h *history, among []T) T { return among[h.random.IntN(len(among))] }

func pickKey[V any](h *history, among map[string]V) string {
	return pick(h, slices.Sorted(maps.Keys(among)))
}

func (m *model) vertices() []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(m.elements)), func(id string) bool { return m.elements[id].from != "" })
}

func (m *model) address(id string) string {
	if m.elements[id].from != "" {
		return "g.E('" + id + "')"
	}
	return "g.V('" + id + "')"
}

func (m *model) typeAddress(label string) string {
	if m.labels[label].isEdge {
		return "s.edgeType('" + label + "')"
	}
	return "s.vertexType('" + label + "')"
}

// changeData changes the model, and returns the script that does the same.
func (h *history) changeData(m *model) (string, codes) {
	choice := h.random.IntN(12)
	if choice < 6 || len(m.elements) == 0 {
		return h.addElement(m)
	}
	id, key, v := pickKey(h, m.elements), pick(h, keyNames), pick(h, someValues)
	address := m.address(id)
	switch {
	case choice < 10:
		return fmt.Sprintf("%s.property('%s', %s)", address, key, traversalop.Literal(v)), m.set(id, key, v)
	case choice < 11:
		delete(m.elements[id].props, key)
		return address + ".properties('" + key + "').drop()", nil
	}
	m.remove(id)
	return address + ".drop()", nil
}

func (h *history) addElement(m *model) (string, codes) {
	h.lastID++
	id, e := fmt.Sprint("n", h.lastID), &element{label: pick(h, vertexLabels[:2])}
	script := "g.addV('" + e.label + "')"
	if vertices := m.vertices(); len(vertices) > 0 && h.oneIn(2) {
		hubs := vertices[:min(3, len(vertices))] // so that edges meet
		e = &element{label: pick(h, edgeLabels[:2]), from: pick(h, hubs), to: pick(h, vertices)}
		script = fmt.Sprintf("g.addE('%s').from(V('%s')).to(V('%s'))", e.label, e.from, e.to)
	}
	script += ".property(id, '" + id + "')"
	props := map[string]any{}
	for _, key := range keyNames[:3] {
		if !h.oneIn(3) {
			props[key] = pick(h, someValues[:5+h.random.IntN(2)*7])
			script += fmt.Sprintf(".property('%s', %s)", key, traversalop.Literal(props[key]))
		}
	}
	return script, m.add(id, e, props)
}

func (h *history) changeSchema(m *model) (string, codes) {
	label := pickKey(h, m.labels)
	l, address := m.labels[label], m.typeAddress(label)
	switch choice := h.random.IntN(24); {
	case m.locked && choice < 12:
		m.locked = false
		return "g.call('schema.unlock')", nil
	case choice == 0:
		m.locked = true
		return "g.call('schema.lock')", nil
	case m.known && choice < 6:
		m.known = false
		return "g.call('schema.configure', [mode: 'auto'])", nil
	case choice == 1 && !m.deferred:
		m.enterKnown()
		return "g.call('schema.configure', [mode: 'known'])", nil
	case choice == 2:
		name := pick(h, map[bool][]string{false: vertexLabels, true: edgeLabels}[l.isEdge])
		return address + ".property('name', '" + name + "')", m.renameLabel(label, name)
	case choice == 3:
		script := h.dropScript(m, address, len(m.instances(label)) > 0)
		return script, m.renameLabel(label, "")
	case choice < 7 && l.isEdge:
		l.declared, l.multiplicity = true, pick(h, []string{"SIMPLE", "MANY2ONE"})
		return address + ".constraint('multiplicity', '" + l.multiplicity + "')", nil
	case len(l.keys) == 0:
		l.keys["x"] = keyModel{declared: true}
		return address + ".propertyType('x')", nil
	case choice < 9 && l.isEdge:
		l.declared, l.sortKey = true, pickKey(h, l.keys)
		return address + ".constraint('sortKey', '" + l.sortKey + "')", nil
	case choice < 12:
		return h.toggleIndex(l, address), nil
	}
	return h.changeKey(m, label)
}

// dropScript drops a definition, and mostly its instances first.
func (h *history) dropScript(m *model, address string, inUse bool) string {
	if h.oneIn(2) {
		m.orphans = inUse
		return address + ".drop()"
	}
	return address + ".instances().drop().iterate(); " + address + ".drop()"
}

func (h *history) toggleIndex(l *labelModel, address string) string {
	name := pick(h, []string{"i", "j"})
	if _, exists := l.indexes[name]; exists {
		delete(l.indexes, name)
		return address + ".out('hasIndex').has('name', '" + name + "').drop()"
	}
	x := indexModel{slices.Compact([]string{pickKey(h, l.keys), pickKey(h, l.keys)}), h.oneIn(2), l.isEdge && h.oneIn(2)}
	l.indexes[name] = x
	script := fmt.Sprintf("%s.addIndex('%s', '%s').constraint('unique', %t)", address, name, strings.Join(x.keys, "', '"), x.unique)
	if x.centric {
		script += ".constraint('vertexCentric', true)"
	}
	return script
}

func (h *history) changeKey(m *model, label string) (string, codes) {
	key := pickKey(h, m.labels[label].keys)
	address := m.typeAddress(label) + ".propertyType('" + key + "')"
	constrain := func(constraint string, v any, change func(*keyModel)) (string, codes) {
		return fmt.Sprintf("%s.constraint('%s', %s)", address, constraint, traversalop.Literal(v)), m.constrain(label, key, constraint, change)
	}
	// toggle sets a flag that is not set, and removes one that is.
	toggle := func(constraint string, flag func(*keyModel) *bool) (string, codes) {
		k, v := m.labels[label].keys[key], any(true)
		if *flag(&k) {
			v = nil
		}
		return constrain(constraint, v, func(k *keyModel) { *flag(k) = v != nil })
	}
	choice := h.random.IntN(10)
	if m.labels[label].keys[key].minValue != 0 && h.oneIn(2) {
		choice = 4 // moving a bound is not the same as setting one
	}
	switch choice {
	case 0:
		return toggle("required", func(k *keyModel) *bool { return &k.required })
	case 1:
		return toggle("unique", func(k *keyModel) *bool { return &k.unique })
	case 2, 3:
		return toggle("indexed", func(k *keyModel) *bool { return &k.indexed })
	case 4:
		bound := m.labels[label].keys[key].minValue%4 + 1
		return constrain("minValue", bound, func(k *keyModel) { k.minValue = bound })
	case 5, 6:
		dataType := pick(h, someTypes)
		return constrain("type", dataType, func(k *keyModel) { k.dataType = dataType })
	case 7, 8:
		name := pick(h, keyNames)
		return address + ".property('name', '" + name + "')", m.renameKey(label, key, name)
	}
	inUse := slices.ContainsFunc(m.instances(label), func(id string) bool { return m.elements[id].props[key] != nil })
	m.editMentions(label, key, "")
	return h.dropScript(m, address, inUse), nil
}
