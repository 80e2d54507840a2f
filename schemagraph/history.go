package schemagraph

import (
	"encoding/binary"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/trellis/trellis/internal/lang/traversalop"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/store"
	"github.com/trellis/trellis/traversal"
)

// Change is one transaction that changed the schema.
type Change struct {
	// Number is that of the commit.
	Number uint64
	Time   time.Time
	User   string
	// Gremlin has a line for each declaration and each inference.
	Gremlin string
	// Inferred says that the transaction declared nothing.
	Inferred bool
}

// History returns the committed changes, oldest first.
func (s Schema) History() (changes []Change, err error) {
	if err := s.tx.checkOpen(); err != nil {
		return nil, err
	}
	s.tx.reading()
	scanErr := s.tx.data.Store().Scan(store.Prefix(historyPrefix), func(key, record []byte) bool {
		err = readFields(key, record, func(f *fields) {
			changes = append(changes, Change{
				Number: binary.BigEndian.Uint64(key[len(historyPrefix):]),
				Time:   next[time.Time](f), User: next[string](f), Gremlin: next[string](f), Inferred: next[bool](f),
			})
		})
		return err == nil
	})
	return changes, errors.Join(scanErr, err)
}

// statement is one change to the schema, as a traversal.
type statement []traversal.Instruction

func (tx *transaction) record(steps statement) { tx.statements = append(tx.statements, steps) }

// recordInference says an inference as the declaration that would have the same result.
func (tx *transaction) recordInference(d *def, isNew bool) {
	s := tx.now
	steps := s.address(d)
	switch {
	case d.kind.isLabel():
		steps = then(nil, addSteps[d.kind], d.name)
	case d.kind == Role && isNew:
		steps = append(then(steps[:1], roleLabel(d.direction), s.defs[d.peer].name), steps[1:]...)
	}
	for _, key := range [...]string{"type", "cardinality"} {
		if v := d.constraint(key); v != nil {
			steps = then(steps, "constraint", key, v)
		}
	}
	if d.direction == pgraph.Out {
		steps = then(steps, "constraint", "targets", s.targetNames(d))
	}
	tx.record(then(steps, "constraint", "inferred", true))
}

// address returns the steps that lead from the source to a definition, which may be nil.
func (s *structure) address(d *def) []traversal.Instruction {
	switch {
	case d == nil:
		return nil
	case d.kind == Index:
		return then(nil, "V", s.metaID(d))
	case d.kind == Role:
		return then(s.address(s.def(d.owner)), "edgeRole", s.defs[d.peer].name, directionName(d.direction))
	case s.isMeta(d):
		return then(s.address(s.def(d.owner)), "metaPropertyType", d.name)
	}
	return then(s.address(s.def(d.owner)), d.kind.String(), d.name)
}

func gremlin(steps []traversal.Instruction) string {
	calls := make([]string, len(steps))
	for i, step := range steps {
		args := make([]string, len(step.Args))
		for j, arg := range step.Args {
			args[j] = traversalop.Literal(arg)
		}
		calls[i] = step.Name + "(" + strings.Join(args, ", ") + ")"
	}
	return strings.Join(calls, ".")
}

func (tx *transaction) writeHistory(w store.Writer, number uint64) error {
	if len(tx.statements) == 0 {
		return nil
	}
	key := binary.BigEndian.AppendUint64(slices.Clip(historyPrefix), number)
	return putFields(w, key, time.Now().UTC().Truncate(time.Millisecond), tx.user, tx.statementsText(), !tx.declared)
}

func (tx *transaction) statementsText() string {
	lines := make([]string, len(tx.statements))
	for i, steps := range tx.statements {
		lines[i] = "schema.traversal()." + gremlin(steps) + ".iterate()"
	}
	return strings.Join(lines, "\n")
}
