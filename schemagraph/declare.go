package schemagraph

import (
	"fmt"
	"reflect"
	"slices"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/schematx"
	"github.com/trellis/trellis/internal/values/datatype"
	"github.com/trellis/trellis/internal/values/valuebase"
	"github.com/trellis/trellis/internal/values/valueop"
	"github.com/trellis/trellis/traversal"
)

// declare runs one declaration, which the steps say in Gremlin. One that
// changes nothing leaves no trace, and so passes a lock.
func (tx *transaction) declare(steps []traversal.Instruction, change func() error) error {
	if err := tx.checkWritable(); err != nil {
		return err
	}
	tx.reading()
	start, locked := tx.mark(), tx.isLocked()
	return tx.atomically(func() error {
		err := change()
		if err == nil {
			err = tx.checkAdopted(start)
		}
		changed := len(tx.undo) > start.undo || tx.now.settings != start.settings
		switch {
		case changed && locked:
			return fault.New(schematx.CodeLocked, "the schema is locked, so %s is refused; call('schema.unlock') opens it", gremlin(steps))
		case changed && err == nil:
			tx.declared = true
			tx.record(steps)
		}
		return err
	})
}

// create declares a definition in a free slot, or lets existing deal with the one that is there.
func (tx *transaction) create(at slot, steps []traversal.Instruction, existing func(*def) error) (Definition, error) {
	err := tx.declare(steps, func() error {
		if d := tx.now.slots[at]; d != nil {
			return existing(d)
		}
		tx.put(newDef(at, tx.keeper.reserve(tx.now, at)))
		return nil
	})
	if err != nil {
		return Definition{}, err
	}
	return Definition{tx, tx.now.slots[at].num}, nil
}

func (s *structure) errExists(d *def) error {
	return fault.New(schematx.CodeExists, "%s exists already", s.title(d))
}

var addSteps = map[Kind]string{VertexType: "addVType", EdgeType: "addEType"}

func (tx *transaction) addLabel(kind Kind, name string) (Definition, error) {
	if err := checkLabelName(name); err != nil {
		return Definition{}, err
	}
	return tx.create(slot{kind: kind, name: name}, then(nil, addSteps[kind], name), func(d *def) error {
		if !d.inferred {
			return fault.New(schematx.CodeExists, "%s is declared already; %s('%s') yields it", tx.now.title(d), kind, name)
		}
		tx.adopt(d)
		return nil
	})
}

func numOf(owner *def) typeNum {
	if owner == nil {
		return 0
	}
	return owner.num
}

func (tx *transaction) declareKey(owner *def, name string) (Definition, error) {
	at := keySlot(numOf(owner), name)
	if d, ok := tx.lookUp(at); ok {
		return d, nil
	}
	if err := checkKeyName(name); err != nil {
		return Definition{}, err
	}
	return tx.create(at, tx.now.address(&def{slot: at}), nil)
}

func (d Definition) addRole(vertexType Definition, direction pgraph.Direction) (Definition, error) {
	tx, step := d.tx, roleLabel(direction)
	edgeType, err := d.as(step+"()", "an edge type", EdgeType)
	if err != nil {
		return Definition{}, err
	}
	peer, err := vertexType.as(step+"()", "a vertex type as its argument", VertexType)
	if err != nil {
		return Definition{}, err
	}
	if vertexType.tx != tx {
		return Definition{}, fault.New(fault.Argument, "the vertex type %s belongs to another transaction", peer.name)
	}
	steps := then(tx.now.address(edgeType), step, peer.name)
	return tx.create(roleSlot(edgeType.num, peer.num, direction), steps, func(role *def) error {
		if role.inferred { // it becomes what it would have been, had it been declared first
			role = role.copy()
			role.targets = nil
			tx.adopt(role)
		}
		return nil
	})
}

