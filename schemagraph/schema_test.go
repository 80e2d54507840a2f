package schemagraph

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/lang/traversalop"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/schematx"
	"github.com/trellis/trellis/internal/store"
	"github.com/trellis/trellis/internal/store/memory"
	"github.com/trellis/trellis/traversal"
)

func TestDryRunCountsAndChangesNothing(t *testing.T) {
	f := newFixture(t, Options{})
	f.update(func(tx *transaction) {
		for i, age := range []any{int64(1), 2.0, int32(3), 4.5, "five", "six", "seven"} {
			f.vertex(tx, "person", int64(i), "age", age)
		}
		f.ok(tx.Schema().Lock(GraphScope))
	})
	tx, err := f.keeper.begin(schematx.TxOptions{TxOptions: pgraph.TxOptions{ReadOnly: true}})
	f.ok(err)
	defer tx.Rollback()
	schema, before := tx.Schema(), schemaText(tx)
	age := f.key(tx, "person", "age")
	measure := func(change func() error) string {
		impact, err := schema.measure(change)
		f.ok(err)
		text := fmt.Sprint("converted ", impact.Converted)
		for _, o := range impact.Obstacles {
			text += fmt.Sprintf(", %s %s.%s %d (%d from %v)", o.Code, o.Label, o.Key, o.Count, len(o.Examples), o.Examples[0].ID)
		}
		return text
	}
	f.ok(schema.dryRun(func() error {
		f.equal(measure(func() error { return age.SetConstraint("type", "int") }), "converted 2, schema.type person.age 4 (3 from 3)")
		f.equal(measure(func() error { return age.Rename("years") }), "converted 0")
		f.equal(measure(age.Drop), "converted 0, schema.inUse person.years 7 (3 from 0)")
		return nil
	}))
	f.equal(schemaText(tx), before)
	f.equal(f.value(tx, 0.0, "age"), int64(1))
	f.refused(age.Drop(), fault.ReadOnly)
}

func TestCustomConstraints(t *testing.T) {
	f := newFixture(t, Options{Constraints: map[string]Check{
		"acme:prefix": func(s Subject) error {
			if !strings.HasPrefix(value.String(s.Value), value.String(s.Argument)) {
				return fmt.Errorf("it lacks %v", s.Argument)
			}
			return nil
		},
		"acme:notEmpty": func(s Subject) error {
			if len(s.Value.(*value.Vertex).Properties) == 0 {
				return errors.New("it is empty")
			}
			return nil
		},
	}})
	f.update(func(tx *transaction) { f.vertex(tx, "part", "a", "code", "P-1") })

	tx := f.begin()
	f.key(tx, "part", "code", "acme:prefix", "Q-")
	f.refused(tx.Commit(), "schema.acme:prefix", "1 stored element stands", `part.code cannot be "P-1"`, "it lacks Q-")

	f.update(func(tx *transaction) {
		f.equal(f.key(tx, "part", "code", "acme:prefix", "P-", "acme:unregistered", 1).Inferred(), true)
		f.ok(f.label(tx, "part").SetConstraint("acme:notEmpty", true))
	})
	f.ok(tx.Begin())
	_, err := tx.InsertVertex("part", "b", writesOf("code", "x"))
	f.refused(err, "schema.acme:prefix", "(vertex b)")
	f.vertex(tx, "part", "c")
	f.refused(tx.Commit(), "schema.acme:notEmpty", "it is empty (vertex c)")

	_, err = openKeeper(f.keeper.db, Options{Constraints: map[string]Check{"required": nil}})
	f.refused(err, fault.Argument, "colon")
}

func TestUnknownConstraintWarns(t *testing.T) {
	f := newFixture(t, Options{})
	f.update(func(tx *transaction) {
		f.key(tx, "person", "name", "colour", "red", "acme:colour", "red")
		warnings := tx.TakeWarnings()
		if len(warnings) != 1 || !strings.Contains(warnings[0], "colour on person.name is stored, but") {
			t.Errorf("the warnings are %q", warnings)
		}
	})
}

func TestInitialSettingsAreThoseOfANewGraphOnly(t *testing.T) {
	settings := DefaultSettings()
	settings.IDs, settings.DefaultCardinality = UUIDIDs, traversal.Set
	f := newFixture(t, Options{Settings: &settings})
	f.options.Settings = &Settings{Mode: Strict}
	tx := f.reopened().begin()
	defer tx.Rollback()
	f.equal(tx.Settings() == settings, true)
	f.equal(int64(len(f.vertex(tx, "person", nil).ID().(string))), int64(36))
	history, err := tx.Schema().History()
	f.ok(err)
	f.equal(len(history) == 0, true)
}

