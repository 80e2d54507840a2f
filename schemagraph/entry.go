package schemagraph

import (
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/schematx"
	"github.com/trellis/trellis/internal/values/valuebase"
)

// Open reads the schema of a graph. It is not API.
func Open(db pgraph.DB, o Options) (schematx.Keeper, error) {
	k, err := openKeeper(db, o)
	if err != nil {
		return nil, err
	}
	return k, nil
}

// Of returns a transaction's schema object. It is not API.
func Of(tx schematx.Tx) Schema { return tx.(*transaction).Schema() }

// SettingsOf returns the settings that a transaction works under. Unlike
// Schema.Settings, it does not count as a read of the schema. It is not API.
func SettingsOf(tx schematx.Tx) Settings { return tx.(*transaction).Settings() }

// VerifyEach makes the checks of a commit, and leaves the transaction open. It goes
// on after a violation, until report returns an error. It is not API.
func VerifyEach(tx schematx.Tx, report func(pgraph.Ref, Violation) error) error {
	return tx.(*transaction).verifyEach(report)
}

// DefinitionOf returns the definition that a vertex or a role's edge in a
// schema graph stands for. It is not API.
func DefinitionOf(x valuebase.Attached) (Definition, bool) {
	switch x := x.(type) {
	case pgraph.Vertex:
		if m, ok := x.Graph.(*metaGraph); ok {
			return Definition{m.tx, typeNum(x.Num)}, true
		}
	case pgraph.Edge:
		if m, ok := x.Graph.(*metaGraph); ok && (x.Type == fromEdge || x.Type == toEdge) {
			return Definition{m.tx, typeNum(x.Edge)}, true
		}
	}
	return Definition{}, false
}

// ElementOf returns the definition as it is in the schema graph: a vertex, or for a role an edge.
// It is not API.
func ElementOf(d Definition, _ schematx.Pass) valuebase.Attached {
	if found := d.def(); found.kind == Role {
		return pgraph.Edge{Graph: d.tx.Meta(), Link: metaLink(found)}
	}
	return pgraph.Vertex{Graph: d.tx.Meta(), Num: pgraph.Num(d.num)}
}

func (k *keeper) Begin(o schematx.TxOptions) (schematx.Tx, error) {
	tx, err := k.begin(o)
	if err != nil {
		return nil, err
	}
	return tx, nil
}

func (tx *transaction) Savepoint() schematx.Savepoint   { return tx.save() }
func (tx *transaction) RollbackTo(p schematx.Savepoint) { tx.restore(p.(savepoint)) }
func (tx *transaction) Release(p schematx.Savepoint)    { tx.release(p.(savepoint)) }
func (tx *transaction) Configuration() *value.Map       { return tx.Schema().Settings().asMap() }

func (*metaGraph) IsSchema() {}