func (tx *transaction) addIndex(owner *def, name string, keys []string) (Definition, error) {
	at := slot{kind: Index, owner: numOf(owner), name: name}
	if err := tx.now.checkIndex(owner, name, keys); err != nil {
		return Definition{}, err
	}
	steps, onMeta := tx.now.address(owner), owner != nil && owner.kind == PropertyType
	if onMeta {
		for _, key := range keys {
			steps = then(steps, "metaPropertyType", key)
		}
	}
	steps = then(steps, "addIndex", append([]any{name}, listOf(keys)...)...)
	var index *def
	err := tx.declare(steps, func() error {
		if d := tx.now.slots[at]; d != nil {
			return tx.now.errExists(d)
		}
		for _, key := range keys {
			if meta := keySlot(at.owner, key); onMeta && tx.now.slots[meta] == nil {
				tx.put(newDef(meta, tx.keeper.reserve(tx.now, meta)))
			}
		}
		index = newDef(at, tx.keeper.fresh(tx.now))
		index.keys = slices.Clone(keys)
		tx.put(tx.renumbered(index))
		return nil
	})
	if err != nil {
		return Definition{}, err
	}
	return Definition{tx, index.num}, nil
}

func (s *structure) checkIndex(owner *def, name string, keys []string) error {
	if name == "" || len(keys) == 0 {
		return fault.New(fault.Argument, "an index needs a name and at least one key: addIndex('byName', 'name')")
	}
	for i, key := range keys {
		if err := checkKeyName(key); err != nil {
			return err
		}
		if slices.Contains(keys[:i], key) {
			return fault.New(fault.Argument, "the index %s names the key %s twice", name, key)
		}
	}
	return s.checkKeysKnown(owner, keys)
}

// checkKeysKnown refuses keys that the owner, or without one any label, could never be given.
func (s *structure) checkKeysKnown(owner *def, keys []string) error {
	if s.settings.Mode == Auto {
		return nil
	}
	known := namesOf(s.all(func(d *def) bool {
		return d.kind == PropertyType && (owner == nil || d.owner == 0 || d.owner == owner.num)
	}))
	for _, key := range keys {
		if !slices.Contains(known, key) {
			return fault.New(schematx.CodeUnknown, "the key %s is not declared, which the mode %s needs%s", key, s.settings.Mode, fault.Suggest(key, known))
		}
	}
	return nil
}

// renumbered returns d with new numbers for the stored indexes that it needs, which builds them anew.
func (tx *transaction) renumbered(d *def) *def {
	d = d.copy()
	d.entries = [2]typeNum{}
	for _, index := range tx.now.indexesOf(d) {
		d.entries[index.Kind] = tx.keeper.fresh(tx.now)
	}
	return d
}

// replace puts a changed definition in place, and rebuilds its indexes if their entries change.
func (tx *transaction) replace(d *def) *def {
	if !reflect.DeepEqual(tx.now.indexesOf(tx.now.def(d.num)), tx.now.indexesOf(d)) {
		d = tx.renumbered(d)
	}
	return tx.put(d)
}

// adopt declares an inferred definition as it stands.
func (tx *transaction) adopt(d *def) *def {
	if !d.inferred {
		return d
	}
	if d.kind == PropertyType {
		tx.alignInferred(d)
		d = tx.now.def(d.num)
	}
	d = d.copy()
	d.inferred, d.stray = false, false
	if d.targets != nil && tx.now.reachesAll(d) {
		d.targets = nil
	}
	return tx.put(d)
}

// SetConstraint sets a constraint, or with nil removes it. On an inferred
// definition that adopts it, unless the key is "description" or the user's own.
// The key "inferred" only adopts, or with true does the opposite.
func (d Definition) SetConstraint(key string, v any) error {
	target, err := d.as("constraint()", "a type, a role or an index")
	if err != nil {
		return err
	}
	tx := d.tx
	if v, err = valueop.NormalizeWith(v, keepDefinitions); err != nil {
		return err
	}
	if v, err = tx.now.parseConstraint(target, key, v); err != nil {
		return err
	}
	if v == nil && d.Constraint(key) == nil {
		return nil
	}
	err = tx.declare(then(tx.now.address(target), "constraint", key, v), func() error { return tx.constrain(target, key, v) })
	if err == nil && v != nil && constraintKinds[key] == nil && !isUsersKey(key) {
		tx.warnings = append(tx.warnings, fmt.Sprintf("%s on %s is stored, but is no constraint and is not enforced; "+
			"a key of your own has a colon, as in acme:%[1]s", key, d))
	}
	return err
}

