package main

import (
	"fmt"

	"github.com/trellis/trellis/traversal"
)

// query is a kind of request. No answer holds an id, since JanusGraph's differ.
type query struct {
	name string
	// variants is how many different arguments it is run with, in turn.
	variants int
	build    func(i int) *traversal.Traversal
	// clients is 0 for a read, and for a write how many send it at once.
	clients int
}

var (
	g  = traversal.NewSource(nil)
	__ = traversal.Anon
)

func airQueries(d *dataset) []query {
	airport := func(i int) *traversal.Traversal { return g.V().Has("airport", "code", d.keyAt(i)) }
	airports := func() *traversal.Traversal { return g.V().HasLabel("airport") }
	note := func(i int) *traversal.Traversal {
		return g.AddV("note").Property("text", fmt.Sprint("note ", i)).Property("serial", int32(i)).ID()
	}
	return []query{
		{"Look-up by an indexed key", 256, func(i int) *traversal.Traversal { return airport(i).ValueMap() }, 0},
		{"Two hops, distinct", 64, func(i int) *traversal.Traversal {
			return airport(i).Out("route").Out("route").Dedup().Count()
		}, 0},
		{"Hops filtered by an edge's property", 64, func(i int) *traversal.Traversal {
			return airport(i).Out("route").OutE("route").Has("dist", traversal.Gt(int32(3000+10*i))).InV().Dedup().Count()
		}, 0},
		{"Hops filtered by a vertex's property", 64, func(i int) *traversal.Traversal {
			return airport(i).Out("route").Out("route").Has("country", []string{"US", "CN", "DE", "BR"}[i%4]).Dedup().Values("code")
		}, 0},
		{"Paths between two airports", 32, func(i int) *traversal.Traversal {
			return airport(i).Repeat(__.Out("route").SimplePath()).Times(2).Has("code", d.keyAt(i+100)).Path().By("code")
		}, 0},
		{"Triangles", 32, func(i int) *traversal.Traversal {
			return airport(i).Out("route").Aggregate("near").Out("route").Where(traversal.Within("near")).Count()
		}, 0},
		{"Group the airports", 4, func(i int) *traversal.Traversal {
			return airports().Has("runways", traversal.Gte(int32(i/2))).GroupCount().By([]string{"country", "region"}[i%2])
		}, 0},
		{"Top ten by degree", 4, func(i int) *traversal.Traversal {
			degree := []*traversal.Traversal{__.Out("route"), __.In("route")}[i%2].Count()
			return airports().Order().By(degree, traversal.Desc).By("code").Limit(9 + i/2).Values("code")
		}, 0},
		{"Scan the routes", 4, func(i int) *traversal.Traversal {
			return g.E().HasLabel("route").Has("dist", traversal.Gt(int32(500*i))).Values("dist").Sum()
		}, 0},
		{"Return all airports", 2, func(i int) *traversal.Traversal {
			return airports().Has("runways", traversal.Gte(int32(i))).ValueMap()
		}, 0},

		{"Add a vertex, by 1 client", 1, note, 1},
		{"Add a vertex, by 16 clients", 1, note, 16},
		{"Add an edge", 1, func(i int) *traversal.Traversal {
			return airport(i).As("a").V().Has("airport", "code", d.keyAt(7*i+1)).AddE("charter").From("a").Property("serial", int32(i)).Label()
		}, 1},
		{"Upsert", 1, func(i int) *traversal.Traversal {
			// Every other request makes a vertex, and the next changes it.
			return g.MergeV(map[any]any{traversal.Label: "airport", "code": fmt.Sprint("new", i/2)}).Property("serial", int32(i)).ID()
		}, 1},
	}
}

const (
	fiveHops     = "Large: reach in five hops"
	propertyScan = "Large: scan a property"
)

func person(d *dataset, i int) *traversal.Traversal { return g.V().Has("person", "name", d.keyAt(i)) }

func scanAge(i int) int32 { return int32(30 + 7*i) }

func largeQueries(d *dataset) []query {
	return []query{
		{"Large: recommendations", 64, func(i int) *traversal.Traversal {
			return person(d, i).Out("follows").Aggregate("known").Out("follows").Out("follows").Where(traversal.Without("known")).
				GroupCount().By("name").Order(traversal.Local).By(traversal.Values, traversal.Desc).By(traversal.Keys).
				Limit(traversal.Local, 10)
		}, 0},
		{fiveHops, 16, func(i int) *traversal.Traversal {
			return person(d, i).Repeat(__.Out("follows")).Times(5).Dedup().Count()
		}, 0},
		{propertyScan, 2, func(i int) *traversal.Traversal {
			return g.V().HasLabel("person").Has("age", traversal.Gt(scanAge(i))).Count()
		}, 0},
	}
}

// smallQueries touch little of a generated graph, so they should cost the same
// whatever its size.
func smallQueries(d *dataset) []query {
	return []query{
		{"Look-up", len(d.keys), func(i int) *traversal.Traversal { return person(d, i).ValueMap() }, 0},
		{"Two hops", len(d.keys), func(i int) *traversal.Traversal {
			return person(d, i).Out("follows").Out("follows").Dedup().Count()
		}, 0},
		{"Add a vertex", 1, func(i int) *traversal.Traversal {
			return g.AddV("person").Property("name", fmt.Sprint("new", i)).ID()
		}, 1},
		{"Add an edge", 1, func(i int) *traversal.Traversal {
			return person(d, i).As("a").V().Has("person", "name", d.keyAt(7*i+1)).AddE("follows").From("a").Label()
		}, 1},
	}
}
