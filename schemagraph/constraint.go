package schemagraph

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/lang/traversalop"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/schematx"
	"github.com/trellis/trellis/internal/values/codec"
	"github.com/trellis/trellis/internal/values/datatype"
	"github.com/trellis/trellis/internal/values/valuebase"
	"github.com/trellis/trellis/internal/values/valueop"
	"github.com/trellis/trellis/traversal"
)

// place is a set of the things that a constraint may be set on.
type place uint16

const (
	onVertexType place = 1 << iota
	onEdgeType
	onVertexKey
	onEdgeKey
	onMetaKey
	onWideKey
	onFromRole
	onToRole
	onLabelIndex // on a vertex type, or on a key's meta-properties
	onEdgeIndex
	onWideIndex

	onOwnedKeys = onVertexKey | onEdgeKey | onMetaKey
	onKeys      = onOwnedKeys | onWideKey
	onMultiKeys = onVertexKey | onWideKey
	onRoles     = onFromRole | onToRole
	onIndexes   = onLabelIndex | onEdgeIndex | onWideIndex
	onCentric   = onEdgeIndex | onWideIndex
	onLabels    = onVertexType | onEdgeType
	onAnything  = onLabels | onKeys | onRoles | onIndexes
)

// constraintKind is one row of the table of constraints.
type constraintKind struct {
	on    place
	where string // on, in words
	// parse returns a value's canonical form. Its error ends the sentence "KEY ...".
	parse   func(v any) (any, error)
	compile func(r *rules, canonical any)
	// harmless says that no stored data can break it.
	harmless bool
}

// The multiplicities.
const (
	multi    = "MULTI"
	simple   = "SIMPLE"
	many2One = "MANY2ONE"
	one2Many = "ONE2MANY"
	one2One  = "ONE2ONE"
)

const (
	aKey       = "a property type"
	aMultiKey  = "a vertex's property type"
	anEdgeType = "an edge type"
	aCentric   = "an index on edges"
	aSorted    = "an edge type, a vertex's property type or a vertex-centric index"
)

var constraintKinds = map[string]*constraintKind{
	"type": {onKeys, aKey, parseType, func(r *rules, v any) { r.dataType, _ = datatype.Parse(v) }, false},
	"required": {onOwnedKeys, "a property type that has an owner", parseFlag,
		func(r *rules, v any) { r.required = v == true }, false},
	"unique":    {onKeys | onIndexes, "a property type or an index", parseFlag, func(r *rules, v any) { r.unique = v == true }, false},
	"indexed":   {onKeys, aKey, parseFlag, func(r *rules, v any) { r.indexed = v == true }, true},
	"immutable": {onKeys, aKey, parseFlag, func(r *rules, v any) { r.immutable = v == true }, true},
	"lenient":   {onKeys, aKey, parseFlag, func(r *rules, v any) { r.lenient = v == true }, true},
	"cardinality": {onMultiKeys, aMultiKey, parseChoice("single", "list", "set"),
		func(r *rules, v any) { r.cardinality = traversal.Cardinality(v.(string)) }, false},
	"minValue":      {onKeys, aKey, parseBound, func(r *rules, v any) { r.limited, r.minValue = true, v }, false},
	"maxValue":      {onKeys, aKey, parseBound, func(r *rules, v any) { r.limited, r.maxValue = true, v }, false},
	"minLength":     {onKeys, aKey, parseCount, func(r *rules, v any) { r.limited, r.minLength = true, count(v) }, false},
	"maxLength":     {onKeys, aKey, parseCount, func(r *rules, v any) { r.limited, r.maxLength = true, count(v) }, false},
	"allowedValues": {onKeys, aKey, parseList, func(r *rules, v any) { r.limited, r.allowed = true, v.([]any) }, false},
	"pattern":       {onKeys, aKey, parsePattern, compilePattern, false},
	"default":       {onKeys, aKey, parseStorable, func(r *rules, v any) { r.fallback = v }, true},

	"sortKey": {onMultiKeys | onEdgeType, "an edge type or a vertex's property type", parseNames,
		func(r *rules, v any) { r.sortKey = texts(v.([]any)) }, true},
	"sortOrder": {onMultiKeys | onEdgeType | onIndexes, aSorted, parseChoice("asc", "desc"),
		func(r *rules, v any) { r.descending = v == "desc" }, true},

	"closed": {onLabels, "a vertex type or an edge type", parseFlag,
		func(r *rules, v any) { r.closed, r.open = v == true, v == false }, false},
	"static": {onVertexType, "a vertex type", parseFlag, func(r *rules, v any) { r.static = v == true }, true},
	"multiplicity": {onEdgeType, anEdgeType, parseChoice(multi, simple, many2One, one2Many, one2One),
		func(r *rules, v any) { r.multiplicity = v.(string) }, false},
	"signature":   {onEdgeType, anEdgeType, parseNames, func(r *rules, v any) { r.signature = texts(v.([]any)) }, true},
	"unidirected": {onEdgeType, anEdgeType, parseFlag, func(r *rules, v any) { r.unidirected = v == true }, true},

	"minCount": {onRoles, "a role", parseCount, func(r *rules, v any) { r.minCount = count(v) }, false},
	"maxCount": {onRoles, "a role", parseCount, func(r *rules, v any) { r.maxCount = count(v) }, false},
	"targets":  {onFromRole, "a from role", parseTargets, nil, false}, // kept as numbers, in def.targets

	"element":       {onWideIndex, "an index on all labels", parseElement, func(r *rules, v any) { r.onEdges = v == "edge" }, false},
	"vertexCentric": {onCentric, aCentric, parseFlag, func(r *rules, v any) { r.vertexCentric = v == true }, false},
	"direction": {onCentric, aCentric, parseChoice("OUT", "IN", "BOTH"),
		func(r *rules, v any) { r.within = directionOf(traversal.Direction(v.(string))) }, false},

	"description": {onAnything, "", func(v any) (any, error) { return text(v) }, nil, true},
	"inferred":    {onLabels | onOwnedKeys | onRoles, "a type that data can make, or a role", parseFlag, nil, true}, // kept in def.inferred
}