func TestLoadedValuesAreNeverLost(t *testing.T) {
	f := newFixture(t, Options{})
	tx := f.begin()
	defer tx.Rollback()
	loaded := func(key string, values ...any) (writes []schematx.Write) {
		for _, v := range values {
			writes = append(writes, schematx.Write{Key: key, Value: v, Cardinality: schematx.Loaded})
		}
		return writes
	}
	_, err := tx.InsertVertex("person", nil, append(loaded("one", "a"), loaded("many", "a", "a")...))
	f.ok(err)
	f.equal(f.key(tx, "person", "one").Constraint("cardinality"), "single")
	f.equal(f.key(tx, "person", "many").Constraint("cardinality"), "list")
	f.key(tx, "person", "one", "inferred", false)
	_, err = tx.InsertVertex("person", nil, loaded("one", "a", "b"))
	f.refused(err, "schema.cardinality")
}

func TestLockOutlastsARestart(t *testing.T) {
	f := newFixture(t, Options{})
	f.update(func(tx *transaction) { f.ok(tx.Schema().Lock(GraphScope)) })
	f = f.reopened()
	f.update(func(tx *transaction) {
		f.ok(tx.Schema().Unlock(TransactionScope))
		f.vertex(tx, "person", nil)
	})
	tx := f.begin()
	defer tx.Rollback()
	_, err := tx.InsertVertex("dog", nil, nil)
	f.refused(err, schematx.CodeLocked)
}

func TestHistoryRecordsWhoAndWhat(t *testing.T) {
	f := newFixture(t, Options{})
	f.update(func(tx *transaction) { f.vertex(tx, "person", nil) })
	f.update(func(tx *transaction) { f.vertex(tx, "person", nil) })
	f.update(func(tx *transaction) { f.key(tx, "person", "it's", "minValue", 1.5) })
	tx := f.reopened().begin()
	defer tx.Rollback()
	history, err := tx.Schema().History()
	f.ok(err)
	if len(history) != 2 || !history[0].Inferred || history[1].Inferred || history[1].User != "ada" ||
		history[1].Number != history[0].Number+2 || history[1].Time.IsZero() {
		t.Fatalf("the history is %+v", history)
	}
	f.equal(history[1].Gremlin, `schema.traversal().vertexType('person').propertyType('it\'s').iterate()
schema.traversal().vertexType('person').propertyType('it\'s').constraint('minValue', `+traversalop.Literal(1.5)+`).iterate()`)
}

func TestEveryDamagedRecordIsNoticed(t *testing.T) {
	build := func() (*fixture, map[string][]byte) {
		f := (&fixture{t: t, store: memory.New()}).reopened()
		f.update(func(tx *transaction) { f.key(tx, "person", "name", "unique", true) })
		tx, records := f.begin(), map[string][]byte{}
		defer tx.Rollback()
		f.ok(tx.Data().Store().Scan(store.Prefix([]byte{pgraph.SchemaSpace}), func(key, record []byte) bool {
			records[string(key)] = []byte(string(record))
			return true
		}))
		return f, records
	}
	_, all := build()
	for key := range all {
		for _, lose := range []bool{false, true} {
			if lose && strings.HasPrefix(key, string(historyPrefix)) {
				continue // nothing counts the history
			}
			f, records := build()
			f.ok(f.store.Update(func(w store.Writer) error {
				records[key][0] ^= 1
				if w.Put([]byte(key), records[key]); lose {
					w.Delete([]byte(key))
				}
				return nil
			}))
			noticed := false
			tx, err := f.keeper.begin(schematx.TxOptions{})
			if err == nil {
				err = tx.Check(func(string) { noticed = true })
				tx.Rollback()
			}
			if !noticed && !fault.Is(err, fault.Corrupt) {
				t.Errorf("the record %q (lost: %v) passed, with the error %v", key, lose, err)
			}
		}
	}
}

func TestRenameRewritesNoData(t *testing.T) {
	f := newFixture(t, Options{})
	f.update(func(tx *transaction) {
		f.key(tx, "person", "name", "unique", true)
		_, err := f.label(tx, "person").AddIndex("both", "name", "age")
		f.ok(err)
		f.vertex(tx, "person", "a", "name", "a", "age", int32(1))
	})
	f.update(func(tx *transaction) {
		indexNums := func() (nums []typeNum) {
			for _, index := range tx.now.Indexes() {
				nums = append(nums, index.Num)
			}
			return nums
		}
		before := indexNums()
		f.ok(f.key(tx, "person", "name").Rename("nick"))
		f.ok(f.label(tx, "person").Rename("human"))
		f.equal(fmt.Sprint(indexNums()), fmt.Sprint(before))
		f.equal(tx.Data().Dirty(), false)
		f.equal(len(tx.affectedLabels(tx.floor)) == 0, true)
		f.equal(f.value(tx, "a", "nick"), "a")
	})
}
