package schemagraph

import (
	"math/rand/v2"
	"slices"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/store"
)

// Commit checks what was left for the commit, and makes the changes to data and
// schema durable, all or none. It ends the transaction either way.
func (tx *transaction) Commit() error {
	if err := tx.checkOpen(); err != nil {
		return err
	}
	if !tx.Dirty() {
		defer tx.end(tx.base)
		return tx.data.Commit(nil)
	}
	if err := tx.checkAtCommit(); err != nil {
		tx.Rollback()
		return err
	}
	if err := tx.prepareLogs(); err != nil {
		tx.Rollback()
		return err
	}
	p := &participant{tx: tx}
	if err := tx.data.Commit(p); err != nil {
		tx.end(tx.base)
		return err
	}
	for _, r := range tx.undo {
		if now := p.result.def(r.num); r.old != nil && (now == nil || now.slot != r.old.slot) {
			tx.keeper.release(r.old)
		}
	}
	tx.end(p.result)
	return nil
}

// verifyEach makes the checks of Commit, and goes on after a violation, until report returns an error.
func (tx *transaction) verifyEach(report func(pgraph.Ref, Violation) error) error {
	if err := tx.checkOpen(); err != nil {
		return err
	}
	return tx.auditAtCommit(report)
}

// Constrains reports whether the schema could refuse any data.
func (tx *transaction) Constrains() bool {
	return tx.now.settings.Validation != Off && !(tx.now.digested().empty && tx.now.settings.Mode == Auto)
}

// participant is a transaction's part in the store's update.
type participant struct {
	tx     *transaction
	result *structure
}

// Commit implements datagraph.Participant.
func (p *participant) Commit(w store.Writer, number uint64) (pgraph.Catalog, error) {
	tx := p.tx
	latest, err := tx.keeper.structureAt(w)
	if err != nil {
		return nil, err
	}
	next, changes := tx.now, tx.changedSince(0)
	if latest.head != tx.base.head {
		if tx.declared || tx.readSchema || latest.head.declared != tx.base.head.declared {
			return nil, errSchemaChanged()
		}
		if next, changes, err = tx.mergeInto(latest); err != nil {
			return nil, err
		}
	}
	p.result = latest
	if len(changes) > 0 || tx.declared {
		if next, err = p.store(w, number, next, latest, changes); err != nil {
			return nil, err
		}
	} else {
		next = latest
	}
	for _, hook := range tx.hooks {
		if err := hook(w, number); err != nil {
			return nil, err
		}
	}
	return next, nil
}

// store writes a changed schema. What it returns still knows the dropped
// definitions, which datagraph needs to delete their data.
func (p *participant) store(w store.Writer, number uint64, next, latest *structure, changes []revision) (*structure, error) {
	next.head = head{changed: number, declared: latest.head.declared, token: rand.Uint64()}
	if p.tx.declared {
		next.head.declared = number
	}
	nums := make([]typeNum, len(changes))
	for i, r := range changes {
		nums[i] = r.num
	}
	slices.Sort(nums)
	if err := next.write(w, nums); err != nil {
		return nil, err
	}
	if err := p.tx.writeHistory(w, number); err != nil {
		return nil, err
	}
	next.digested()
	p.result = next.sealed()
	p.tx.keeper.remember(p.result)
	return next, nil
}

func errSchemaChanged() error {
	return fault.New(fault.Conflict, "another transaction has changed the schema since this one began; retry it")
}

// mergeInto replays the transaction's inferences on a later schema. It returns
// the result, and what each changed number held in the later schema.
func (tx *transaction) mergeInto(latest *structure) (*structure, []revision, error) {
	merged := latest
	var changes []revision
	for _, r := range tx.changedSince(0) {
		theirs, next, err := merged.reconcile(r.old, tx.now.def(r.num))
		if err != nil {
			return nil, nil, err
		}
		if next == theirs {
			continue
		}
		if merged == latest {
			merged = latest.clone()
		}
		if theirs == nil {
			next.order = merged.lastOrder + 1
		}
		merged.set(next.num, next)
		changes = append(changes, revision{next.num, theirs})
	}
	return merged, changes, nil
}

