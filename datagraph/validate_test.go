package datagraph

import (
	"testing"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/store/memory"
)

// The graph of these tests is 1 -e-> 2, and 3 alone; x is each element's number.
type action func(t *testing.T, tx *transaction)

func setX(element pgraph.Ref, x any) action {
	return func(t *testing.T, tx *transaction) {
		must(t, tx.SetProps(element, []pgraph.Prop{{Key: keyOf(tx.TypeOf(element), "x"), Value: x}}))
	}
}

func adding(typ pgraph.TypeNum, id, x any) action {
	return func(t *testing.T, tx *transaction) { addVertex(t, tx, typ, id, x) }
}

func linking(typ pgraph.TypeNum, out, in pgraph.Num) action {
	return func(t *testing.T, tx *transaction) { addEdge(t, tx, typ, out, in, 0.0) }
}

func removing(element pgraph.Ref) action {
	return func(t *testing.T, tx *transaction) { must(t, tx.Remove(element)) }
}

func searching(x any) action {
	return func(t *testing.T, tx *transaction) { selected(t, tx, pgraph.VertexKind, whereEqual("x", x)) }
}

func addingPropertyID(vertex pgraph.Num, id any) action {
	return func(t *testing.T, tx *transaction) {
		_, err := tx.AppendProp(pgraph.Ref{Kind: pgraph.VertexKind, Num: vertex}, pgraph.Prop{Key: keyOf(typeA, "y"), Value: "", ID: id})
		must(t, err)
	}
}

func TestWhatConflicts(t *testing.T) {
	v1, v2, v3, e1 := pgraph.Ref{Kind: pgraph.VertexKind, Num: 1}, pgraph.Ref{Kind: pgraph.VertexKind, Num: 2}, pgraph.Ref{Kind: pgraph.VertexKind, Num: 3}, pgraph.Ref{Kind: pgraph.EdgeKind, Num: 1}
	readX := func(_ *testing.T, tx *transaction) { tx.Value(v1, nil) }
	countA := func(_ *testing.T, tx *transaction) { tx.Count(pgraph.VertexKind, pgraph.NewNames("a")) }
	outE := func(_ *testing.T, tx *transaction) { tx.Degree(1, pgraph.Out, pgraph.NewNames("e")) }
	findV := func(_ *testing.T, tx *transaction) { tx.Find(pgraph.VertexKind, "v") }
	flood := func(t *testing.T, tx *transaction) {
		for range maxLoggedChanges + 1 {
			addVertex(t, tx, typeB, nil, 0.0)
		}
	}
	cases := []struct {
		name         string
		mine, theirs action
		conflicts    bool
	}{
		{"lost update", setX(v1, "mine"), setX(v1, "theirs"), true},
		{"neighbours in a page", setX(v1, "mine"), setX(v2, "theirs"), false},
		{"write skew", readX, setX(v1, "theirs"), true},
		{"phantom", searching("new"), adding(typeB, nil, "new"), true},
		{"changed into a search", searching("new"), setX(v2, "new"), true},
		{"changed out of a search", searching(int64(2)), setX(v2, "new"), true},
		{"passed over by a search", searching(int64(2)), setX(v3, "other"), false},
		{"count", countA, adding(typeA, nil, 0.0), true},
		{"count of another label", countA, adding(typeB, nil, 0.0), false},
		{"count and a property", countA, setX(v1, "theirs"), false},
		{"edges to one vertex", linking(typeE, 1, 2), linking(typeE, 1, 2), false},
		{"edge and its end's property", linking(typeE, 1, 3), setX(v3, "theirs"), false},
		{"edge to a removed vertex", linking(typeE, 1, 3), removing(v3), true},
		{"removing a linked vertex", removing(v3), linking(typeF, 1, 3), true},
		{"adjacency", outE, linking(typeE, 1, 3), true},
		{"adjacency loses an edge", outE, removing(e1), true},
		{"adjacency of another label", outE, linking(typeF, 1, 3), false},
		{"adjacency of the other side", outE, linking(typeE, 3, 1), false},
		{"absent id", findV, adding(typeA, "v", 0.0), true},
		{"one id", adding(typeA, "77", 0.0), adding(typeB, int64(77), 0.0), true},
		{"a supplied id that is generated", adding(typeA, nil, 0.0), adding(typeA, "4", 0.0), true},
		{"one property id", addingPropertyID(1, "p"), addingPropertyID(2, "p"), true},
		{"two property ids", addingPropertyID(1, "p"), addingPropertyID(2, "q"), false},
		{"too large to list", readX, flood, true},
	}
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			db := open(t, memory.New())
			setUp := begin(t, db)
			for x := range int64(3) {
				addVertex(t, setUp, typeA, nil, x+1)
			}
			addEdge(t, setUp, typeE, 1, 2, int64(1))
			must(t, setUp.Commit(nil))

			mine, theirs := begin(t, db), begin(t, db)
			c.mine(t, mine)
			addVertex(t, mine, typeB, "witness", "witness")
			c.theirs(t, theirs)
			must(t, theirs.Commit(nil))
			err := mine.Commit(nil)
			if c.conflicts != fault.Is(err, fault.Conflict) || !c.conflicts && err != nil {
				t.Fatalf("the commit gave %v", err)
			}
			after := begin(t, db)
			if _, stored := after.Find(pgraph.VertexKind, "witness"); stored == c.conflicts || problems(t, after) != nil {
				t.Errorf("stored: %v, problems: %q", stored, problems(t, after))
			}
		})
	}
}

func TestTwoServersDoNotShareANumber(t *testing.T) {
	shared := memory.New()
	first, second := begin(t, open(t, shared)), begin(t, open(t, shared))
	addVertex(t, first, typeA, "first", 0.0)
	addVertex(t, second, typeA, "second", 0.0)
	must(t, first.Commit(nil))
	if err := second.Commit(nil); !fault.Is(err, fault.Conflict) {
		t.Fatalf("the second commit gave %v", err)
	}
	must(t, second.Begin())
	addVertex(t, second, typeA, "second", 0.0)
	must(t, second.Commit(nil))
}

func TestRememberedValuesFollowCommits(t *testing.T) {
	db := open(t, memory.New())
	tx := begin(t, db)
	for x := range int64(1000) {
		addVertex(t, tx, typeA, nil, x)
	}
	must(t, tx.Commit(nil))
	for x := int64(1000); x < 1020; x++ {
		tx = begin(t, db)
		if found := selected(t, tx, pgraph.VertexKind, whereEqual("x", x-1)); len(found) != 1 || x > 1005 && tx.Examined() != 1 {
			t.Fatalf("looking for %d found %v among %d", x-1, found, tx.Examined())
		}
		addVertex(t, tx, typeA, nil, x)
		must(t, tx.Commit(nil))
	}
}
