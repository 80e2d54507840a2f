package graphml

import (
	"bufio"
	"encoding/xml"
	"errors"
	"io"
	"strings"

	"github.com/trellis/trellis/graphio/internal/record"
	"github.com/trellis/trellis/internal/pgraph"
)

// Options say how to read a file.
type Options struct {
	// TextIDs keeps an id that is a plain integer as text.
	TextIDs bool
	// Label names, in any case, a key whose values are labels.
	Label string
}

// deepestGroup bounds the nesting of graphs in nodes.
const deepestGroup = 100

type reader struct {
	Options
	sink    record.Sink
	decoder *xml.Decoder
	// at is the place of the latest token.
	at record.Place

	keys map[string][]*key
	// defaults are the keys that have one, by the kind of element.
	defaults [2][]*key
	// labelsEdges says that the file has TinkerPop's key for an edge's label.
	labelsEdges bool
	// hasChosen says that it has the key that Label names.
	hasChosen bool
	depth     int
	noted     map[string]bool
}

// Read gives a file's vertices and edges to the sink.
func Read(open record.Opener, options Options, sink record.Sink) error {
	file, err := open()
	if err != nil {
		return err
	}
	defer file.Close()
	r := &reader{Options: options, sink: sink, keys: map[string][]*key{}, noted: map[string]bool{}}
	r.decoder = xml.NewDecoder(bufio.NewReaderSize(file, 1<<16))
	r.decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	roots := 0
	err = r.children(nil, func(root xml.StartElement) error {
		if roots++; root.Name.Local != "graphml" {
			return r.at.Faultf("this is not GraphML: it has <%s> where <graphml> should be", root.Name.Local)
		}
		return r.graph(false)
	})
	if r.Label != "" && !r.hasChosen {
		r.note("there is no key " + record.Quote(r.Label) + ", so --label does not apply")
	}
	if errors.Is(err, io.EOF) && roots == 0 {
		return r.at.Faultf("this is not GraphML: it has no <graphml> element")
	} else if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

func (r *reader) note(text string) {
	if !r.noted[text] {
		r.noted[text] = true
		r.sink.Note(text)
	}
}

func (r *reader) token() (xml.Token, error) {
	r.at.Line, r.at.Column = r.decoder.InputPos()
	token, err := r.decoder.Token()
	if err == nil {
		return token, nil
	}
	r.at.Line, r.at.Column = r.decoder.InputPos()
	var syntax *xml.SyntaxError
	switch {
	case errors.As(err, &syntax) && strings.Contains(syntax.Msg, "unexpected EOF"):
		return nil, r.at.Faultf("the XML stops in the middle of an element; the file may have been cut short")
	case errors.As(err, &syntax):
		return nil, r.at.Faultf("the XML is not well formed: %s", syntax.Msg)
	case strings.HasPrefix(err.Error(), "xml: "):
		return nil, r.at.Faultf("the XML cannot be read: %s", strings.TrimPrefix(err.Error(), "xml: "))
	}
	return nil, err
}

// children visits the elements inside the one that has begun, up to its end, and
// gathers its text. A visit must read its element to the end.
func (r *reader) children(text *strings.Builder, visit func(xml.StartElement) error) error {
	for {
		token, err := r.token()
		switch token := token.(type) {
		case xml.StartElement:
			err = visit(token)
		case xml.EndElement:
			return nil
		case xml.CharData:
			if text != nil {
				text.Write(token)
			}
		}
		if err != nil {
			return err
		}
	}
}

// skip reads to the end of the element that has begun. It returns the text of
// the first label that yEd has drawn in it.
func (r *reader) skip(start xml.StartElement) (drawnLabel string, err error) {
	inLabel := false
	var token xml.Token = start
	for depth := 0; err == nil; token, err = r.token() {
		switch token := token.(type) {
		case xml.StartElement:
			depth++
			name := token.Name.Local
			if drawnLabel == "" && name == "Label" {
				drawnLabel, _ = attribute(token, "Text")
			}
			inLabel = drawnLabel == "" && (name == "NodeLabel" || name == "EdgeLabel" || name == "Label.Text")
		case xml.EndElement:
			if depth, inLabel = depth-1, false; depth == 0 {
				return drawnLabel, nil
			}
		case xml.CharData:
			if inLabel {
				drawnLabel += strings.TrimSpace(string(token))
			}
		}
	}
	return "", err
}

// attribute returns an attribute that is in no namespace.
func attribute(start xml.StartElement, name string) (string, bool) {
	for _, a := range start.Attr {
		if a.Name.Local == name && a.Name.Space == "" {
			return a.Value, true
		}
	}
	return "", false
}

// graph reads the content of <graphml> or <graph>.
func (r *reader) graph(undirected bool) error {
	if r.depth++; r.depth > deepestGroup {
		return r.at.Faultf("graphs are nested more than %d deep", deepestGroup)
	}
	defer func() { r.depth-- }()
	return r.children(nil, func(start xml.StartElement) error {
		switch start.Name.Local {
		case "key":
			return r.declareKey(start)
		case "graph":
			return r.subgraph(start)
		case "node":
			return r.element(pgraph.VertexKind, start)
		case "edge":
			if directed, given := attribute(start, "directed"); directed == "false" || undirected && !given {
				r.note("each undirected edge is loaded once, from its source to its target; both() follows it either way")
			}
			return r.element(pgraph.EdgeKind, start)
		case "hyperedge":
			if err := r.sink.Refuse(r.at.Faultf("a hyperedge cannot be loaded, as an edge has two ends; make it a node")); err != nil {
				return err
			}
		case "data":
			r.note("data about the graph as a whole is left out")
		case "desc":
		default:
			r.note("<" + start.Name.Local + "> elements are left out")
		}
		_, err := r.skip(start)
		return err
	})
}

func (r *reader) subgraph(start xml.StartElement) error {
	direction, _ := attribute(start, "edgedefault")
	return r.graph(direction == "undirected")
}

// draft is an element that is being read.
type draft struct {
	record.Element
	// drawn is yEd's label, which yields to a key of the same name.
	drawn record.Property
	// labelChosen says that the label is from the key that Options.Label names.
	labelChosen bool
}

func (r *reader) refuse(d *draft, f *record.Fault) error {
	d.Traits |= record.Broken
	return r.sink.Refuse(f)
}

func (r *reader) id(start xml.StartElement, name string) any {
	if text, ok := attribute(start, name); ok {
		return record.IDOfText(text, r.TextIDs)
	}
	return nil
}

func (r *reader) element(kind pgraph.Kind, start xml.StartElement) error {
	d := &draft{Element: record.Element{Kind: kind, ID: r.id(start, "id"), Place: r.at}}
	d.Label, _ = attribute(start, "label") // as TinkerPop 2 wrote it
	if kind == pgraph.EdgeKind {
		if d.From, d.To = r.id(start, "source"), r.id(start, "target"); d.From == nil || d.To == nil {
			if err := r.refuse(d, r.at.Faultf("an edge must have a source and a target")); err != nil {
				return err
			}
		}
		if !r.labelsEdges {
			d.Traits |= record.LocalID // NetworkX numbers the edges of each pair of nodes from 0
		}
	}
	err := r.children(nil, func(child xml.StartElement) error {
		switch child.Name.Local {
		case "data":
			return r.data(d, child)
		case "graph":
			r.note("the nodes of a group are loaded beside it, and which group they were in is left out")
			return r.subgraph(child)
		}
		r.note("<" + child.Name.Local + "> elements are left out")
		_, err := r.skip(child)
		return err
	})
	if err != nil {
		return err
	}
	r.applyDefaults(d)
	return r.sink.Add(&d.Element)
}
