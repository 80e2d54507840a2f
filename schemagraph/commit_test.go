package schemagraph

import (
	"fmt"
	"sync"
	"testing"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/schematx"
	"github.com/trellis/trellis/traversal"
)

func TestInferencesMergeWithoutConflict(t *testing.T) {
	f := newFixture(t, Options{})
	first, second := f.begin(), f.begin()
	f.vertex(first, "person", "a", "age", int32(1))
	f.vertex(first, "dog", "d")
	f.edge(first, "likes", "a", "d")
	f.vertex(second, "cat", "c")
	f.vertex(second, "person", "b", "age", 2.5, "name", "b")
	f.edge(second, "likes", "b", "c")
	f.ok(second.Commit())
	f.ok(first.Commit())

	tx := f.reopened().begin()
	defer tx.Rollback()
	f.equal(f.key(tx, "person", "age").Constraint("type"), "Number")
	f.equal(f.value(tx, "a", "age"), int32(1))
	f.equal(tx.Data().Count(pgraph.VertexKind, pgraph.NewNames("person")), int64(2))
	likes, _ := tx.Schema().EdgeType("likes")
	f.equal(fmt.Sprint(likes.EdgeRoles()), "[likes:person:OUT likes:cat:IN likes:dog:IN]")
}

func TestMergedRoleKeepsATargetThatWasInferredAfterIt(t *testing.T) {
	f := newFixture(t, Options{})
	f.update(func(tx *transaction) { f.vertex(tx, "person", "a") })
	tx := f.begin()
	f.edge(tx, "likes", "a", "a")
	f.vertex(tx, "dog", "d")
	f.edge(tx, "likes", "a", "d")
	f.update(func(tx *transaction) { f.edge(tx, "likes", "a", "a") })
	f.ok(tx.Commit())
	f.ok(tx.Begin())
	defer tx.Rollback()
	likes, _ := tx.Schema().EdgeType("likes")
	f.equal(likes.EdgeRoles()[0].Constraint("targets"), nil) // it reaches both
}

func TestManyWritersInferTheSame(t *testing.T) {
	const writers = 8
	f := newFixture(t, Options{})
	var group sync.WaitGroup
	for i := range writers {
		group.Go(func() {
			tx, err := f.keeper.begin(schematx.TxOptions{})
			if err == nil {
				_, err = tx.InsertVertex("thing", nil, writesOf("shared", int64(i), fmt.Sprint("own", i), true))
			}
			if err == nil {
				err = tx.Commit()
			}
			if err != nil {
				t.Error(err)
			}
		})
	}
	group.Wait()
	tx := f.begin()
	defer tx.Rollback()
	f.equal(int64(len(f.label(tx, "thing").PropertyTypes())), int64(writers+1))
}

// Two processes do not share reservations, so the store has to notice.
func TestNumbersFromAnotherProcessConflict(t *testing.T) {
	for _, otherLabel := range []string{"person", "dog"} {
		f := newFixture(t, Options{})
		other := f.reopened()
		wasted := other.begin()
		other.vertex(wasted, "wasted", nil)
		wasted.Rollback()

		mine, theirs := f.begin(), other.begin()
		f.vertex(mine, "person", nil, "name", "a")
		f.vertex(theirs, otherLabel, nil)
		f.ok(theirs.Commit())
		f.refused(mine.Commit(), fault.Conflict, "schema")
		f.update(func(tx *transaction) { f.vertex(tx, "person", nil, "name", "a") })
	}
}

// In each race either may commit first, and then the other must not.
func TestOnlyOneOfARaceCommits(t *testing.T) {
	type act func(*fixture, *transaction)
	addPerson := func(pairs ...any) act {
		return func(f *fixture, tx *transaction) { f.vertex(tx, "person", nil, pairs...) }
	}
	addEdge := func(label string, to any) act {
		return func(f *fixture, tx *transaction) { f.edge(tx, label, "a", to) }
	}
	remove := func(id any) act { return func(f *fixture, tx *transaction) { f.ok(tx.Remove(f.find(tx, id))) } }
	drop := func(find func(*fixture, *transaction) Definition) act {
		return func(f *fixture, tx *transaction) { f.ok(find(f, tx).Drop()) }
	}
	races := map[string][2]act{
		"unique":       {addPerson("name", "x"), addPerson("name", "x")},
		"multiplicity": {addEdge("marries", "b"), addEdge("marries", "c")},
		"maxCount":     {addEdge("admires", "b"), addEdge("admires", "c")},
		"minCount":     {remove("b"), remove("c")},
		"tightening":   {func(f *fixture, tx *transaction) { f.key(tx, "person", "age", "minValue", int32(0)) }, addPerson("age", int32(-1))},
		"tightening against a change": {
			func(f *fixture, tx *transaction) { f.key(tx, "person", "age", "minValue", int32(0)) },
			func(f *fixture, tx *transaction) {
				_, err := tx.SetProperty(f.find(tx, "a"), schematx.Write{Key: "age", Value: int32(-1)})
				f.ok(err)
			},
		},
		"dropping a key": {drop(func(f *fixture, tx *transaction) Definition { return f.key(tx, "person", "age") }), addPerson("age", int32(1))},
		"dropping a type": {
			drop(func(f *fixture, tx *transaction) Definition { return f.label(tx, "ghost") }),
			func(f *fixture, tx *transaction) { f.vertex(tx, "ghost", nil) },
		},
		"strict": {func(f *fixture, tx *transaction) { f.ok(tx.Schema().Configure(value.MapOf("mode", "strict"))) }, addPerson("new", true)},
		"lock":   {func(f *fixture, tx *transaction) { f.ok(tx.Schema().Lock(GraphScope)) }, addPerson("new", true)},
		"declarations": {
			func(f *fixture, tx *transaction) { f.label(tx, "x") },
			func(f *fixture, tx *transaction) { f.label(tx, "x") },
		},
	}
	for name, race := range races {
		for first := range race {
			t.Run(fmt.Sprint(name, " ", first), func(t *testing.T) {
				f := newFixture(t, Options{})
				f.update(func(tx *transaction) { setUpRace(f, tx) })
				txs := [2]*transaction{f.begin(), f.begin()}
				race[0](f, txs[0])
				race[1](f, txs[1])
				f.ok(txs[first].Commit())
				f.refused(txs[1-first].Commit(), fault.Conflict)
			})
		}
	}
}

