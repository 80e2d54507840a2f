package schemagraph

import (
	"fmt"
	"slices"
	"strings"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/schematx"
	"github.com/trellis/trellis/internal/values/datatype"
	"github.com/trellis/trellis/internal/values/valuebase"
	"github.com/trellis/trellis/internal/values/valueop"
)

// obstacle is the stored elements that stand in the way of a schema change, for one reason.
type obstacle struct {
	Code       fault.Code
	Label, Key string
	// Count is of vertices or edges, and Examples holds the first few.
	Count    int64
	Examples []Violation

	lastID any
}

// impact is what a schema change means for the stored data.
type impact struct {
	// Converted counts the values that are rewritten in a new type.
	Converted int64
	Obstacles []obstacle
}

const maxExamples = 3

// Err returns the refusal that the obstacle causes.
func (o obstacle) Err() error {
	examples := make([]string, len(o.Examples))
	for i, v := range o.Examples {
		examples[i] = v.Message
	}
	if o.Count > int64(len(examples)) {
		examples = append(examples, "…")
	}
	verb, remedy := "stand", "Change the data in the same transaction"
	if o.Count == 1 {
		verb = "stands"
	}
	if o.Code == schematx.CodeInUse {
		remedy = "Drop its instances() in the same transaction"
	}
	return fault.New(o.Code, "%s %s in the way of the schema change: %s. %s",
		plural(o.Count, "stored element"), verb, strings.Join(examples, "; "), remedy)
}

// tally groups violations, which come element by element.
type tally []obstacle

func (t *tally) add(v Violation) error {
	i := slices.IndexFunc(*t, func(o obstacle) bool { return o.Code == fault.Code(v.Code) && o.Label == v.Label && o.Key == v.Key })
	if i < 0 {
		i, *t = len(*t), append(*t, obstacle{Code: fault.Code(v.Code), Label: v.Label, Key: v.Key})
	}
	if o := &(*t)[i]; o.Count == 0 || !valueop.SameID(o.lastID, v.ID) {
		o.Count, o.lastID = o.Count+1, v.ID
		if len(o.Examples) < maxExamples {
			o.Examples = append(o.Examples, v)
		}
	}
	return nil
}

func (t tally) err() error {
	if len(t) == 0 {
		return nil
	}
	others := int64(0)
	for _, o := range t[1:] {
		others += o.Count
	}
	if others == 0 {
		return t[0].Err()
	}
	return fault.New(t[0].Code, "%v. %s of other labels, keys or constraints would follow", t[0].Err(), plural(others, "refusal"))
}

// checkAtCommit checks the schema changes against the stored data, and the
// writes against whatever was not checked as they were made.
func (tx *transaction) checkAtCommit() error {
	return tx.auditAtCommit(func(_ pgraph.Ref, v Violation) error { return v.refusal() })
}

func (tx *transaction) auditAtCommit(report func(pgraph.Ref, Violation) error) error {
	var scanned map[typeNum]bool
	if tx.declared {
		start := mark{settings: tx.base.settings}
		labels := tx.affectedLabels(start)
		obstacles, err := tx.obstacles(start, labels)
		if err != nil {
			return err
		}
		if err := obstacles.err(); err != nil {
			return err
		}
		scanned = labels
	}
	g := tx.now.digested()
	waiting := tx.eager() && !tx.declared && !tx.recheck
	if !tx.Constrains() {
		return nil
	}
	a := auditor{tx: tx, waiting: waiting, judges: tx.elementJudges()}
	a.report = func(v Violation) error { return report(a.draft.ref, v) }
	if waiting && !g.hasMinCount && a.judges == nil {
		return a.incomplete()
	}
	return a.changes(scanned)
}

// obstacles finds the data that uses what was dropped since a mark, and the
// violations among some labels.
func (tx *transaction) obstacles(since mark, labels map[typeNum]bool) (tally, error) {
	var found tally
	for _, r := range tx.changedSince(since.undo) {
		if err := tx.findUses(tx.now.def(r.num), found.add); err != nil {
			return nil, err
		}
	}
	err := tx.auditLabels(func(d *def) bool { return labels[d.num] }, found.add)
	return found, err
}

func (tx *transaction) auditLabels(wanted func(*def) bool, report func(Violation) error) error {
	a := auditor{tx: tx, report: report, judges: tx.elementJudges(), census: &census{tx, map[*def]map[uint64]bool{}}}
	for _, label := range tx.now.all(func(d *def) bool { return d.kind.isLabel() && wanted(d) }) {
		if err := a.label(label); err != nil {
			return err
		}
	}
	return nil
}

func everyLabel(*def) bool { return true }

// findUses reports the instances of a definition that has been dropped.
func (tx *transaction) findUses(d *def, report func(Violation) error) error {
	s := tx.now
	switch {
	case !d.dropped || d.kind == Index || s.root(d).isGraphWide():
		return nil
	case d.owner != 0 && s.defs[d.owner].dropped, d.kind == Role && s.defs[d.peer].dropped:
		return nil // the larger drop is what is reported
	}
	b := &breach{code: schematx.CodeInUse, label: s.root(d).name, text: s.title(d) + " is still in use"}
	switch d.kind {
	case Role:
		b.key = fmt.Sprintf("%s %s", roleLabel(d.direction), s.defs[d.peer].name)
	case PropertyType:
		b.key = d.name
	}
	return tx.eachInstance(d, func(x valuebase.Attached) error {
		_, ref := schematx.Home(x)
		if d.kind == Role && s.slots[d.slot] != nil && tx.hasRoles(ref.Num) {
			return nil // the role is back
		}
		return report(b.at(ref.Kind, tx.data.ID(ref)))
	})
}

