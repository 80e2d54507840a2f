package graphml

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/graphio/internal/record"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/values/datatype"
)

// Writer writes one graph, whose keys it has surveyed.
type Writer struct {
	graph record.Graph
	keys  []keyUse
	ids   map[keyUse]string
	taken map[string]bool
}

// keyUse is what needs a <key>. A name that has values of two types needs two.
type keyUse struct {
	kind     pgraph.Kind
	name     string
	dataType datatype.Type
}

// Survey finds the graph's keys, and what of it GraphML cannot hold.
func Survey(graph record.Graph, losses *record.Losses) (*Writer, error) {
	w := &Writer{graph: graph, ids: map[keyUse]string{}, taken: map[string]bool{"labelV": true, "labelE": true}}
	err := w.each(func(e *record.Flat) error {
		checkCharacters(losses, e.Kind, "~id", e.ID)
		checkCharacters(losses, e.Kind, "~label", e.Label)
		for i := range e.Fields {
			w.surveyField(losses, e.Kind, &e.Fields[i])
		}
		return nil
	})
	return w, err
}

func (w *Writer) each(visit func(*record.Flat) error) error {
	if err := record.EachFlat(w.graph, pgraph.VertexKind, visit); err != nil {
		return err
	}
	return record.EachFlat(w.graph, pgraph.EdgeKind, visit)
}

func (w *Writer) surveyField(losses *record.Losses, kind pgraph.Kind, field *record.Field) {
	if field.HasMeta {
		losses.Add(kind, field.Key, record.MetaLoss)
	}
	if len(field.Values) > 1 {
		losses.Add(kind, field.Key, "of several values only the first is written")
	}
	switch t := datatype.Of(field.Values[0]); {
	case t == datatype.None:
		losses.Add(kind, field.Key, "a null is left out")
		return
	case !record.HasText(t):
		losses.Add(kind, field.Key, t.WithArticle()+" is written as a string")
	case t == datatype.String || t == datatype.Character:
		checkCharacters(losses, kind, field.Key, value.String(field.Values[0]))
	}
	checkCharacters(losses, kind, field.Key, field.Key)
	if use := useOf(kind, field); w.ids[use] == "" {
		id := use.name
		for n := len(w.keys); w.taken[id] || strings.ContainsFunc(id, isOddInID); n++ {
			id = fmt.Sprintf("key%d", n)
		}
		w.keys, w.ids[use], w.taken[id] = append(w.keys, use), id, true
	}
}

func isOddInID(r rune) bool {
	return !('a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' || '0' <= r && r <= '9' || r == '_' || r == '-' || r == '.')
}

func useOf(kind pgraph.Kind, field *record.Field) keyUse {
	t := datatype.Of(field.Values[0])
	if !record.HasText(t) {
		t = datatype.String
	}
	return keyUse{kind, field.Key, t}
}

func checkCharacters(losses *record.Losses, kind pgraph.Kind, key, text string) {
	if strings.ContainsFunc(text, isForbidden) || !utf8.ValidString(text) {
		losses.Add(kind, key, "a character that XML forbids is replaced")
	}
}

func isForbidden(r rune) bool {
	return r < ' ' && r != '\t' && r != '\n' && r != '\r' || r == 0xFFFE || r == 0xFFFF
}

// Write writes the graph.
func (w *Writer) Write(to io.Writer) error {
	out := bufio.NewWriterSize(to, 1<<16) // it keeps its first error
	fmt.Fprintf(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<graphml xmlns=%q xmlns:trellis=%q>\n", namespace, ownNamespace)
	for kind, name := range labelKeys {
		fmt.Fprintf(out, "  <key id=%q for=%q attr.name=%[1]q attr.type=\"string\"/>\n", name, tags[kind])
	}
	for _, use := range w.keys {
		standard := cmp.Or(typeNames[use.dataType], "string")
		fmt.Fprintf(out, `  <key id=%q for=%q attr.name="%s" attr.type=%q`, w.ids[use], tags[use.kind], appendEscaped(nil, use.name), standard)
		if readAs, _ := datatype.Parse(standard); readAs != use.dataType || use.name == labelKeys[use.kind] {
			fmt.Fprintf(out, " trellis:type=%q", use.dataType)
		}
		out.WriteString("/>\n")
	}
	out.WriteString("  <graph id=\"G\" edgedefault=\"directed\">\n")
	err := w.each(func(e *record.Flat) error {
		_, err := out.Write(w.appendElement(out.AvailableBuffer(), e))
		return err
	})
	if err != nil {
		return err
	}
	out.WriteString("  </graph>\n</graphml>\n")
	return out.Flush()
}

func (w *Writer) appendElement(text []byte, e *record.Flat) []byte {
	text = append(append(text, "    <"...), tags[e.Kind]...)
	text = appendAttribute(text, "id", e.ID)
	if e.Kind == pgraph.EdgeKind {
		text = appendAttribute(appendAttribute(text, "source", e.From), "target", e.To)
	}
	text = appendData(append(text, '>'), labelKeys[e.Kind], e.Label)
	for i := range e.Fields {
		if field := &e.Fields[i]; field.Values[0] != nil {
			text = appendData(text, w.ids[useOf(e.Kind, field)], string(record.AppendText(nil, field.Values[0])))
		}
	}
	return append(append(append(text, "</"...), tags[e.Kind]...), ">\n"...)
}

func appendAttribute(text []byte, name, content string) []byte {
	text = append(append(append(text, ' '), name...), `="`...)
	return append(appendEscaped(text, content), '"')
}

func appendData(text []byte, key, content string) []byte {
	text = append(appendAttribute(append(text, "<data"...), "key", key), '>')
	return append(appendEscaped(text, content), "</data>"...)
}

var entities = [...]string{'<': "&lt;", '>': "&gt;", '&': "&amp;", '"': "&quot;", '\t': "&#9;", '\n': "&#10;", '\r': "&#13;"}

func appendEscaped(text []byte, content string) []byte {
	for _, r := range content {
		switch {
		case int(r) < len(entities) && entities[r] != "":
			text = append(text, entities[r]...)
		case isForbidden(r):
			text = utf8.AppendRune(text, utf8.RuneError)
		default:
			text = utf8.AppendRune(text, r)
		}
	}
	return text
}
