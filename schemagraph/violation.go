package schemagraph

import (
	"errors"
	"fmt"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/schematx"
	"github.com/trellis/trellis/internal/values/datatype"
)

func codeOf(constraint string) fault.Code { return fault.Code("schema." + constraint) }

// Violation is one way in which one element breaks the schema.
type Violation struct {
	// Code is that of the refusal, such as schema.required.
	Code string
	// Key is empty if no key is to blame.
	Label, Key string
	// ID is the vertex's or edge's.
	ID      any
	Message string
}

// Error lets errors.As find the *Violation in the refusal of a write.
func (v *Violation) Error() string { return v.Message }

func (v Violation) refusal() error { return fault.New(fault.Code(v.Code), "%w", &v) }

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
		place = kind.String() + " " + schematx.Abbreviate(value.String(id))
	}
	return Violation{Code: string(b.code), Label: b.label, Key: b.key, ID: id, Message: b.text + " (" + place + b.ends + ")"}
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