// affectedLabels returns the labels whose stored elements may break the
// declarations since a mark.
func (tx *transaction) affectedLabels(since mark) map[typeNum]bool {
	s, labels := tx.now, map[typeNum]bool{}
	if s.settings.Validation == Off {
		return labels
	}
	for _, r := range tx.changedSince(since.undo) {
		if d := s.live(r.num); d != nil && tx.tightens(r.old, d) {
			for _, label := range s.labelsUnder(d) {
				labels[label] = true
			}
		}
	}
	if s.settings.Mode == Strict && since.settings.Mode != Strict {
		for _, open := range s.all(func(d *def) bool { return d.kind == EdgeType && d.open }) {
			labels[open.num] = true // its targets begin to bind
		}
	}
	return labels
}

// labelsUnder returns the labels whose elements a definition has a say in.
func (s *structure) labelsUnder(d *def) []typeNum {
	var labels []typeNum
	root := s.root(d)
	switch {
	case root.kind == Index || root.isGraphWide():
		name := root.indexedKeys()[0]
		for _, key := range s.all(func(k *def) bool { return k.kind == PropertyType && k.name == name && s.root(k).kind.isLabel() }) {
			labels = append(labels, s.root(key).num)
		}
		return labels
	case d.kind == Role:
		labels = append(labels, d.peer)
	case d.kind == VertexType && d.closed:
		for _, role := range s.all(func(r *def) bool { return r.peer == d.num && r.inferred }) {
			labels = append(labels, role.owner)
		}
	}
	return append(labels, root.num)
}

// tightens reports whether data that met old, which may be nil, could break d.
func (tx *transaction) tightens(old, d *def) bool {
	if old == nil {
		old = newDef(d.slot, d.num)
		old.inferred = true
	}
	switch {
	case d.kind == PropertyType && !d.required && tx.hasNoValues(d):
		return false
	case d.suspect != old.suspect, old.open && !d.open, d.unique && d.entries != old.entries:
		return true
	case d.kind == Role && d.declared() && d.direction == pgraph.Out && narrows(old, d):
		return true
	}
	return slices.ContainsFunc(d.constraints, func(c Constraint) bool {
		known := constraintKinds[c.Key]
		enforced := tx.keeper.checks[c.Key] != nil || known != nil && !known.harmless && !d.inferred && c.Value != false
		return enforced && !loosens(c.Key, old.constraint(c.Key), c.Value)
	})
}

func narrows(old, role *def) bool {
	return role.targets != nil && (old.targets == nil || slices.ContainsFunc(old.targets, func(t typeNum) bool { return !role.reaches(t) }))
}

// loosens reports whether all that met a constraint's old value meets the new one.
func loosens(key string, was, now any) bool {
	if was == nil {
		return false
	}
	switch key {
	case "minValue", "minLength", "minCount":
		return isAtMost(now, was)
	case "maxValue", "maxLength", "maxCount":
		return isAtMost(was, now)
	case "type":
		before, _ := datatype.Parse(was)
		after, _ := datatype.Parse(now)
		return after.Includes(before)
	}
	return value.Same(was, now)
}

// EachViolation checks all the data, and visits its violations.
func (s Schema) EachViolation(visit func(Violation) error) error {
	if err := s.tx.checkOpen(); err != nil {
		return err
	}
	s.tx.reading()
	return s.tx.auditLabels(everyLabel, visit)
}

// dryRun runs schema changes and then undoes them. They may be made even in a
// read-only transaction or a locked schema, and they rewrite no data. Use
// measure within it to learn what each would meet.
func (s Schema) dryRun(changes func() error) error {
	tx := s.tx
	if err := tx.checkOpen(); err != nil {
		return err
	}
	p, rehearsing, warnings := tx.save(), tx.rehearsing, tx.warnings
	tx.rehearsing = true
	defer func() {
		tx.restore(p)
		tx.release(p)
		tx.rehearsing, tx.warnings = rehearsing, warnings
	}()
	return changes()
}

// measure makes a schema change, and returns what it means for the stored data.
// An obstacle is what a commit would refuse; it is no error here.
func (s Schema) measure(change func() error) (impact, error) {
	tx := s.tx
	start := tx.mark()
	if err := change(); err != nil {
		return impact{}, err
	}
	labels := tx.affectedLabels(start)
	if start.settings.Validation == Off && tx.now.settings.Validation != Off {
		for _, d := range tx.now.all(func(d *def) bool { return d.kind.isLabel() }) {
			labels[d.num] = true
		}
	}
	obstacles, err := tx.obstacles(start, labels)
	return impact{Converted: tx.converted - start.converted, Obstacles: obstacles}, err
}
