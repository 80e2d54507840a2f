package schema

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/traversal"
)

// compare checks all that the transaction can see against the model.
func (h *history) compare() {
	h.t.Helper()
	h.compareData()
	h.compareSchema()
	for _, label := range slices.Sorted(maps.Keys(h.now.labels)) {
		h.same(h.now.typeAddress(label)+".call('schema.instanceCount')", []string{fmt.Sprint(len(h.now.instances(label)))})
		h.compareLookUps(label)
	}
}

func (h *history) query(script string) []any {
	h.t.Helper()
	results, err := h.tx.Eval(prelude+script, nil)
	if err != nil {
		h.t.Fatalf("%s: %v", script, err)
	}
	return results
}

func (h *history) equal(what string, got, want []string) {
	h.t.Helper()
	if !slices.Equal(got, want) {
		h.t.Fatalf("%s:\nthe graph has\n  %s\nthe model has\n  %s", what, strings.Join(got, "\n  "), strings.Join(want, "\n  "))
	}
}

func printed(values []any) (texts []string) {
	for _, v := range values {
		texts = append(texts, fmt.Sprint(plain(v)))
	}
	return texts
}

// same compares a script's results in any order.
func (h *history) same(script string, want []string) {
	h.t.Helper()
	h.equal(script, slices.Sorted(slices.Values(printed(h.query(script)))), slices.Sorted(slices.Values(want)))
}

// fields returns an elementMap by the text of its keys.
func fields(result any) map[string]any {
	all := map[string]any{}
	for key, v := range result.(*value.Map).All() {
		all[value.String(key)] = v
	}
	return all
}

func take(from map[string]any, key string) string {
	v := from[key]
	delete(from, key)
	if end, ok := v.(*value.Map); ok {
		v = fields(end)["id"]
	}
	text, _ := v.(string)
	return text
}

func (h *history) compareData() {
	var got, want, hops []string
	for _, result := range h.query("g.union(V(), E()).elementMap()") {
		f := fields(result)
		id, e := take(f, "id"), element{take(f, "label"), take(f, "OUT"), take(f, "IN"), f}
		got = append(got, e.line(id))
	}
	for id, e := range h.now.elements {
		if want = append(want, e.line(id)); e.from != "" {
			hops = append(hops, id, id)
		}
	}
	h.equal("the data", slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(want)))
	h.same("g.V().bothE().id()", hops)
}

func (h *history) compareSchema() {
	got := printed(h.query("s.E().hasLabel('from', 'to').id()"))
	for _, result := range h.query("s.V().elementMap()") {
		f := fields(result)
		for _, key := range []string{"label", "name", "cardinality"} {
			delete(f, key)
		}
		if keys, ok := f["sortKey"].([]any); ok {
			f["sortKey"] = keys[0]
		}
		id := take(f, "id")
		got = append(got, line(id, f))
	}
	h.equal("the schema", slices.Sorted(slices.Values(got)), h.now.schemaLines())
}

// predicates are those that an index serves, each with its meaning for a plain value.
var predicates = map[string]func(v any) bool{
	"2":                   func(v any) bool { return v == 2.0 },
	"3.0":                 func(v any) bool { return v == 3.0 },
	"within(1L, 4, 'ab')": func(v any) bool { return v == 1.0 || v == 4.0 || v == "ab" },
	"gt(2.5)":             func(v any) bool { n, ok := v.(float64); return ok && n > 2.5 },
	"between(2, 4)":       func(v any) bool { n, ok := v.(float64); return ok && n >= 2 && n < 4 },
	"lte('ab')":           func(v any) bool { text, ok := v.(string); return ok && text <= "ab" },
	"startingWith('a')":   func(v any) bool { text, ok := v.(string); return ok && strings.HasPrefix(text, "a") },
}

// compareLookUps asks random questions of a label, mostly by the keys of its indexes.
func (h *history) compareLookUps(label string) {
	l, ids := h.now.labels[label], h.now.instances(label)
	keys := []string{pick(h, keyNames)}
	if len(l.indexes) > 0 && h.oneIn(2) {
		keys = l.indexes[pickKey(h, l.indexes)].keys
	}
	source := "g.V().hasLabel('" + label + "')"
	switch {
	case l.isEdge && len(ids) > 0 && h.oneIn(2):
		from := h.now.elements[pick(h, ids)].from
		source = "g.V('" + from + "').outE('" + label + "')"
		ids = slices.DeleteFunc(ids, func(id string) bool { return h.now.elements[id].from != from })
	case l.isEdge:
		source = "g.E().hasLabel('" + label + "')"
	}
	h.compareTop(source, ids, keys[0])
	for _, key := range keys {
		predicate := pickKey(h, predicates)
		source += fmt.Sprintf(".has('%s', %s)", key, predicate)
		ids = slices.DeleteFunc(ids, func(id string) bool { return !predicates[predicate](plain(h.now.elements[id].props[key])) })
		h.same(source+".id()", ids)
	}
}

func (h *history) compareTop(source string, ids []string, key string) {
	var values []any
	for _, id := range ids {
		if v := h.now.elements[id].props[key]; v != nil {
			values = append(values, v)
		}
	}
	// The values' texts sort as they do: numbers have one digit, and come before letters.
	want, order := slices.SortedFunc(slices.Values(printed(values)), cmp.Compare), traversal.Asc
	if h.oneIn(2) {
		order = traversal.Desc
		slices.Reverse(want)
	}
	script := fmt.Sprintf("%s.order().by('%s', %s).limit(2).values('%[2]s')", source, key, order)
	h.equal(script, printed(h.query(script)), want[:min(2, len(want))])
}