// reconcile finds s's counterpart of a definition that an inference has taken
// from old to mine, and returns it with what it must become.
func (s *structure) reconcile(old, mine *def) (theirs, next *def, err error) {
	theirs = s.def(mine.num)
	if old == nil {
		taken := theirs != nil
		theirs = s.slots[mine.slot]
		orphan := mine.owner != 0 && s.def(mine.owner) == nil || mine.peer != 0 && s.def(mine.peer) == nil
		if theirs == nil && !taken && !orphan {
			return nil, mine.copy(), nil
		}
	}
	// No data holds a role's number, so the two need not agree on it.
	if theirs == nil || theirs.num != mine.num && mine.kind != Role {
		return nil, nil, errSchemaChanged()
	}
	next = theirs.widened(observation{mine.dataType, mine.cardinality, mine.multi})
	for _, target := range mine.targets {
		if old == nil || !old.reaches(target) {
			next = next.reaching(target)
		}
	}
	return theirs, next, nil
}

// Advance moves the transaction to a new snapshot and keeps its writes, which
// must then meet the schema as it has become. If they cannot be kept it fails
// with fault.Conflict, and the transaction is rolled back.
func (tx *transaction) Advance() error {
	if err := tx.checkOpen(); err != nil {
		return err
	}
	before := tx.base
	err := tx.data.Advance(func(r store.Reader) (pgraph.Catalog, error) {
		latest, err := tx.keeper.structureAt(r)
		if err == nil && latest.head != tx.base.head {
			err = tx.rebase(latest)
		}
		return tx.now, err
	})
	if err == nil && tx.base.head.declared != before.head.declared && tx.data.Dirty() {
		err = tx.conformWrites()
	}
	if err != nil {
		tx.Rollback()
	} else if tx.base != before {
		tx.floor = tx.mark()
	}
	return err
}

func (tx *transaction) rebase(latest *structure) error {
	if tx.declared {
		return errSchemaChanged()
	}
	merged, changes, err := tx.mergeInto(latest)
	if err != nil {
		return err
	}
	if latest.locked && tx.lockScope != unlockedHere && len(changes) > 0 || !tx.writesSurvive(merged) {
		return errSchemaChanged()
	}
	tx.base, tx.now, tx.undo, tx.readSchema = latest, merged, changes, false
	if len(changes) == 0 {
		tx.statements = nil
	}
	return nil
}

// writesSurvive reports whether a later schema still has every definition that
// the buffered writes may use.
func (tx *transaction) writesSurvive(later *structure) bool {
	written := map[typeNum]bool{}
	for ref := range tx.data.Changes() {
		written[tx.data.TypeOf(ref)] = true
	}
	return len(tx.now.all(func(d *def) bool {
		gone := later.def(d.num) == nil && later.slots[d.slot] == nil || d.kind != Role && later.def(d.num) == nil
		return gone && d.kind != Index && written[tx.now.root(d).num]
	})) == 0
}

// conformWrites converts the buffered writes to types that were declared after
// them, and has the commit check them again.
func (tx *transaction) conformWrites() error {
	tx.recheck = true
	for _, r := range tx.changedSince(0) {
		tx.alignInferred(tx.now.def(r.num))
	}
	for _, change := range tx.changes() {
		if change.how != pgraph.Removed {
			if err := tx.conform(change.ref, 0); err != nil {
				return err
			}
		}
	}
	return nil
}

type elementChange struct {
	ref pgraph.Ref
	how pgraph.Change
}

func (tx *transaction) changes() []elementChange {
	var all []elementChange
	for ref, how := range tx.data.Changes() {
		all = append(all, elementChange{ref, how})
	}
	return all
}