// ConstraintKeys returns the keys of the built-in constraints, sorted.
func ConstraintKeys() []string { return slices.Sorted(maps.Keys(constraintKinds)) }

func (s *structure) placeOf(d *def) place {
	var owner Kind
	if d.owner != 0 {
		owner = s.defs[d.owner].kind
	}
	switch d.kind {
	case VertexType:
		return onVertexType
	case EdgeType:
		return onEdgeType
	case PropertyType:
		return [...]place{0: onWideKey, VertexType: onVertexKey, EdgeType: onEdgeKey, PropertyType: onMetaKey}[owner]
	case Index:
		return [...]place{0: onWideIndex, VertexType: onLabelIndex, EdgeType: onEdgeIndex, PropertyType: onLabelIndex}[owner]
	}
	if d.direction == pgraph.Out {
		return onFromRole
	}
	return onToRole
}

// parseConstraint returns the canonical form of a constraint's value, if the
// constraint may be set on d.
func (s *structure) parseConstraint(d *def, key string, v any) (any, error) {
	parse := parseStorable
	switch known := constraintKinds[key]; {
	case known != nil && v != nil && known.on&s.placeOf(d) == 0:
		return nil, fault.New(codeOf(key), "%s cannot be set on %s: it belongs on %s", key, s.title(d), known.where)
	case known != nil:
		parse = known.parse
	case key == "" || key == "name" || key == "keys" || strings.HasPrefix(key, "~"):
		return nil, fault.New(schematx.CodeUnknown, "%q cannot be the key of a constraint; rename with property('name', x)", key)
	case !isUsersKey(key):
		if nearest, ok := fault.Nearest(key, ConstraintKeys()); ok {
			return nil, fault.New(schematx.CodeUnknown, "there is no constraint %s; did you mean %s? "+
				"A key of your own has a colon, as in acme:%[1]s", key, nearest)
		}
	}
	if v == nil {
		return nil, nil
	}
	canonical, err := parse(v)
	if err != nil {
		return nil, fault.New(codeOf(key), "%s of %s %w, but is %s", key, s.path(d), err, schematx.Show(v))
	}
	return canonical, nil
}