func keepDefinitions(v any) (any, bool, error) {
	d, ok := v.(Definition)
	if ok {
		return d.Name(), true, nil
	}
	return nil, false, nil
}

func isEnforcing(key string) bool { return constraintKinds[key] != nil && key != "description" }

func (tx *transaction) constrain(d *def, key string, v any) error {
	if key == "inferred" && v == true {
		return tx.disown(d)
	}
	if isEnforcing(key) {
		if key == "closed" && v == true && d.inferred {
			tx.adoptMembers(d)
		}
		d = tx.adopt(d)
	}
	switch key {
	case "inferred":
		return nil
	case "targets":
		return tx.setTargets(d, v)
	case "sortKey", "signature":
		if names, ok := v.([]any); ok {
			if err := tx.now.checkKeysKnown(d, texts(names)); err != nil {
				return err
			}
		}
	}
	if v = tx.now.inOwnType(d, key, v); value.Same(d.constraint(key), v) {
		return nil
	}
	changed := tx.replace(d.with(key, v))
	if err := tx.settle(changed, key); err != nil {
		return err
	}
	return tx.rewriteFor(d, changed)
}

// adoptMembers adopts the keys and roles of a label, so that closing it keeps it as it stands.
func (tx *transaction) adoptMembers(label *def) {
	for _, d := range tx.now.all(func(d *def) bool { return d.owner == label.num || d.peer == label.num }) {
		tx.adopt(d)
	}
}

func (tx *transaction) setTargets(role *def, v any) error {
	s := tx.now
	var targets []typeNum
	if names, ok := v.([]any); ok {
		targets = []typeNum{}
		for _, name := range texts(names) {
			peer := s.slots[slot{kind: VertexType, name: name}]
			if peer == nil || s.slots[roleSlot(role.owner, peer.num, pgraph.In)] == nil {
				return fault.New(codeOf("targets"), "%s cannot be a target of %s: declare to('%[1]s') first", name, s.path(role))
			}
			targets = withNum(targets, peer.num)
		}
	}
	if (targets == nil) != (role.targets == nil) || !slices.Equal(targets, role.targets) {
		role = role.copy()
		role.targets = targets
		tx.put(role)
	}
	return nil
}

// disown makes a declared definition an inferred one, which describes its data.
func (tx *transaction) disown(d *def) error {
	if d.inferred {
		return nil
	}
	s := tx.now
	if s.root(d).isGraphWide() {
		return fault.New(codeOf("inferred"), "%s cannot be inferred: no write makes a graph-wide key", s.title(d))
	}
	for _, c := range d.constraints {
		if isEnforcing(c.Key) && c.Key != "type" && c.Key != "cardinality" {
			return fault.New(codeOf("inferred"), "%s cannot be inferred while it has the constraint %s", s.title(d), c.Key)
		}
	}
	d = d.copy()
	d.inferred = true
	d.suspect++ // a mode or a closed type may need it declared
	if d.direction == pgraph.Out && d.targets == nil {
		d.targets = []typeNum{}
		for _, to := range s.children(d.owner, Role) {
			if to.direction == pgraph.In {
				d = d.reaching(to.peer)
			}
		}
	}
	if !d.kind.isLabel() {
		if err := tx.eachInstance(d, func(x valuebase.Attached) error { d = tx.describing(d, x); return nil }); err != nil {
			return err
		}
	}
	tx.put(d)
	return nil
}

// describing widens an inferred key or role to one of its instances.
func (tx *transaction) describing(d *def, instance valuebase.Attached) *def {
	switch x := instance.(type) {
	case pgraph.Edge:
		return d.reaching(tx.data.TypeOf(vertexRef(x.In)))
	case *pgraph.Property:
		return d.widened(observation{dataType: datatype.Of(x.Prop.Value)})
	case *pgraph.VertexProperty:
		o := observation{dataType: datatype.Of(x.Prop.Value), cardinality: traversal.Single}
		if d.multi && d.cardinality == "" {
			o.cardinality = traversal.List
		}
		return d.widened(o)
	}
	return d
}
