package steps

import (
	"github.com/trellis/trellis/datagraph"
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/traversal"
)

// tokenOf returns the id, label, key or value of an element or property.
func tokenOf(it *item, token traversal.T) (any, error) {
	if ref, ok := it.ref(); ok {
		switch token {
		case traversal.ID:
			return it.graph.ID(ref), nil
		case traversal.Label:
			return it.graph.Label(ref), nil
		}
	}
	switch holder := it.get().(type) {
	case *datagraph.VertexProperty:
		switch token {
		case traversal.ID:
			return holder.ID(), nil
		case traversal.Value:
			return holder.Prop.Value, nil
		}
		return holder.Prop.Name, nil
	case *datagraph.Property:
		switch token {
		case traversal.Key:
			return holder.Prop.Name, nil
		case traversal.Value:
			return holder.Prop.Value, nil
		}
	}
	return nil, fault.New(fault.Evaluation, "%s is a %s, which has no %s", value.String(it.get()), value.TypeName(it.get()), token)
}

// columnOf returns the keys or values of a map, an entry or a path.
func columnOf(v any, column traversal.Column) (any, error) {
	keys := column == traversal.Keys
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
	return nil, fault.New(fault.Evaluation, "The provided object does not have accessible %s: %s", column, value.JavaClass(v))
}
