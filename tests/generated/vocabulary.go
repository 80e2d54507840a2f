package generated

import (
	"slices"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/lang/traversalop"
)

// vocabulary is what a graph gives traversals to speak of, as Gremlin literals.
type vocabulary struct {
	// These are by the kind of element.
	ids, labels map[kind][]string
	keys        map[kind][]*key
	// values holds the graph's values of each kind.
	values map[kind][]string
	idKind kind
}

type key struct {
	literal string
	kind    kind
	many    bool
	values  []string
}

func vocabularyOf(graph *value.Graph) *vocabulary {
	v := &vocabulary{
		ids: map[kind][]string{}, labels: map[kind][]string{}, keys: map[kind][]*key{},
		values: map[kind][]string{integer: {"1", "2"}, long: {"0L", "1L", "2L", "3L"}, double: {"0.5d", "2.0d"}, text: {"'o'"}},
	}
	for _, element := range graph.Vertices {
		v.addElement(vertex, element.ID, element.Label)
		seen := map[string]bool{}
		for _, p := range element.Properties {
			k := v.addValue(vertex, p.Key, p.Value)
			k.many, seen[p.Key] = k.many || seen[p.Key], true
			for _, meta := range p.Properties {
				v.addValue(property, meta.Key, meta.Value)
			}
		}
	}
	for _, element := range graph.Edges {
		v.addElement(edge, element.ID, element.Label)
		for _, p := range element.Properties {
			v.addValue(edge, p.Key, p.Value)
		}
	}
	return v
}

func (v *vocabulary) addElement(owner kind, id any, label string) {
	v.idKind = kindOf(id)
	v.ids[owner] = append(v.ids[owner], traversalop.Literal(id))
	v.labels[owner] = append(v.labels[owner], traversalop.Literal(label))
}

func (v *vocabulary) addValue(owner kind, name string, val any) *key {
	literal := traversalop.Literal(name)
	at := slices.IndexFunc(v.keys[owner], func(k *key) bool { return k.literal == literal })
	if at < 0 {
		at = len(v.keys[owner])
		v.keys[owner] = append(v.keys[owner], &key{literal: literal, kind: kindOf(val)})
	}
	k := v.keys[owner][at]
	if k.kind != kindOf(val) {
		k.kind = opaque
	}
	k.values = append(k.values, traversalop.Literal(val))
	v.values[kindOf(val)] = append(v.values[kindOf(val)], traversalop.Literal(val))
	return k
}

func kindOf(v any) kind {
	switch v.(type) {
	case int32:
		return integer
	case int64:
		return long
	case float64:
		return double
	case string:
		return text
	}
	return opaque
}
