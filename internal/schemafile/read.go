package schemafile

import (
	"encoding/json"
	"slices"
	"strings"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/values/datatype"
)

// formatVersion is the newest format of the file.
const formatVersion = "1"

// The members of a definition that are neither constraints nor sections.
const (
	renamedFromWord = "renamedFrom"
	inferredWord    = "inferred"
	keysWord        = "keys"
	// constraintsWord holds the keys that are neither constraints nor the user's own, and could be taken for the file's words.
	constraintsWord = "constraints"
	undeclaredValue = "undeclared"
)

var (
	settingKeys = []string{"mode", "validation", "checkNames", "defaultCardinality", "ids", "log", "multiLabels", "nullProperties"}
	ownWords    = []string{"properties", "indexes", "from", "to", renamedFromWord, keysWord, constraintsWord}
	// allowedSections says which sections a definition of each may have.
	allowedSections = map[Section][]Section{
		"":          {VertexTypes, EdgeTypes, Properties, Indexes},
		VertexTypes: {Properties, Indexes},
		EdgeTypes:   {From, To, Properties, Indexes},
		Properties:  {Properties, Indexes},
	}
)

// Parse reads a schema file, or translates one of JanusGraph's. A mistake comes
// with its line and path.
func Parse(text string) (*File, error) {
	root, err := parseJSON(text)
	switch {
	case err != nil:
		return nil, err
	case !root.isObject():
		return nil, root.expected(`an object such as {"vertexTypes": {…}}`)
	case isJanusGraphs(root):
		return fromJanusGraph(root)
	}
	if n := root.member("format"); n != nil {
		if number, ok := n.token.(json.Number); !ok {
			return nil, n.expected("the number " + formatVersion)
		} else if strings.TrimSuffix(string(number), ".0") != formatVersion {
			return nil, n.Blame(fault.New(fault.Format, "the file has the format %.20s, and this Trellis reads the format %s", number, formatVersion))
		}
	}
	f := &File{}
	for _, n := range root.children {
		switch {
		case n.name == "format" || n.name == "$schema":
		case slices.Contains(allowedSections[""], Section(n.name)):
			err = f.readSection(n)
		case slices.Contains(settingKeys, n.name):
			err = f.readConstraint(n)
		default:
			err = n.unknown(append([]string{"format", "vertexTypes", "edgeTypes", "properties", "indexes"}, settingKeys...))
		}
		if err != nil {
			return nil, err
		}
	}
	return f, checkRenames(f)
}

func (d *Definition) readSection(n *node) error {
	section := Section(n.name)
	if section.IsRole() && !n.isObject() {
		return d.readRoleNames(n)
	}
	if !n.isObject() {
		return n.expected("an object with a member for each " + section.Noun())
	}
	for _, child := range n.children {
		member := &Definition{Section: section, Name: child.name, Place: child.Place}
		if err := member.read(child); err != nil {
			return err
		}
		d.Members = append(d.Members, member)
	}
	return nil
}

func (d *Definition) readRoleNames(n *node) error {
	names, err := n.texts("the name of a vertex type")
	for i, name := range names {
		place := n.Place
		if n.isArray() {
			place = n.children[i].Place
		}
		if d.Member(Section(n.name), name) != nil {
			return place.mistake("%s is given twice", quote(name))
		}
		d.Members = append(d.Members, &Definition{Section: Section(n.name), Name: name, Place: place})
	}
	return err
}

func (d *Definition) read(n *node) error {
	switch typeName, isText := n.token.(string); {
	case d.Section == Properties && isText:
		d.Set(Constraint{"type", typeName, n.Place})
		return nil
	case d.Section == Properties && !n.isObject():
		return n.expected(`a type such as "String", or an object of constraints`)
	case d.Section == Indexes && n.member(keysWord) == nil:
		return n.mistake(`an index needs its keys, as in {"keys": ["name"]}`)
	case !n.isObject():
		return n.expected("an object")
	}
	for _, child := range n.children {
		if err := d.readMember(child); err != nil {
			return err
		}
	}
	return nil
}

func (d *Definition) readMember(n *node) (err error) {
	switch {
	case slices.Contains(allowedSections[d.Section], Section(n.name)):
		return d.readSection(n)
	case n.name == renamedFromWord && !d.Section.IsRole():
		d.RenamedFrom, err = n.text("the old name")
		return err
	case n.name == keysWord && d.Section == Indexes:
		d.Keys, err = n.texts("the name of a key")
		return err
	case n.name == inferredWord && d.Section != Indexes:
		origin, ok := map[json.Token]Origin{false: Declared, true: Inferred, undeclaredValue: Undeclared}[n.token]
		if d.Origin = origin; !ok {
			return n.expected("true or false")
		}
		return nil
	case n.name == constraintsWord:
		return d.readConstraints(n)
	}
	switch word, ok := resemblesOwnWord(n.name); {
	case word == n.name && ok:
		return n.mistake("%s has no %s", withArticle(d.Section.Noun()), quote(word))
	case ok:
		return n.unknown([]string{word})
	}
	if _, isType := datatype.Parse(n.token); isType && d.Section.IsLabel() && n.name != "description" && !isUsersKey(n.name) {
		return n.mistake(`a key goes inside "properties": {%s: %s}`, quote(n.name), Value(n.token))
	}
	return d.readConstraint(n)
}

// resemblesOwnWord finds the word of the file that a key is, or is a slip for.
// Stored as a constraint, a misspelled section would drop all that it holds.
func resemblesOwnWord(key string) (string, bool) {
	if key == "indexed" || isUsersKey(key) {
		return "", false
	}
	if word, ok := map[string]string{"property": "properties", "indices": "indexes", "renamed": renamedFromWord}[key]; ok {
		return word, true
	}
	if slices.Contains(ownWords, key) {
		return key, true
	}
	return fault.Nearest(key, ownWords)
}

func (d *Definition) readConstraints(n *node) error {
	if !n.isObject() {
		return n.expected("an object of constraints")
	}
	for _, child := range n.children {
		if child.name == inferredWord {
			return child.mistake("%s stands beside %s, not in it", quote(inferredWord), quote(constraintsWord))
		}
		if err := d.readConstraint(child); err != nil {
			return err
		}
	}
	return nil
}

func (d *Definition) readConstraint(n *node) error {
	const most = 1000
	if len(d.Constraints) == most {
		return n.mistake("a definition has at most %d constraints", most)
	} else if d.Get(n.name) != nil {
		return n.mistake("%s is given twice", quote(n.name))
	}
	v, err := n.value()
	d.Set(Constraint{n.name, v, n.Place})
	return err
}
