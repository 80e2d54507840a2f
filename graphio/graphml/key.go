package graphml

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"slices"
	"strings"

	"github.com/trellis/trellis/datagraph"
	"github.com/trellis/trellis/graphio/record"
	"github.com/trellis/trellis/schemagraph/datatype"
)

// key is the declaration that <data> refers to.
type key struct {
	name     string
	dataType datatype.Type
	// own says that Trellis has typed the key, which is then never a label.
	own bool
	// drawing says that the key holds yEd's graphics.
	drawing  bool
	fallback any
	// twin is the same id's key for edges, if it was declared for each kind.
	twin *key
}

func (k *key) isLabel(kind datagraph.Kind) bool { return k.name == labelKeys[kind] && !k.own }

// parse returns nil for an empty value that is not a string.
func (k *key) parse(text string) (any, error) {
	if k.dataType != datatype.String && k.dataType != datatype.Character {
		if text = strings.TrimSpace(text); text == "" && k.dataType != datatype.Binary {
			return nil, nil
		}
	}
	return record.ParseText(k.dataType, text)
}

func (r *reader) declareKey(start xml.StartElement) error {
	id, _ := attribute(start, "id")
	name, _ := attribute(start, "attr.name")
	domain, _ := attribute(start, "for")
	k := &key{name: cmp.Or(name, id)}
	_, k.drawing = attribute(start, "yfiles.type")
	r.typeKey(k, start)
	if earlier := r.keys[id]; earlier == nil {
		r.keys[id] = k
	} else if domain == "edge" {
		earlier.twin = k
	} else {
		k.twin, r.keys[id] = earlier, k
	}
	r.labelsEdges = r.labelsEdges || k.isLabel(datagraph.EdgeKind)
	return r.children(nil, func(child xml.StartElement) error {
		at := r.at
		text, _, err := r.content()
		if err != nil || child.Name.Local != "default" || text == "" || k.drawing {
			return err
		}
		if k.fallback, err = k.parse(text); err != nil {
			return r.sink.Refuse(at.Faultf("the default of %s: %v", record.Quote(k.name), err))
		}
		for kind, tag := range tags {
			if k.fallback != nil && (domain == tag || domain == "all" || domain == "") {
				r.defaults[kind] = append(r.defaults[kind], k)
			}
		}
		return nil
	})
}

func (r *reader) typeKey(k *key, start xml.StartElement) {
	name, _ := attribute(start, "attr.type")
	for _, a := range start.Attr {
		if a.Name == (xml.Name{Space: ownNamespace, Local: "type"}) {
			name, k.own = a.Value, true
		}
	}
	if k.dataType, _ = datatype.Parse(cmp.Or(name, "string")); !record.HasText(k.dataType) {
		r.note(fmt.Sprintf("the key %s has the unknown type %s, so its values are loaded as strings", record.Quote(k.name), record.Quote(name)))
		k.dataType = datatype.String
	}
}

// content reads the element that has begun. If it holds other elements, its
// text is the label that yEd has drawn in them.
func (r *reader) content() (text string, markup bool, err error) {
	var plain strings.Builder
	err = r.children(&plain, func(xml.StartElement) error {
		drawn, err := r.skip()
		text, markup = cmp.Or(text, drawn), true
		return err
	})
	if !markup {
		text = plain.String()
	}
	return text, markup, err
}

func (r *reader) keyOf(kind datagraph.Kind, start xml.StartElement) *key {
	id, _ := attribute(start, "key")
	k := r.keys[id]
	if k == nil {
		k = &key{name: id, dataType: datatype.String}
		if r.keys[id] = k; !k.isLabel(kind) {
			r.note("the key " + record.Quote(id) + " is not declared, so its values are loaded as strings")
		}
	}
	if kind == datagraph.EdgeKind && k.twin != nil {
		return k.twin
	}
	return k
}

func (r *reader) data(d *draft, start xml.StartElement) error {
	at, k := r.at, r.keyOf(d.Kind, start)
	text, markup, err := r.content()
	switch {
	case err != nil:
		return err
	case k.drawing:
		r.note(`of yEd's graphics only the text is loaded, as the property "label"`)
		if markup && text != "" && !d.has("label") {
			d.Properties = append(d.Properties, record.Property{Key: "label", Value: text, Place: at})
		}
		return nil
	case markup:
		return r.refuse(d, at.Faultf("the value of %s holds XML elements; write < as &lt; to keep them as text", record.Quote(k.name)))
	case k.isLabel(d.Kind):
		d.Label = text
		return nil
	case d.Kind == datagraph.EdgeKind && d.has(k.name):
		return r.refuse(d, at.Faultf("an edge has one value for a key, but this is its second for %s", record.Quote(k.name)))
	}
	v, err := k.parse(text)
	if err != nil {
		return r.refuse(d, at.Faultf("the key %s: %v", record.Quote(k.name), err))
	}
	if v != nil {
		d.Properties = append(d.Properties, record.Property{Key: k.name, Value: v, Place: at})
	}
	return nil
}

func (d *draft) has(name string) bool {
	return slices.ContainsFunc(d.Properties, func(p record.Property) bool { return p.Key == name })
}

func (r *reader) applyDefaults(d *draft) {
	for _, k := range r.defaults[d.Kind] {
		if label, ok := k.fallback.(string); ok && k.isLabel(d.Kind) {
			d.Label = cmp.Or(d.Label, label)
		} else if !d.has(k.name) {
			d.Properties = append(d.Properties, record.Property{Key: k.name, Value: k.fallback, Place: d.Place})
		}
	}
}
