package steps

import (
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/values/valueop"
	"github.com/trellis/trellis/traversal"
)

// tokenOf returns the id, label, key or value of an element or property.
func tokenOf(it *item, token traversal.T) (any, error) {
	if part, ok := findToken(it, token); ok {
		return part, nil
	}
	return nil, fault.New(fault.Evaluation, "%.100s is a %s, which has no %s", value.String(it.get()), value.TypeName(it.get()), token)
}

func findToken(it *item, token traversal.T) (any, bool) {
	if ref, ok := it.ref(); ok {
		switch token {
		case traversal.ID:
			return it.graph.ID(ref), true
		case traversal.Label:
			return it.graph.Label(ref), true
		}
		return nil, false
	}
	ofElement := token == traversal.ID || token == traversal.Label
	switch holder := it.boxed.(type) {
	case *pgraph.VertexProperty:
		if token == traversal.ID {
			return holder.ID(), true
		}
		return pickPart(token, nil, holder.Prop.Name, holder.Prop.Value), true
	case *pgraph.Property:
		return pickPart(token, nil, holder.Prop.Name, holder.Prop.Value), !ofElement
	case *value.VertexProperty:
		return pickPart(token, holder.ID, holder.Key, holder.Value), true
	case *value.Property:
		return pickPart(token, nil, holder.Key, holder.Value), !ofElement
	case *value.Vertex:
		return pickPart(token, holder.ID, holder.Label, nil), ofElement
	case *value.Edge:
		return pickPart(token, holder.ID, holder.Label, nil), ofElement
	}
	return nil, false
}

// pickPart takes a name that serves as both label and key.
func pickPart(token traversal.T, id any, name string, v any) any {
	switch token {
	case traversal.ID:
		return id
	case traversal.Value:
		return v
	}
	return name
}

// tokenReader is tokenOf for one stage. It boxes each label once.
type tokenReader struct {
	token  traversal.T
	labels []any
}

// labelsRemembered keeps the search among a reader's labels short.
const labelsRemembered = 16

func (r *tokenReader) of(it *item) (any, error) {
	ref, ok := it.ref()
	if !ok || r.token != traversal.Label {
		return tokenOf(it, r.token)
	}
	label := it.graph.Label(ref)
	for _, boxed := range r.labels {
		if known, _ := boxed.(string); known == label {
			return boxed, nil
		}
	}
	var boxed any = label
	if len(r.labels) < labelsRemembered {
		r.labels = append(r.labels, boxed)
	}
	return boxed, nil
}

// columnOf returns the keys or values of a map, an entry or a path.
func columnOf(v any, column traversal.Column) (any, error) {
	keys := column == traversal.Keys
	if tree, ok := v.(*value.Tree); ok {
		v = tree.Map()
	}
	switch v := v.(type) {
	case *value.Map:
		if keys {
			return value.NewSet(v.Keys()...), nil
		}
		return v.Values(), nil
	case value.Entry:
		if keys {
			return v.Key, nil
		}
		return v.Value, nil
	case *value.Path:
		if !keys {
			return v.Objects, nil
		}
		sets := make([]any, len(v.Labels))
		for i, labels := range v.Labels {
			set := value.NewSet()
			for _, label := range labels {
				set.Add(label)
			}
			sets[i] = set
		}
		return sets, nil
	}
	return nil, fault.New(fault.Evaluation, "The provided object does not have accessible %s: %s", column, valueop.JavaClass(v))
}
