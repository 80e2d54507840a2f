package schema

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/trellis/trellis"
	"github.com/trellis/trellis/internal/lang/traversalop"
	"github.com/trellis/trellis/traversal"
)

// write is one change to the data, which each route says in its own way.
type write struct {
	action    action
	id, label string
	from, to  string // of an edge
	props     []prop
	// dropKey, for a drop, names a property. Without it the element goes.
	dropKey string
	// blames is the element that a refusal names, if it is not the one written.
	blames string
}

type action int

const (
	add action = iota
	set
	drop
)

type prop struct {
	key   string
	value any // a string or an int32
	// since is a meta-property, unless it is 0.
	since int32
	// joins says that the value is added to those that the key has.
	joins bool
}

func (w write) isEdge() bool { return w.from != "" }

func (w write) element() string {
	switch {
	case w.blames != "":
		return w.blames
	case w.isEdge():
		return "edge " + w.id
	}
	return "vertex " + w.id
}

// fitsAMap is false for a meta-property, and for two values of one key.
func (w write) fitsAMap() bool {
	return !slices.ContainsFunc(w.props, func(p prop) bool { return p.since != 0 || p.joins && w.action == add })
}

// script says the write with addV, addE, property or drop.
func (w write) script() string {
	text := fmt.Sprintf("g.V('%s')", w.id)
	switch {
	case w.action == add && w.isEdge():
		text = fmt.Sprintf("g.addE('%s').from(V('%s')).to(V('%s')).property(id, '%s')", w.label, w.from, w.to, w.id)
	case w.action == add:
		text = fmt.Sprintf("g.addV('%s').property(id, '%s')", w.label, w.id)
	case w.isEdge():
		text = fmt.Sprintf("g.E('%s')", w.id)
	}
	for _, p := range w.props {
		args := fmt.Sprintf("'%s', %s", p.key, traversalop.Literal(p.value))
		if p.joins {
			args = "list, " + args
		}
		if p.since != 0 {
			args += fmt.Sprint(", 'since', ", p.since)
		}
		text += ".property(" + args + ")"
	}
	if w.dropKey != "" {
		text += fmt.Sprintf(".properties('%s')", w.dropKey)
	}
	if w.action == drop {
		text += ".drop()"
	}
	return text + ".iterate()"
}

// merge says the write with mergeV or mergeE, as a match or as a creation.
func (w write) merge() string {
	step, identity, option := "mergeV", fmt.Sprintf("(T.id): '%s', (T.label): '%s'", w.id, w.label), "onCreate"
	if w.isEdge() {
		step, identity = "mergeE", fmt.Sprintf("%s, (Direction.OUT): '%s', (Direction.IN): '%s'", identity, w.from, w.to)
	}
	if w.action == set {
		option = "onMatch"
	}
	var entries []string
	for _, p := range w.props {
		v := traversalop.Literal(p.value)
		if p.joins {
			v = "Cardinality.list(" + v + ")"
		}
		entries = append(entries, p.key+": "+v)
	}
	if entries == nil {
		entries = []string{":"}
	}
	return fmt.Sprintf("g.%s([%s]).option(%s, [%s]).iterate()", step, identity, option, strings.Join(entries, ", "))
}

// build says the write with the Go builder.
func (w write) build(g *traversal.Source) *traversal.Traversal {
	t := g.V(w.id)
	switch {
	case w.action == add && w.isEdge():
		t = g.V(w.from).AddE(w.label).To(traversal.Anon.V(w.to)).Property(traversal.ID, w.id)
	case w.action == add:
		t = g.AddV(w.label).Property(traversal.ID, w.id)
	case w.isEdge():
		t = g.E(w.id)
	}
	for _, p := range w.props {
		args := []any{p.key, p.value}
		if p.joins {
			args = slices.Insert(args, 0, any(traversal.List))
		}
		if p.since != 0 {
			args = append(args, "since", p.since)
		}
		t = t.Property(args...)
	}
	if w.dropKey != "" {
		t = t.Properties(w.dropKey)
	}
	if w.action == drop {
		t = t.Drop()
	}
	return t
}

// file saves a new element as CSV if that is wanted and can say it. Otherwise a
// vertex is GraphSON, and an edge GraphML.
func (w write) file(t *testing.T, dir string, preferCSV bool) string {
	name, content := "new.json", w.graphSON()
	if preferCSV && w.fitsAMap() {
		name, content = "new.csv", w.csv()
	} else if w.isEdge() {
		name, content = "new.xml", w.graphML()
	}
	must(t, os.WriteFile(filepath.Join(dir, name), []byte(content+"\n"), 0o600))
	return name
}

