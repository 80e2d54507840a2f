package schemagraph

import (
	"slices"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/schematx"
	"github.com/trellis/trellis/internal/store"
)

// transaction is a transaction on a graph's data and schema together.
type transaction struct {
	keeper *keeper
	data   pgraph.Tx
	meta   metaGraph
	user   string
	ended  bool

	// now is base until the first change, and then the transaction's own copy.
	base, now *structure
	progress
	undo       []revision
	statements []statement
	warnings   []string
	defaulted  defaulted
	floor      mark // where it stood when it took its snapshot

	// incomplete lists the elements that have lacked a required key. No savepoint shortens it.
	incomplete []pgraph.Ref

	readSchema bool
	logReads   logReads
	rehearsing bool // see Schema.dryRun
	hooks      []func(w store.Writer, number uint64) error
	scratch    []pgraph.Prop
}

// progress is the part of a transaction's state that a savepoint simply copies.
type progress struct {
	declared bool // the schema has a declared change
	// recheck says that some write may not have been checked against the schema as it is now.
	recheck   bool
	lockScope lockOverride
	converted int64
	logs      logUse
}

// revision is what a number held before a change.
type revision struct {
	num typeNum
	old *def
}

// begin starts a transaction.
func (k *keeper) begin(o schematx.TxOptions) (*transaction, error) {
	data, err := k.db.Begin(o.TxOptions)
	if err != nil {
		return nil, err
	}
	tx := &transaction{keeper: k, data: data, user: o.User}
	tx.meta.tx = tx
	if err := tx.start(); err != nil {
		return nil, err
	}
	return tx, nil
}

// Begin starts a transaction that has ended again, on a new snapshot. Handles
// on its elements and definitions stay usable. On an open one it does nothing.
func (tx *transaction) Begin() error {
	if !tx.ended {
		return nil
	}
	if err := tx.data.Begin(); err != nil {
		return err
	}
	return tx.start()
}

func (tx *transaction) start() error {
	s, err := tx.keeper.structureAt(tx.data.Store())
	if err != nil {
		tx.data.Rollback()
		return err
	}
	tx.reset(s)
	tx.ended = false
	return nil
}

// reset forgets everything that the transaction did.
func (tx *transaction) reset(s *structure) {
	tx.base, tx.now = s, s
	tx.progress, tx.defaulted, tx.readSchema = progress{}, defaulted{}, false
	tx.undo, tx.statements, tx.hooks, tx.incomplete = nil, nil, nil, nil
	tx.logReads = logReads{}
	tx.floor = tx.mark()
	tx.data.SetCatalog(s)
}

// Data returns the data graph, for reading. It is the same for the life of tx.
func (tx *transaction) Data() pgraph.Tx { return tx.data }

// Meta returns the schema graph. It is the same for the life of tx.
func (tx *transaction) Meta() pgraph.Graph { return &tx.meta }

// Settings returns the graph's settings.
func (tx *transaction) Settings() Settings { return tx.now.settings }

// Dirty reports whether a commit would write anything.
func (tx *transaction) Dirty() bool { return tx.data.Dirty() || tx.changesSchema() || tx.TrimsLog() }

// Declared reports whether the transaction has changed the schema by more than
// inference, or has unlocked it for itself.
func (tx *transaction) Declared() bool {
	return tx.declared || tx.now.locked && tx.lockScope == unlockedHere
}

func (tx *transaction) changesSchema() bool { return tx.declared || len(tx.undo) > 0 }

// onCommit adds a function that runs inside the store's update, if this
// transaction comes to commit a change.
func (tx *transaction) onCommit(hook func(w store.Writer, number uint64) error) {
	tx.hooks = append(tx.hooks, hook)
}

// Warn adds to what TakeWarnings returns.
func (tx *transaction) Warn(warnings ...string) { tx.warnings = append(tx.warnings, warnings...) }

// TakeWarnings returns the warnings since it was last called.
func (tx *transaction) TakeWarnings() []string {
	warnings := tx.warnings
	tx.warnings = nil
	return warnings
}

// Rollback ends the transaction and discards its changes. It is harmless after the end.
func (tx *transaction) Rollback() {
	if !tx.ended {
		tx.data.Rollback()
		tx.end(tx.base)
	}
}

func (tx *transaction) end(s *structure) {
	tx.reset(s)
	tx.ended = true
}

func (tx *transaction) checkOpen() error {
	if tx.ended {
		return fault.New(fault.Closed, "the transaction has ended; begin another")
	}
	return nil
}

func (tx *transaction) checkWritable() error {
	if tx.data.ReadOnly() && !tx.rehearsing && !tx.ended {
		return fault.New(fault.ReadOnly, "the transaction is read-only, and cannot change the graph or its schema")
	}
	return tx.checkOpen()
}

