package schemagraph

import (
	"slices"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/schematx"
	"github.com/trellis/trellis/traversal"
)

// Schema is a transaction's schema as an object. Its changes are part of that
// transaction. Lists of definitions come oldest first.
type Schema struct{ tx *transaction }

// Schema returns the schema object.
func (tx *transaction) Schema() Schema { return Schema{tx} }

func (tx *transaction) definitions(defs []*def) []Definition {
	handles := make([]Definition, len(defs))
	for i, d := range defs {
		handles[i] = Definition{tx, d.num}
	}
	return handles
}

func (tx *transaction) children(owner typeNum, kind Kind) []Definition {
	return tx.definitions(tx.reading().children(owner, kind))
}

func (tx *transaction) lookUp(at slot) (Definition, bool) {
	if d := tx.reading().slots[at]; d != nil {
		return Definition{tx, d.num}, true
	}
	return Definition{}, false
}

// VertexTypes returns every vertex type.
func (s Schema) VertexTypes() []Definition { return s.tx.children(0, VertexType) }

// EdgeTypes returns every edge type.
func (s Schema) EdgeTypes() []Definition { return s.tx.children(0, EdgeType) }

// PropertyTypes returns the graph-wide keys.
func (s Schema) PropertyTypes() []Definition { return s.tx.children(0, PropertyType) }

// Indexes returns the indexes on all labels.
func (s Schema) Indexes() []Definition { return s.tx.children(0, Index) }

// All returns every definition of a kind, whatever its owner.
func (s Schema) All(kind Kind) []Definition {
	return s.tx.definitions(s.tx.reading().all(func(d *def) bool { return d.kind == kind }))
}

// VertexType looks a vertex type up.
func (s Schema) VertexType(name string) (Definition, bool) {
	return s.tx.lookUp(slot{kind: VertexType, name: name})
}

// EdgeType looks an edge type up.
func (s Schema) EdgeType(name string) (Definition, bool) {
	return s.tx.lookUp(slot{kind: EdgeType, name: name})
}

// PropertyType looks a graph-wide key up.
func (s Schema) PropertyType(name string) (Definition, bool) { return s.tx.lookUp(keySlot(0, name)) }

// Index looks up an index on all labels.
func (s Schema) Index(name string) (Definition, bool) {
	return s.tx.lookUp(slot{kind: Index, name: name})
}

// Require looks up a definition that has no owner. Its error suggests the nearest name.
func (s Schema) Require(kind Kind, name string) (Definition, error) {
	if d, ok := s.tx.lookUp(slot{kind: kind, name: name}); ok {
		return d, nil
	}
	return Definition{}, fault.New(schematx.CodeUnknown, "there is no %s %s%s",
		kind.noun(), name, fault.Suggest(name, namesOf(s.tx.now.children(0, kind))))
}

// AddVertexType declares a vertex type. It adopts an inferred one, and refuses a declared one.
func (s Schema) AddVertexType(name string) (Definition, error) {
	return s.tx.addLabel(VertexType, name)
}

// AddEdgeType declares an edge type. It adopts an inferred one, and refuses a declared one.
func (s Schema) AddEdgeType(name string) (Definition, error) { return s.tx.addLabel(EdgeType, name) }

// DeclarePropertyType returns a graph-wide key, and declares it if it does not exist.
func (s Schema) DeclarePropertyType(name string) (Definition, error) {
	return s.tx.declareKey(nil, name)
}

// AddIndex declares an index on all labels. It covers vertices, unless its
// constraint "element" says otherwise.
func (s Schema) AddIndex(name string, keys ...string) (Definition, error) {
	return s.tx.addIndex(nil, name, keys)
}

// Settings returns the graph's settings.
func (s Schema) Settings() Settings { return s.tx.reading().settings }

// Configure sets the settings that a map names. Entering known or strict adopts
// what is inferred, and leaving the validation off validates first.
func (s Schema) Configure(changes *value.Map) error {
	tx := s.tx
	before := tx.reading().settings
	after, err := before.with(changes)
	if err != nil || after == before {
		return err
	}
	changed, was := value.NewMap(), before.asMap()
	for key, v := range after.asMap().All() {
		if old, _ := was.Get(key); old != v {
			changed.Set(key, v)
		}
	}
	return tx.declare(service("configure", changed), func() error {
		tx.configure(after, tx.now.locked)
		if after.Mode != before.Mode {
			for _, d := range tx.now.all(func(d *def) bool { return d.inferred && after.Mode.adopts(d.kind) }) {
				tx.adopt(d)
			}
		}
		if before.Validation != Off || after.Validation == Off || tx.rehearsing {
			return nil
		}
		var found tally
		if err := tx.auditLabels(everyLabel, found.add); err != nil {
			return err
		}
		return found.err()
	})
}

// Scope says how far a lock or an unlocking reaches.
type Scope string

// The scopes.
const (
	GraphScope       Scope = "graph"       // stored, for every transaction from now on
	TransactionScope Scope = "transaction" // this transaction alone
)

// parseScope reads a scope in any letter case.
func parseScope(v string) (Scope, error) {
	scope, err := schematx.Choice(v, GraphScope, TransactionScope)
	if err != nil {
		return "", fault.New(fault.Argument, "the scope %w, but is %s", err, schematx.Show(v))
	}
	return scope, nil
}

type lockOverride uint8

const (
	lockedHere lockOverride = iota + 1
	unlockedHere
)

func (tx *transaction) isLocked() bool {
	return !tx.rehearsing && (tx.lockScope == lockedHere || tx.now.locked && tx.lockScope != unlockedHere)
}

// Locked reports whether the schema is locked for this transaction.
func (s Schema) Locked() bool {
	s.tx.reading()
	return s.tx.isLocked()
}

// Lock refuses every change to the schema from now on, inferred ones too.
func (s Schema) Lock(scope Scope) error { return s.tx.setLock(scope, "lock", lockedHere) }

// Unlock allows changes again.
func (s Schema) Unlock(scope Scope) error { return s.tx.setLock(scope, "unlock", unlockedHere) }

func (tx *transaction) setLock(scope Scope, verb string, override lockOverride) error {
	scope, err := parseScope(string(scope))
	if err == nil {
		err = tx.checkWritable()
	}
	if err != nil {
		return err
	}
	if tx.lockScope = override; scope == TransactionScope {
		return nil
	}
	tx.lockScope = 0
	if locked := override == lockedHere; tx.reading().locked != locked {
		tx.configure(tx.now.settings, locked)
		tx.declared = true
		tx.record(service(verb, value.MapOf("scope", string(scope))))
	}
	return nil
}

func service(name string, parameters *value.Map) []traversal.Instruction {
	return then(nil, "call", "schema."+name, parameters)
}

func then(steps []traversal.Instruction, name string, args ...any) []traversal.Instruction {
	return append(slices.Clip(steps), traversal.Instruction{Name: name, Args: args})
}
