package schemagraph

import (
	"fmt"
	"slices"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/schematx"
	"github.com/trellis/trellis/internal/values/datatype"
	"github.com/trellis/trellis/internal/values/valueop"
)

// valueKeys are the constraints whose values are those of the key itself.
var valueKeys = [...]string{"minValue", "maxValue", "default", "allowedValues"}

// inOwnType converts such a constraint's value to its key's type, where it can.
func (s *structure) inOwnType(d *def, key string, v any) any {
	if d.kind != PropertyType || !slices.Contains(valueKeys[:], key) {
		return v
	}
	b := s.bindingOf(d)
	list, ok := v.([]any)
	if !ok || key != "allowedValues" {
		return b.convert(v)
	}
	converted := make([]any, len(list))
	for i, item := range list {
		converted[i] = b.convert(item)
	}
	return converted
}

// settle brings the definitions that share values with d in line with it, and
// refuses a contradiction among them. key is the constraint that was set.
func (tx *transaction) settle(d *def, key string) error {
	var conflict string
	if d.kind != PropertyType {
		conflict = tx.now.structuralConflict(d)
	}
	for _, related := range tx.now.relatives(d) {
		tx.retypeConstraints(related)
		tx.alignInferred(tx.now.def(related.num))
		if conflict == "" {
			conflict = tx.now.keyConflict(tx.now.bindingOf(related))
		}
	}
	if conflict == "" {
		return nil
	}
	return fault.New(codeOf(key), "%s of %s is at odds with the schema: %s", key, tx.now.path(d), conflict)
}

// checkAdopted refuses to adopt a key that contradicts a graph-wide one, as it was free to while it was inferred.
func (tx *transaction) checkAdopted(since mark) error {
	for _, r := range tx.undo[since.undo:] {
		if d := tx.now.def(r.num); r.old != nil && r.old.inferred && d.declared() && d.kind == PropertyType {
			if conflict := tx.now.keyConflict(tx.now.bindingOf(d)); conflict != "" {
				return fault.New(codeOf("inferred"), "%s cannot be declared as it stands: %s", tx.now.path(d), conflict)
			}
		}
	}
	return nil
}

// relatives returns a key, and then the others that it holds for.
func (s *structure) relatives(d *def) []*def {
	if d.kind != PropertyType {
		return nil
	}
	others := s.keysUnder(d)
	if d.isGraphWide() { // it holds for the meta-properties of graph-wide keys too
		others = s.keysNamed(d.name)
	}
	return append([]*def{d}, slices.DeleteFunc(others, func(k *def) bool { return k.num == d.num || k.dropped })...)
}

func (tx *transaction) retypeConstraints(d *def) {
	retyped := d
	for _, key := range valueKeys {
		if v := tx.now.inOwnType(d, key, d.constraint(key)); !value.Same(v, d.constraint(key)) {
			retyped = retyped.with(key, v)
		}
	}
	if retyped != d {
		tx.put(retyped)
	}
}

func (s *structure) structuralConflict(d *def) string {
	if d.vertexCentric && d.constraint("element") == "vertex" {
		return "a vertex-centric index holds edges, but its element is vertex"
	}
	roles := []*def{d}
	if d.kind != Role {
		roles = s.children(d.num, Role)
	}
	for _, role := range roles {
		m := s.defs[role.owner].multiplicity
		switch {
		case role.minCount > role.maxCount:
			return fmt.Sprintf("minCount %d is above maxCount %d", role.minCount, role.maxCount)
		case role.minCount > 1 && allowsOnlyOne(m, role.direction):
			return fmt.Sprintf("%s has the minCount %d, but %s allows one edge", s.path(role), role.minCount, m)
		}
	}
	return ""
}

func allowsOnlyOne(multiplicity string, direction pgraph.Direction) bool {
	return multiplicity == one2One || multiplicity == many2One && direction == pgraph.Out ||
		multiplicity == one2Many && direction == pgraph.In
}

// keyConflict says why no value could meet all the declarations of a key.
func (s *structure) keyConflict(b binding) string {
	declared := slices.DeleteFunc(slices.Clone(b.defs[:]), func(d *def) bool { return !d.declared() })
	for _, x := range declared {
		for _, y := range declared {
			if key, other := pairConflict(x, y); key != "" {
				holder := "also"
				if x != y {
					holder = s.title(y) + " has"
				}
				return fmt.Sprintf("%s has %s %s, but %s %s %s",
					s.title(x), key, schematx.Show(x.constraint(key)), holder, other, schematx.Show(y.constraint(other)))
			}
		}
	}
	complaint := func(v any) string {
		for _, d := range declared {
			if key, text := d.judge(b.convert(v)); key != "" {
				return s.keyPath(b) + " " + text
			}
		}
		return ""
	}
	for _, d := range declared {
		if d.fallback != nil && complaint(d.fallback) != "" {
			return "the default is not allowed, as " + complaint(d.fallback)
		}
		if d.allowed != nil && !slices.ContainsFunc(d.allowed, func(v any) bool { return complaint(v) == "" }) {
			return "none of allowedValues is possible, as " + complaint(d.allowed[0])
		}
	}
	return ""
}

// pairConflict returns a constraint of x and one of y that exclude each other. x may be y.
func pairConflict(x, y *def) (key, other string) {
	switch {
	case x.dataType != datatype.None && !x.dataType.Includes(y.dataType) && !y.dataType.Includes(x.dataType):
		return "type", "type"
	case x.cardinality != "" && y.cardinality != "" && x.cardinality != y.cardinality:
		return "cardinality", "cardinality"
	case x.minValue != nil && y.maxValue != nil && !isAtMost(x.minValue, y.maxValue):
		return "minValue", "maxValue"
	case x.minLength > y.maxLength:
		return "minLength", "maxLength"
	}
	return x.unsuitedTo(y.dataType), "type"
}

// unsuitedTo returns a constraint that makes no sense for values of a type.
func (d *def) unsuitedTo(t datatype.Type) string {
	if t == datatype.None || t == datatype.Object {
		return ""
	}
	isForeign := func(v any) bool {
		_, converts := t.Convert(v, false)
		return !converts
	}
	for _, key := range [...]string{"minValue", "maxValue"} {
		if bound := d.constraint(key); isForeign(bound) && !(t.IsNumber() && valueop.IsNumber(bound)) {
			return key
		}
	}
	isText := t == datatype.String || t == datatype.Character
	hasLength := isText || t == datatype.Binary || t == datatype.List || t == datatype.Set || t == datatype.Map
	switch {
	case d.pattern != nil && !isText:
		return "pattern"
	case d.minLength > 0 && !hasLength:
		return "minLength"
	case d.maxLength != unbounded && !hasLength:
		return "maxLength"
	case d.dataType == t && slices.ContainsFunc(d.allowed, isForeign):
		return "allowedValues"
	}
	return ""
}