// own returns the schema for changing.
func (tx *transaction) own() *structure {
	if tx.now == tx.base {
		tx.now = tx.base.clone()
		tx.data.SetCatalog(tx.now)
	}
	return tx.now
}

// put stores a new or changed definition, and returns it.
func (tx *transaction) put(d *def) *def {
	s := tx.own()
	if d.order == 0 {
		d.order = s.lastOrder + 1
	}
	tx.undo = append(tx.undo, revision{d.num, s.def(d.num)})
	s.set(d.num, d)
	return d
}

// reading returns the schema for a caller that shows it to the user.
func (tx *transaction) reading() *structure {
	tx.readSchema = true
	return tx.now
}

// mark is a point in a transaction's changes to the schema.
type mark struct {
	progress
	undo, statements, defaulted int
	settings                    Settings
	locked                      bool
}

func (tx *transaction) mark() mark {
	return mark{tx.progress, len(tx.undo), len(tx.statements), len(tx.defaulted.log), tx.now.settings, tx.now.locked}
}

func (tx *transaction) rewind(m mark) {
	if m.undo > len(tx.undo) || m.statements > len(tx.statements) {
		return // the mark is from before a commit or an earlier rewind
	}
	for _, r := range slices.Backward(tx.undo[m.undo:]) {
		if r.old == nil && tx.declared {
			// An index may have known it by a name that is being undone, so its number is not used again.
			tx.keeper.release(tx.now.def(r.num))
		}
		tx.now.set(r.num, r.old)
	}
	if tx.now.settings != m.settings || tx.now.locked != m.locked {
		tx.configure(m.settings, m.locked)
	}
	tx.progress, tx.undo, tx.statements = m.progress, tx.undo[:m.undo], tx.statements[:m.statements]
	tx.defaulted.rewind(m.defaulted)
}

func (tx *transaction) configure(settings Settings, locked bool) {
	s := tx.own()
	s.settings, s.locked, s.stamp = settings, locked, lastStamp.Add(1)
}

// changedSince returns, for each number that has changed since a position in
// the undo log, what it held then. They are in the order of their first change.
func (tx *transaction) changedSince(position int) []revision {
	seen := map[typeNum]bool{}
	return slices.DeleteFunc(slices.Clone(tx.undo[position:]), func(r revision) bool {
		repeated := seen[r.num]
		seen[r.num] = true
		return repeated
	})
}

// savepoint is a point that a transaction can return to. Savepoints nest.
type savepoint struct {
	data   pgraph.Savepoint
	schema mark
	base   *structure
}

// savepoint marks the state of the data and the schema.
func (tx *transaction) save() savepoint { return savepoint{tx.data.Savepoint(), tx.mark(), tx.base} }

// restore undoes what was done since a savepoint, which stays until it is released.
func (tx *transaction) restore(p savepoint) {
	if tx.ended {
		return
	}
	tx.data.RollbackTo(p.data)
	tx.data.Savepoint() // the same again, as datagraph has ended it
	if p.base != tx.base {
		p.schema = tx.floor // Advance has rewritten the log before it, which held only inferences
	}
	tx.rewind(p.schema)
}

// release gives up a savepoint, and keeps what was done since.
func (tx *transaction) release(p savepoint) { tx.data.Release(p.data) }

// atomically runs a change that may take several steps, and undoes all of it if it fails.
func (tx *transaction) atomically(change func() error) error {
	p := tx.save()
	err := change()
	if err != nil {
		tx.restore(p)
	}
	tx.release(p)
	return err
}

// CheckLabel refuses, in known and strict, a label that exists nowhere.
func (tx *transaction) CheckLabel(name string) error {
	s := tx.now
	if !s.checksNames() || len(s.Labels(name)) > 0 {
		return nil
	}
	return s.typo("label", name, func(d *def) bool { return d.kind.isLabel() })
}

// CheckKey refuses, in known and strict, a key that exists nowhere.
func (tx *transaction) CheckKey(name string) error {
	s := tx.now
	if !s.checksNames() || len(s.keys[name]) > 0 || s.wideKey(name) != nil ||
		len(s.all(func(d *def) bool { return d.kind == PropertyType && d.name == name })) > 0 {
		return nil
	}
	return s.typo("key", name, func(d *def) bool { return d.kind == PropertyType })
}

func (s *structure) checksNames() bool { return s.settings.Mode != Auto && s.settings.CheckNames }

func (s *structure) typo(what, name string, isCandidate func(*def) bool) error {
	return fault.New(schematx.CodeUnknown, "the schema has no %s %s%s (with('checkNames', false) allows unknown names in reads)",
		what, name, fault.Suggest(name, namesOf(s.all(isCandidate))))
}

func namesOf(defs []*def) []string {
	names := make([]string, len(defs))
	for i, d := range defs {
		names[i] = d.name
	}
	return names
}