func setUpRace(f *fixture, tx *transaction) {
	f.key(tx, "person", "name", "unique", true)
	f.key(tx, "person", "age")
	f.label(tx, "ghost")
	f.ok(f.role(tx, "marries", "person", "person").EdgeType().SetConstraint("multiplicity", "ONE2ONE"))
	f.ok(f.role(tx, "admires", "person", "person").SetConstraint("maxCount", 1))
	f.ok(f.role(tx, "employs", "firm", "person").SetConstraint("minCount", 1))
	for _, id := range []string{"a", "b", "c"} {
		f.vertex(tx, "person", id)
	}
	f.vertex(tx, "firm", "f")
	f.edge(tx, "employs", "f", "b")
	f.edge(tx, "employs", "f", "c")
}

func TestWriterThatReadTheSchemaConflictsWithAnInference(t *testing.T) {
	f := newFixture(t, Options{})
	reader := f.begin()
	f.vertex(reader, "census", nil, "types", reader.Meta().Count(pgraph.VertexKind, nil))
	f.update(func(tx *transaction) { f.vertex(tx, "other", nil) })
	f.refused(reader.Commit(), fault.Conflict)
}

func TestAdvanceKeepsWritesAcrossADeclaration(t *testing.T) {
	f := newFixture(t, Options{})
	writer := f.begin()
	f.vertex(writer, "person", "a", "age", int32(29), "name", "a")
	f.update(func(tx *transaction) { f.key(tx, "person", "age", "type", "Long", "indexed", true) })
	f.ok(writer.Advance())
	f.equal(f.value(writer, "a", "age"), int64(29))
	f.ok(writer.Commit())
	f.ok(writer.Begin())
	defer writer.Rollback()
	f.equal(f.key(writer, "person", "age").Inferred(), false)
	f.equal(f.key(writer, "person", "name").Inferred(), true)
}

func TestAdvancedWritesMustMeetTheNewSchema(t *testing.T) {
	f := newFixture(t, Options{})
	f.update(func(tx *transaction) { f.key(tx, "person", "age") })

	writer := f.begin()
	f.vertex(writer, "person", "a", "age", int32(-1))
	f.update(func(tx *transaction) { f.key(tx, "person", "age", "minValue", 0) })
	f.ok(writer.Advance())
	f.refused(writer.Commit(), "schema.minValue", "(vertex a)")

	f.ok(writer.Begin())
	f.vertex(writer, "person", "a", "age", int32(1))
	f.update(func(tx *transaction) { f.ok(f.key(tx, "person", "age").Drop()) })
	f.refused(writer.Advance(), fault.Conflict)
}

func TestSavepointUndoesDataAndSchemaTogether(t *testing.T) {
	f := newFixture(t, Options{})
	tx := f.begin()
	f.key(tx, "person", "tags", "cardinality", "list", "default", "none")
	f.vertex(tx, "person", "a", "age", int32(1))
	before := schemaText(tx)

	p := tx.save()
	f.key(tx, "person", "age", "type", "Double", "unique", true)
	f.ok(f.label(tx, "person").Rename("human"))
	_, err := tx.SetProperty(f.find(tx, "a"), schematx.Write{Key: "tags", Value: "undone"})
	f.ok(err)
	f.ok(tx.Schema().Configure(value.MapOf("mode", "strict")))
	tx.restore(p)
	tx.release(p)

	f.equal(schemaText(tx), before)
	f.equal(f.value(tx, "a", "age"), int32(1))
	_, err = tx.SetProperty(f.find(tx, "a"), schematx.Write{Key: "tags", Value: "first", Cardinality: traversal.List})
	f.ok(err)
	f.equal(f.value(tx, "a", "tags"), "first") // the default is back, and is replaced
	f.ok(tx.Commit())
}

func TestSavepointFromBeforeAdvanceUndoesLaterDeclarations(t *testing.T) {
	f := newFixture(t, Options{})
	tx := f.begin()
	p := tx.save()
	f.update(func(tx *transaction) { f.label(tx, "theirs") })
	f.ok(tx.Advance())
	f.label(tx, "mine")
	tx.restore(p)
	tx.release(p)
	f.equal(fmt.Sprint(tx.Schema().VertexTypes()), "[theirs]")
	f.equal(tx.Dirty(), false)
	tx.Rollback()
}

func TestRefusedWriteInfersNothing(t *testing.T) {
	f := newFixture(t, Options{})
	tx := f.begin()
	defer tx.Rollback()
	f.key(tx, "person", "age", "type", "Integer")
	f.vertex(tx, "person", "taken")
	before := schemaText(tx)
	_, err := tx.InsertVertex("person", "a", writesOf("fresh", true, "age", "old"))
	f.refused(err, "schema.type", `person.age must be an Integer, but "old" is a String (vertex a)`)
	_, err = tx.InsertVertex("fresh", "taken", nil)
	f.refused(err, fault.IDInUse)
	f.equal(schemaText(tx), before)
}
