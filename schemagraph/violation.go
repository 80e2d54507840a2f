package schemagraph

import (
	"errors"
	"fmt"
	"strconv"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/datatype"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/pgraph"
)

// The codes of refusals that are no constraint's. A constraint's is "schema." and its key.
const (
	CodeUnknown    fault.Code = "schema.unknown"    // no such label, key, type or constraint
	CodeConnection fault.Code = "schema.connection" // an edge between types that it may not join
	CodeInUse      fault.Code = "schema.inUse"      // data still uses what was dropped
	CodeExists     fault.Code = "schema.exists"     // the name is taken
	CodeLocked     fault.Code = "schema.locked"     // the schema is locked
	CodeStep       fault.Code = "schema.step"       // a step in the wrong graph, or on the wrong element
)

func codeOf(constraint string) fault.Code { return fault.Code("schema." + constraint) }

// Violation is one way in which one element breaks the schema.
type Violation struct {
	Code fault.Code
	// Key is empty if no key is to blame.
	Label, Key string
	// ID is the vertex's or edge's.
	ID      any
	Message string
}

// Error lets errors.As find the *Violation in the refusal of a write.
func (v *Violation) Error() string { return v.Message }

func (v Violation) refusal() error { return fault.New(v.Code, "%w", &v) }

// Map returns the violation as validate yields it.
func (v Violation) Map() *value.Map {
	var key any
	if v.Key != "" {
		key = v.Key
	}
	return value.MapOf("code", string(v.Code), "label", v.Label, "key", key, "id", v.ID, "message", v.Message)
}

// breach is a violation that has not been pinned on its element yet.
type breach struct {
	code       fault.Code
	label, key string
	text       string
	// ends places an edge that is not stored, and so may have no id to be found by.
	ends string
}

func (b *breach) Error() string { return b.text }

// breach blames a definition.
func (s *structure) breach(code fault.Code, d *def, format string, args ...any) error {
	b := &breach{code: code, text: fmt.Sprintf(format, args...)}
	if root := s.root(d); root.kind.isLabel() {
		b.label = root.name
	}
	if d.kind == PropertyType {
		b.key = d.name
	}
	return b
}

// keyBreach blames a key, whose path begins the message.
func (s *structure) keyBreach(code fault.Code, b binding, format string, args ...any) error {
	return &breach{code: code, label: s.labelName(b), key: b.name, text: s.keyPath(b) + " " + fmt.Sprintf(format, args...)}
}

func (s *structure) labelName(b binding) string {
	if b.owner == nil {
		return ""
	}
	return s.root(b.owner).name
}

func (b *breach) at(kind pgraph.Kind, id any) Violation {
	place := "new " + kind.String()
	if id != nil {
		place = kind.String() + " " + abbreviate(value.String(id))
	}
	return Violation{Code: b.code, Label: b.label, Key: b.key, ID: id, Message: b.text + " (" + place + b.ends + ")"}
}

// refusal turns a breach into the error for an element, whose id is nil if it
// has none yet. Any other error passes.
func refusal(err error, kind pgraph.Kind, id any) error {
	var b *breach
	if errors.As(err, &b) {
		return b.at(kind, id).refusal()
	}
	return err
}

func abbreviate(text string) string {
	const longest = 80
	runes := 0
	for i := range text {
		if runes++; runes > longest {
			return text[:i] + "…"
		}
	}
	return text
}

// show writes a value in a message.
func show(v any) string {
	if text, ok := v.(string); ok {
		return strconv.Quote(abbreviate(text))
	}
	return abbreviate(value.String(v))
}

// typeOf names a value's type in a message, with its article.
func typeOf(v any) string {
	if t := datatype.Of(v); t != datatype.Object {
		return t.WithArticle()
	}
	return "a " + value.TypeName(v)
}

func plural(n int64, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
