package schemagraph_test

import (
	"context"
	"fmt"
	"log"

	"github.com/trellis/trellis"
	"github.com/trellis/trellis/schemagraph"
)

// update runs a transaction on a new graph in memory, and then hands the graph on.
func update(change func(schemagraph.Schema) error, then func(*trellis.Graph)) {
	graph, err := trellis.Open("", &trellis.Options{Memory: true})
	if err != nil {
		log.Fatal(err)
	}
	defer graph.Close()
	if err := graph.Update(context.Background(), func(tx *trellis.Tx) error { return change(tx.Schema()) }); err != nil {
		fmt.Println(err)
		return
	}
	then(graph)
}

func ExampleDefinition_SetConstraint() {
	update(func(schema schemagraph.Schema) error {
		plant, err := schema.AddVertexType("plant")
		if err != nil {
			return err
		}
		name, err := plant.DeclarePropertyType("name")
		if err != nil {
			return err
		}
		return name.SetConstraint("unique", true)
	}, func(graph *trellis.Graph) {
		for range 2 {
			err := graph.Traversal().AddV("plant").Property("name", "bean").Iterate()
			fmt.Println("refused:", err != nil)
		}
	})
	// Output:
	// refused: false
	// refused: true
}

func ExampleSchema_Apply() {
	const file = `{"vertexTypes": {"plant": {"properties": {"name": "String"}}}}`
	update(func(schema schemagraph.Schema) error {
		plan, err := schema.Apply(file, schemagraph.MigrateOptions{})
		fmt.Println(plan.Applied, schema.VertexTypes())
		return err
	}, func(*trellis.Graph) {})
	// Output: true [plant]
}
