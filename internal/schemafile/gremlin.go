package schemafile

import (
	"cmp"
	"math/big"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/google/uuid"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/values/valueop"
	"github.com/trellis/trellis/traversal"
)

// Gremlin writes a script that declares the schema in an empty graph.
func (f *File) Gremlin() (string, error) {
	var w, marks scriptWriter
	for _, label := range f.Members {
		marks.markAgain(f.Mode(), nil, label)
	}
	// An inferred key is declared for a moment, and must not meet the limits of a graph-wide one then.
	early, late := split(&f.Definition, nil, func(top *Definition, c Constraint) bool {
		return !hasLiteral(c.Value) || marks.Len() > 0 && top.Section == Properties && slices.Contains(valueLimits, c.Key)
	})
	w.WriteString("s = schema.traversal()\n")
	for _, d := range early.Members {
		w.declare(d)
	}
	if len(f.Constraints) > 0 {
		settings := value.NewMap()
		for _, c := range f.Constraints {
			settings.Set(c.Key, c.Value)
		}
		w.statement(call("call", "schema.configure", settings))
	}
	if w.WriteString(marks.String()); len(late.Members) > 0 {
		w.statement(call("call", "schema.load", value.MapOf("schema", block(late.lines()))))
	}
	return w.String(), f.checkText()
}

var valueLimits = []string{"minValue", "maxValue", "minLength", "maxLength", "pattern", "allowedValues", "default"}

type scriptWriter struct{ strings.Builder }

func call(name string, args ...any) string {
	return traversal.Instruction{Name: name, Args: args}.String()
}

// statement writes a traversal, with a line for each part.
func (w *scriptWriter) statement(parts ...string) {
	w.WriteString("s." + strings.Join(parts, ".\n    ") + ".iterate()\n")
}

func (w *scriptWriter) declare(d *Definition) {
	start := map[Section]string{VertexTypes: "addVType", EdgeTypes: "addEType", Properties: "propertyType"}[d.Section]
	if d.Section == Indexes {
		w.statement(d.addIndex())
		return
	}
	head := call(start, d.Name)
	for _, role := range slices.Concat(d.In(From), d.In(To)) {
		head += "." + call(string(role.Section), role.Name)
	}
	w.statement(append([]string{head + d.constraintCalls()}, d.memberCalls()...)...)
	for _, role := range slices.Concat(d.In(From), d.In(To)) {
		if calls := role.constraintCalls(); calls != "" {
			w.statement(d.lookUp(nil) + "." + role.lookUp(d) + calls)
		}
	}
}

// memberCalls declares the keys and indexes of a label or of a key.
func (d *Definition) memberCalls() (parts []string) {
	for _, key := range d.In(Properties) {
		parts = append(append(parts, key.lookUp(d)+key.constraintCalls()), key.memberCalls()...)
	}
	for _, index := range d.In(Indexes) {
		if d.Section == Properties { // addIndex covers meta-properties only right after one
			parts = append(parts, d.lookUp(nil)+"."+call("metaPropertyType", index.Keys[0])+"."+index.addIndex())
		} else if d.endsInMeta() {
			parts = append(parts, d.In(Properties)[0].lookUp(d)+"."+index.addIndex())
		} else {
			parts = append(parts, index.addIndex())
		}
	}
	return parts
}

// endsInMeta reports whether the calls for a label's keys end on a meta-property.
func (d *Definition) endsInMeta() bool {
	keys := d.In(Properties)
	return len(keys) > 0 && len(keys[len(keys)-1].Members) > 0
}

func (d *Definition) addIndex() string {
	args := []any{d.Name}
	for _, key := range d.Keys {
		args = append(args, key)
	}
	return call("addIndex", args...) + d.constraintCalls()
}

// lookUp returns the step from its owner, or from the source, to a type or role.
func (d *Definition) lookUp(owner *Definition) string {
	switch {
	case d.Section == From:
		return call("edgeRole", d.Name, traversal.Out)
	case d.Section == To:
		return call("edgeRole", d.Name, traversal.In)
	case d.Section == VertexTypes:
		return call("vertexType", d.Name)
	case d.Section == EdgeTypes:
		return call("edgeType", d.Name)
	case owner != nil && owner.Section == Properties:
		return call("metaPropertyType", d.Name)
	}
	return call("propertyType", d.Name)
}

func (d *Definition) constraintCalls() (calls string) {
	for _, key := range SortKeys(d.constraintKeys()) {
		calls += "." + call("constraint", key, d.Get(key))
	}
	if d.Origin != Declared {
		calls += "." + call("constraint", inferredWord, true)
	}
	return calls
}

// markAgain marks the inferred definitions that entering the mode has adopted.
func (w *scriptWriter) markAgain(mode string, owners []*Definition, d *Definition) {
	path := append(slices.Clip(owners), d)
	if d.Origin != Declared && (mode == "strict" || mode == "known" && !d.Section.IsRole()) {
		steps := path[0].lookUp(nil)
		for i, next := range path[1:] {
			steps += "." + next.lookUp(path[i])
		}
		w.statement(steps + "." + call("constraint", inferredWord, true))
	}
	for _, member := range d.Members {
		w.markAgain(mode, path, member)
	}
}

// hasLiteral reports whether a script can write a value with its exact type.
func hasLiteral(v any) bool {
	lacksLiteral := func(v any) bool { return !hasLiteral(v) }
	switch x := v.(type) {
	case nil, bool, int8, int16, int32, int64, float64, *big.Int, value.Decimal, uuid.UUID:
		return true
	case float32:
		return x-x == 0 // NaN and the infinities would come back as Doubles
	case string:
		return utf8.ValidString(x)
	case time.Time:
		back, err := valueop.ParseDate(valueop.FormatDate(x))
		return err == nil && value.Same(back, x)
	case []any:
		return !slices.ContainsFunc(x, lacksLiteral)
	case *value.Map:
		return !slices.ContainsFunc(x.Keys(), lacksLiteral) && !slices.ContainsFunc(x.Values(), lacksLiteral)
	}
	return false
}

// split parts the constraints of a definition and its members in two. top is the
// outermost definition that d is in, or nil for the file, whose settings it leaves out.
func split(d, top *Definition, isLate func(top *Definition, c Constraint) bool) (early, late *Definition) {
	bare := func() *Definition {
		return &Definition{Section: d.Section, Name: d.Name, Origin: d.Origin, Keys: d.Keys, Converts: d.Converts}
	}
	early, late = bare(), bare()
	for _, c := range d.Constraints {
		if top != nil && isLate(top, c) {
			late.Set(c)
		} else if top != nil {
			early.Set(c)
		}
	}
	for _, member := range d.Members {
		first, second := split(member, cmp.Or(top, member), isLate)
		if early.Members = append(early.Members, first); len(second.Constraints)+len(second.Members) > 0 {
			late.Members = append(late.Members, second)
		}
	}
	return early, late
}
