package graphsonfile

import (
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/graphio/internal/record"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/values/datatype"
)

// legacyElement reads TinkerPop 2's form, where properties stand beside "_id".
func (r *reader) legacyElement(fields *value.Map) error {
	label, err := labelOf(fields, "_label", "")
	if err != nil {
		return err
	}
	e := r.begin(pgraph.VertexKind, field(fields, "_id"), label)
	if field(fields, "_type") == "edge" || fields.Has("_outV") {
		e.Kind, e.From, e.To = pgraph.EdgeKind, field(fields, "_outV"), field(fields, "_inV")
	}
	for key, v := range fields.All() {
		switch key {
		case "_id", "_type", "_label", "_outV", "_inV":
			continue
		}
		typed, _ := v.(*value.Map)
		if r.mode == "EXTENDED" || r.mode == "" && typed.Len() == 2 && typed.Has("type") && typed.Has("value") {
			if v, err = legacyValue(v); err != nil {
				return err
			}
		}
		r.addProperty(value.String(key), v)
	}
	return r.add(e)
}

// legacyValue reads {"type": "float", "value": 0.4}.
func legacyValue(typed any) (any, error) {
	fields, ok := typed.(*value.Map)
	if !ok || !fields.Has("value") {
		return nil, wrongType("a value in the EXTENDED mode", "an object with a type and a value", typed)
	}
	var err error
	switch v := field(fields, "value").(type) {
	case []any:
		items := make([]any, len(v))
		for i := 0; i < len(v) && err == nil; i++ {
			items[i], err = legacyValue(v[i])
		}
		return items, err
	case *value.Map:
		members := value.NewMap()
		for key, member := range v.All() {
			if member, err = legacyValue(member); err != nil {
				return nil, err
			}
			members.Set(key, member)
		}
		return members, nil
	default:
		t, _ := datatype.Parse(field(fields, "type"))
		converted, ok := t.Convert(v, false)
		if !ok {
			return nil, misshapen(record.Quote(value.String(v)) + " is not " + t.WithArticle())
		}
		return converted, nil
	}
}
