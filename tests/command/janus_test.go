package command

import "testing"

func TestAnAdjacentIndexIsRecorded(t *testing.T) {
	s := newShell(t)
	const open = "m = graph.openManagement(); knows = m.getEdgeLabel('knows'); x = m.getRelationIndex(knows, 'near')\n"
	const build = "m.buildEdgeIndex(knows, 'near', Direction.IN, Order.desc, ImplicitKey.ADJACENT_ID); m.commit(); 1"
	s.Run(t, "load", "people.csv", "knows.csv")
	want(t, s.Try(t, "query", open+build), 0, "1\n", "recorded, but not built")
	want(t, s.Try(t, "query", open+build), 1, "", "exists already")
	want(t, s.Try(t, "query", open+"[x.getType(), x.getDirection(), x.getSortOrder(), x.getSortKey()[0], x.getIndexStatus()].join(' ')"),
		0, "knows IN desc ADJACENT_ID ENABLED\n", "")
	want(t, s.Try(t, "query", open+"m.updateIndex(x, SchemaAction.DISABLE_INDEX); m.changeName(x, 'far'); m.commit()\n"+
		"ManagementSystem.awaitRelationIndexStatus(graph, 'far', 'knows').call().getActualStatus().toString()"), 0, "DISABLED\n", "")
	want(t, s.Try(t, "query", open+"m.updateIndex(m.getRelationIndex(knows, 'far'), SchemaAction.DROP_INDEX)\n"+
		"n = m.getRelationIndexes(knows).size(); m.commit(); n"), 0, "0\n", "")
}