// title names a definition with its kind: the vertex type person.
func (s *structure) title(d *def) string {
	if d.isGraphWide() {
		return "the graph-wide key " + d.name
	}
	return "the " + d.kind.noun() + " " + s.path(d)
}

func directionOf(d traversal.Direction) pgraph.Direction {
	switch d {
	case traversal.Out:
		return pgraph.Out
	case traversal.In:
		return pgraph.In
	}
	return pgraph.Both
}

func count(canonical any) int64 {
	n, _ := value.Int(canonical)
	return n
}

func boolean(v any) (bool, error) {
	b, ok := v.(bool)
	if !ok {
		return false, errors.New("must be true or false")
	}
	return b, nil
}

func text(v any) (string, error) {
	s, ok := v.(string)
	if !ok {
		return "", errors.New("must be a string")
	}
	return s, nil
}

func parseChoice(choices ...string) func(any) (any, error) {
	return func(v any) (any, error) { return schematx.Choice(v, choices...) }
}

func parseFlag(v any) (any, error) { return boolean(v) }

func parseElement(v any) (any, error) {
	if class, ok := v.(value.Class); ok {
		v = string(class[strings.LastIndexByte(string(class), '.')+1:])
	}
	return schematx.Choice(v, "vertex", "edge")
}

func parseType(v any) (any, error) {
	t, ok := datatype.Parse(v)
	if !ok {
		return nil, fmt.Errorf("must be one of %s", strings.Join(datatype.Names(), ", "))
	}
	return t.String(), nil
}

func parseCount(v any) (any, error) {
	for _, t := range [...]datatype.Type{datatype.Integer, datatype.Long} {
		if n, ok := t.Convert(v, false); ok && count(n) >= 0 {
			return n, nil
		}
	}
	return nil, errors.New("must be a whole number, 0 or more")
}

func parseBound(v any) (any, error) {
	switch valueop.FamilyOf(v) {
	case valuebase.NumberFamily, valuebase.DateFamily, valuebase.StringFamily, valuebase.CharFamily, valuebase.DurationFamily:
		if !valuebase.IsNaN(v) {
			return v, nil
		}
	}
	return nil, errors.New("must be a number, a date or a string")
}

func parsePattern(v any) (any, error) {
	pattern, err := text(v)
	if err != nil {
		return nil, err
	}
	if _, err := traversalop.CompileRegex(pattern, true); err != nil {
		return nil, fmt.Errorf("must be a regular expression (%w)", err)
	}
	return pattern, nil
}

func compilePattern(r *rules, v any) {
	r.limited = true
	r.pattern, _ = traversalop.CompileRegex(v.(string), true) // parsePattern has accepted it
}

func parseStorable(v any) (any, error) {
	// The record adds levels of its own, and must still be within the codec's depth.
	if _, err := codec.Append(nil, []any{[]any{v}}); err != nil {
		return nil, errors.New("must be a value that can be stored")
	}
	return v, nil
}

func parseList(v any) (any, error) {
	if family := valueop.FamilyOf(v); family == valuebase.ListFamily || family == valuebase.SetFamily {
		if items, _ := value.Items(v); len(items) > 0 {
			return parseStorable(slices.Clone(items))
		}
	}
	return nil, errors.New("must be a list with at least one value")
}

func parseNames(v any) (any, error) {
	names, err := parseTargets(v)
	if err == nil && len(names.([]any)) == 0 {
		return nil, errors.New("must name at least one key")
	}
	return names, err
}

// parseTargets reads one name, or a list of different ones.
func parseTargets(v any) (any, error) {
	items, ok := value.Items(v)
	if !ok {
		items = []any{v}
	}
	names := []any{}
	for _, item := range items {
		x, _ := item.(valuebase.Attached)
		if d, ok := DefinitionOf(x); ok {
			item = d.Name()
		} else if d, ok := item.(Definition); ok && d.tx != nil {
			item = d.Name()
		}
		if name, ok := item.(string); !ok || name == "" || slices.Contains(names, item) {
			return nil, errors.New("must be a name or a list of different names")
		}
		names = append(names, item)
	}
	return names, nil
}