func (w write) csv() string {
	header, row := "~id,~label", w.id+","+w.label
	if w.isEdge() {
		header, row = header+",~from,~to", row+","+w.from+","+w.to
	}
	for _, p := range w.props {
		header, row = header+","+p.key+":"+p.typeInFiles(), fmt.Sprint(row, ",", p.value)
	}
	return header + "\n" + row
}

func (p prop) typeInFiles() string {
	if _, isText := p.value.(string); isText {
		return "string"
	}
	return "int"
}

func (w write) graphML() string {
	const key, data = `<key id="%s" for="edge" attr.name="%[1]s" attr.type="%s"/>`, `<data key="%s">%v</data>`
	var keys, values string
	for _, p := range slices.Concat(props("labelE", w.label), w.props) {
		keys, values = keys+fmt.Sprintf(key, p.key, p.typeInFiles()), values+fmt.Sprintf(data, p.key, p.value)
	}
	return fmt.Sprintf(`<graphml>%s<graph edgedefault="directed"><edge id="%s" source="%s" target="%s">%s</edge></graph></graphml>`,
		keys, w.id, w.from, w.to, values)
}

func (w write) graphSON() string {
	typed := func(v any) string {
		if text, isText := v.(string); isText {
			return `"` + text + `"`
		}
		return fmt.Sprintf(`{"@type":"g:Int32","@value":%d}`, v)
	}
	var keys []string
	for i, p := range w.props {
		entry := fmt.Sprintf(`{"id":"new-%d","value":%s`, i, typed(p.value))
		if p.since != 0 {
			entry += `,"properties":{"since":` + typed(p.since) + "}"
		}
		if last := len(keys) - 1; p.joins {
			keys[last] = strings.TrimSuffix(keys[last], "]") + "," + entry + "}]"
		} else {
			keys = append(keys, fmt.Sprintf(`"%s":[%s}]`, p.key, entry))
		}
	}
	return fmt.Sprintf(`{"id":"%s","label":"%s","properties":{%s}}`, w.id, w.label, strings.Join(keys, ","))
}

// route is one way to write.
type route struct {
	name string
	// takes reports whether the route can say a write.
	takes func(write) bool
	// send makes the write, within the process. dir is the graph's folder for io().
	send func(t *testing.T, graph *trellis.Graph, dir string, w write) error
}

// The routes that a table may mark as senseless.
const (
	addVRoute     = "addV"
	addERoute     = "addE"
	propertyRoute = "property"
	mergeVRoute   = "mergeV"
	mergeERoute   = "mergeE"
	dropRoute     = "drop"
	ioRoute       = "io"
	loadRoute     = "load"
	goRoute       = "Go"
	raceRoute     = "race"
	rivalsRoute   = "rivals"
)

func scripted(say func(write) string) func(*testing.T, *trellis.Graph, string, write) error {
	return func(t *testing.T, graph *trellis.Graph, _ string, w write) error {
		_, err := graph.Eval(t.Context(), say(w), nil)
		return err
	}
}

func adds(w write) bool { return w.action == add }

func anyWrite(write) bool { return true }

var routes = []route{
	{addVRoute, func(w write) bool { return adds(w) && !w.isEdge() }, scripted(write.script)},
	{addERoute, func(w write) bool { return adds(w) && w.isEdge() }, scripted(write.script)},
	{propertyRoute, func(w write) bool { return w.action == set }, scripted(write.script)},
	{mergeVRoute, func(w write) bool { return w.action != drop && !w.isEdge() && w.fitsAMap() }, scripted(write.merge)},
	{mergeERoute, func(w write) bool { return w.action != drop && w.isEdge() }, scripted(write.merge)},
	{dropRoute, func(w write) bool { return w.action == drop }, scripted(write.script)},
	{ioRoute, adds, func(t *testing.T, graph *trellis.Graph, dir string, w write) error {
		_, err := graph.Eval(t.Context(), "g.io(file).read().iterate()", map[string]any{"file": w.file(t, dir, false)})
		return err
	}},
	{goRoute, anyWrite, func(t *testing.T, graph *trellis.Graph, _ string, w write) error {
		return graph.Update(t.Context(), func(tx *trellis.Tx) error { return w.build(tx.Traversal()).Iterate() })
	}},
}
