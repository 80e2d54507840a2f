package conformance

import (
	"encoding/json"
	"fmt"
	"math/big"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/google/uuid"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/traversal"
)

// notation reads the scenarios' way of writing values: d[1].i, v[marko], l[a,b].
type notation struct {
	// contents returns the graph in which elements are looked up by name.
	contents func() (*value.Graph, error)
}

var (
	tagged      = regexp.MustCompile(`(?s)^(str|uuid|dt|vp|[dlspmvetDM])\[(.*)\](?:\.(\w+))?$`)
	triple      = regexp.MustCompile(`^(.+?)-(.+?)->(.+)$`)
	strayQuotes = regexp.MustCompile(`l\["(\w+)"\]`)
)

func (n notation) parse(text string) (any, error) {
	switch text {
	case "null":
		return nil, nil
	case "true", "false":
		return text == "true", nil
	}
	parts := tagged.FindStringSubmatch(text)
	if parts == nil {
		return text, nil
	}
	tag, body, suffix := parts[1], parts[2], parts[3]
	switch tag {
	case "str":
		return body, nil
	case "d":
		return parseNumber(body, suffix)
	case "dt":
		return time.Parse(time.RFC3339Nano, body)
	case "uuid":
		return uuid.Parse(body)
	case "t":
		return traversal.T(body), nil
	case "M":
		return traversal.Merge(body), nil
	case "D":
		return traversal.Direction(strings.NewReplacer("from", "OUT", "to", "IN").Replace(body)), nil
	case "m":
		return n.parseMap(body)
	case "v", "e", "vp":
		return n.parseElement(tag, body, suffix)
	}
	items, err := n.parseAll(splitItems(body))
	switch tag {
	case "s":
		return value.NewSet(items...), err
	case "p":
		return &value.Path{Objects: items, Labels: make([][]string, len(items))}, err
	}
	return items, err
}

func (n notation) parseAll(texts []string) ([]any, error) {
	items := make([]any, len(texts))
	for i, text := range texts {
		item, err := n.parse(text)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", text, err)
		}
		items[i] = item
	}
	return items, nil
}

// splitItems splits at the commas that are outside brackets.
func splitItems(body string) []string {
	if body == "" {
		return nil
	}
	var items []string
	depth, start := 0, 0
	for i, c := range body {
		switch {
		case c == '[':
			depth++
		case c == ']':
			depth--
		case c == ',' && depth == 0:
			items = append(items, strings.Trim(body[start:i], " "))
			start = i + 1
		}
	}
	return append(items, strings.Trim(body[start:], " "))
}

func parseNumber(digits, suffix string) (any, error) {
	switch suffix {
	case "b":
		n, err := strconv.ParseInt(digits, 10, 8)
		return int8(n), err
	case "s":
		n, err := strconv.ParseInt(digits, 10, 16)
		return int16(n), err
	case "i":
		n, err := strconv.ParseInt(digits, 10, 32)
		return int32(n), err
	case "l":
		return strconv.ParseInt(digits, 10, 64)
	case "f":
		n, err := strconv.ParseFloat(digits, 32)
		return float32(n), err
	case "d", "":
		return strconv.ParseFloat(digits, 64)
	case "m":
		return value.ParseDecimal(digits)
	case "n":
		if n, ok := new(big.Int).SetString(digits, 10); ok {
			return n, nil
		}
	}
	return nil, fmt.Errorf("d[%s].%s is not a number", digits, suffix)
}

// parseMap reads JSON whose strings are in the notation.
func (n notation) parseMap(body string) (any, error) {
	if !json.Valid([]byte(body)) {
		// A few scenarios leave the quotes of an inner list unescaped.
		body = strayQuotes.ReplaceAllString(body, "l[$1]")
	}
	decoder := json.NewDecoder(strings.NewReader(body))
	decoder.UseNumber()
	return n.readJSON(decoder)
}

// readJSON goes token by token, to keep the order of a map's keys.
func (n notation) readJSON(decoder *json.Decoder) (any, error) {
	token, err := decoder.Token()
	if err != nil {
		return nil, err
	}
	switch token := token.(type) {
	case string:
		return n.parse(token)
	case json.Number:
		if strings.ContainsAny(token.String(), ".eE") {
			return parseNumber(token.String(), "d")
		}
		return parseNumber(token.String(), "i")
	case json.Delim:
		items := []any{}
		for decoder.More() {
			item, err := n.readJSON(decoder)
			if err != nil {
				return nil, err
			}
			items = append(items, item)
		}
		_, err := decoder.Token()
		if token == '{' {
			return value.MapOf(items...), err
		}
		return items, err
	}
	return token, nil
}

func (n notation) parseElement(tag, body, suffix string) (any, error) {
	graph, err := n.contents()
	if err != nil {
		return nil, err
	}
	if tag == "v" {
		vertex := vertexNamed(graph, body)
		if vertex == nil {
			// This is how scenarios speak of a vertex that does not exist.
			vertex = &value.Vertex{ID: body, Label: "vertex"}
		}
		return partOf(vertex, vertex.ID, suffix), nil
	}
	parts := triple.FindStringSubmatch(body)
	if parts == nil {
		return nil, fmt.Errorf("%s is not of the form a-b->c", body)
	}
	from := vertexNamed(graph, parts[1])
	if from == nil {
		return nil, fmt.Errorf("no vertex is named %s", parts[1])
	}
	if tag == "vp" {
		held, err := n.parse(parts[3])
		if property := propertyOf(from, parts[2], held); property != nil {
			return property, err
		}
	} else if to := vertexNamed(graph, parts[3]); to != nil {
		for _, edge := range graph.Edges {
			if edge.Label == parts[2] && edge.Out.ID == from.ID && edge.In.ID == to.ID {
				return partOf(edge, edge.ID, suffix), nil
			}
		}
	}
	return nil, fmt.Errorf("the graph has no %s[%s]", tag, body)
}

func partOf(element, id any, suffix string) any {
	switch suffix {
	case "id":
		return id
	case "sid":
		return fmt.Sprint(id)
	}
	return element
}

func vertexNamed(graph *value.Graph, name string) *value.Vertex {
	for _, vertex := range graph.Vertices {
		if propertyOf(vertex, "name", name) != nil {
			return vertex
		}
	}
	return nil
}

func propertyOf(vertex *value.Vertex, key string, held any) *value.VertexProperty {
	for _, property := range vertex.Properties {
		if property.Key == key && canonical(property.Value) == canonical(held) {
			return property
		}
	}
	return nil
}

// parseTree reads a drawing with a line "|--value" for each node, indented by
// three spaces for each level.
func (n notation) parseTree(drawing string) (*value.Tree, error) {
	branch := []*value.Tree{value.NewTree()}
	for line := range strings.Lines(drawing) {
		if strings.TrimSpace(line) == "" {
			continue
		}
		indent, text, found := strings.Cut(line, "|--")
		depth := len(indent) / 3
		if !found || depth >= len(branch) {
			return nil, fmt.Errorf("%q is not a line of a tree", line)
		}
		node, err := n.parse(strings.TrimSpace(text))
		if err != nil {
			return nil, err
		}
		branch = append(branch[:depth+1], branch[depth].Child(node))
	}
	return branch[0], nil
}
