package graphml

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"slices"
	"strings"

	"github.com/trellis/trellis/graphio/internal/record"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/values/datatype"
)

// key is the declaration that <data> refers to.
type key struct {
	name string
	// domain is the tag of the elements that it is for, or else empty.
	domain   string
	dataType datatype.Type
	// own says that Trellis has typed the key, which is then never a label.
	own bool
	// chosen says that Options.Label names it.
	chosen bool
	// drawing says that the key holds yEd's graphics.
	drawing  bool
	fallback any
}

func (k *key) isFor(kind pgraph.Kind) bool { return k.domain == "" || k.domain == tags[kind] }

func (k *key) isLabel(kind pgraph.Kind) bool {
	return k.chosen || k.name == labelKeys[kind] && !k.own
}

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
	k := &key{name: cmp.Or(name, id), domain: strings.TrimPrefix(domain, "all")}
	_, k.drawing = attribute(start, "yfiles.type")
	k.chosen = r.Label != "" && strings.EqualFold(k.name, r.Label)
	r.typeKey(k, start)
	r.keys[id] = append(r.keys[id], k)
	r.labelsEdges = r.labelsEdges || k.name == labelKeys[pgraph.EdgeKind]
	r.hasChosen = r.hasChosen || k.chosen
	return r.children(nil, func(child xml.StartElement) error {
		at := r.at
		text, form, err := r.content(child)
		if err != nil || child.Name.Local != "default" || text == "" || k.drawing || form != plain {
			return err
		}
		if k.fallback, err = k.parse(text); err != nil {
			return r.sink.Refuse(at.Faultf("the default of %s: %v", record.Quote(k.name), err))
		}
		for kind := range tags {
			if k.fallback != nil && k.isFor(pgraph.Kind(kind)) {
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

// form is what a value is made of.
type form int

const (
	plain form = iota
	// graphics are elements of another namespace, as yEd's are.
	graphics
	// markup is most likely HTML that was not escaped.
	markup
)

// content reads the element that has begun. If it holds other elements, its
// text is the label that yEd has drawn in them.
func (r *reader) content(start xml.StartElement) (text string, f form, err error) {
	var characters strings.Builder
	err = r.children(&characters, func(child xml.StartElement) error {
		if f = max(f, graphics); child.Name.Space == start.Name.Space {
			f = markup
		}
		drawn, err := r.skip(child)
		text = cmp.Or(text, drawn)
		return err
	})
	if f == plain {
		text = characters.String()
	} else if strings.TrimSpace(characters.String()) != "" {
		f = markup
	}
	return text, f, err
}

// keyOf finds the key of a value. NetworkX may give several the same id, one for
// each type that it has met, and then one whose type keeps the text is meant.
func (r *reader) keyOf(kind pgraph.Kind, id, text string) *key {
	keys := r.keys[id]
	if len(keys) == 0 {
		k := &key{name: id, dataType: datatype.String}
		if r.keys[id] = []*key{k}; !k.isLabel(kind) {
			r.note("the key " + record.Quote(id) + " is not declared, so its values are loaded as strings")
		}
		return k
	}
	if len(keys) == 1 {
		return keys[0]
	}
	return slices.MinFunc(keys, func(a, b *key) int { return cmp.Compare(a.misfit(kind, text), b.misfit(kind, text)) })
}

// misfit ranks the keys that share an id, the likeliest first.
func (k *key) misfit(kind pgraph.Kind, text string) int {
	v, err := k.parse(text)
	switch {
	case !k.isFor(kind):
		return 5
	case err != nil:
		return 4
	case k.dataType == datatype.String:
		return 2
	case !strings.EqualFold(string(record.AppendText(nil, v)), text): // such as 007, or 1 as a Boolean
		return 3
	}
	return 1
}

func (r *reader) data(d *draft, start xml.StartElement) error {
	at := r.at
	text, form, err := r.content(start)
	if err != nil {
		return err
	}
	id, _ := attribute(start, "key")
	k := r.keyOf(d.Kind, id, text)
	switch {
	case k.drawing || form == graphics:
		r.note(`of yEd's graphics only the text is loaded, as the property "label"`)
		if form != plain && text != "" && d.drawn.Key == "" {
			d.drawn = record.Property{Key: "label", Value: text, Place: at}
		}
		return nil
	case form == markup:
		return r.refuse(d, at.Faultf("the value of %s holds XML elements; write < as &lt; to keep them as text", record.Quote(k.name)))
	case k.isLabel(d.Kind):
		if k.chosen || !d.labelChosen {
			d.Label, d.labelChosen = text, k.chosen
		}
		return nil
	case d.Kind == pgraph.EdgeKind && d.has(k.name):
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
	if d.drawn.Key != "" && !d.has(d.drawn.Key) {
		d.Properties = append(d.Properties, d.drawn)
	}
	for _, k := range r.defaults[d.Kind] {
		if k.isLabel(d.Kind) {
			d.Label = cmp.Or(d.Label, string(record.AppendText(nil, k.fallback)))
		} else if !d.has(k.name) {
			d.Properties = append(d.Properties, record.Property{Key: k.name, Value: k.fallback, Place: d.Place})
		}
	}
}
