package trellis_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"net"
	"net/http"
	"os"
	"strings"

	"github.com/trellis/trellis"
	"github.com/trellis/trellis/gremlinserver"
	"github.com/trellis/trellis/internal/testkit/example"
	"github.com/trellis/trellis/schemagraph"
	"github.com/trellis/trellis/steps"
	"github.com/trellis/trellis/traversal"
)

func ExampleOpen() {
	dir, err := os.MkdirTemp("", "garden")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)

	graph, err := trellis.Open(dir, nil)
	if err != nil {
		log.Fatal(err)
	}
	defer graph.Close()

	g := graph.Traversal()
	err = g.AddV("gardener").Property("name", "Ada").As("ada").
		AddV("plant").Property("name", "bean").
		AddE("grows").From("ada").Iterate()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(g.V().Has("name", "Ada").Out("grows").Values("name").ToList())
	// Output: [bean] <nil>
}

// garden returns the example graph, in memory.
func garden() *trellis.Graph {
	graph, err := trellis.Open("", &trellis.Options{Memory: true})
	if err == nil {
		_, err = graph.Eval(context.Background(), example.Garden(), nil)
	}
	if err != nil {
		log.Fatal(err)
	}
	return graph
}

func ExampleGraph_Traversal() {
	graph := garden()
	defer graph.Close()

	tall := graph.Traversal().V().HasLabel("gardener").
		Where(traversal.Anon.Out("grows").Has("height", traversal.Gte(150))).
		Project("name", "plants").By("name").By(traversal.Anon.Out("grows").Count())
	for result, err := range tall.Results() {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(result)
	}
	// Output:
	// {name=Ada, plants=3}
	// {name=Bram, plants=2}
	// {name=Chidi, plants=2}
}

func ExampleGraph_Eval() {
	graph := garden()
	defer graph.Close()

	fmt.Println(graph.Eval(context.Background(),
		"g.V().has('family', family).values('name')", map[string]any{"family": "legume"}))
	// Output: [bean pea] <nil>
}

func ExampleGraph_SchemaTraversal() {
	graph := garden()
	defer graph.Close()

	s := graph.SchemaTraversal()
	if err := s.VertexType("plant").PropertyType("height").Constraint("maxValue", 500).Iterate(); err != nil {
		log.Fatal(err)
	}
	err := graph.Traversal().V().Has("name", "bean").Property("height", 9000).Iterate()

	var refusal *trellis.Error
	if errors.As(err, &refusal) {
		fmt.Println(refusal.Code)
	}
	// Output: schema.maxValue
}

// A change to the schema commits or rolls back with the data beside it.
func ExampleGraph_Update() {
	graph := garden()
	defer graph.Close()

	err := graph.Update(context.Background(), func(tx *trellis.Tx) error {
		if err := tx.Traversal().V().HasLabel("plant").Property("edible", true).Iterate(); err != nil {
			return err
		}
		plant, _ := tx.Schema().VertexType("plant")
		edible, _ := plant.PropertyType("edible")
		return edible.SetConstraint("required", true)
	})
	fmt.Println(err)
	fmt.Println(graph.Traversal().AddV("plant").Property("name", "yew").Iterate() != nil)
	// Output:
	// <nil>
	// true
}

func ExampleGraph_Begin() {
	graph := garden()
	defer graph.Close()

	tx, err := graph.Begin(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	defer tx.Rollback()
	if err := tx.Traversal().V().Has("name", "bean").Property("height", 210).Iterate(); err != nil {
		log.Fatal(err)
	}
	err = tx.Commit()
	fmt.Println(err, trellis.IsConflict(err))
	// Output: <nil> false
}

func ExampleOptions_services() {
	double := &steps.Service{Name: "acme.double", Follows: true, Call: func(call *steps.ServiceCall) error {
		return call.Yield(fmt.Sprint(call.Input, call.Input))
	}}
	graph, err := trellis.Open("", &trellis.Options{Memory: true, Services: []*steps.Service{double}})
	if err != nil {
		log.Fatal(err)
	}
	defer graph.Close()

	fmt.Println(graph.Traversal().Inject("cous").Call("acme.double").ToList())
	// Output: [couscous] <nil>
}

func ExampleOptions_constraints() {
	prefix := func(s schemagraph.Subject) error {
		if !strings.HasPrefix(fmt.Sprint(s.Value), fmt.Sprint(s.Argument)) {
			return fmt.Errorf("it does not begin with %v", s.Argument)
		}
		return nil
	}
	graph, err := trellis.Open("", &trellis.Options{Memory: true, Constraints: map[string]schemagraph.Check{"acme:prefix": prefix}})
	if err != nil {
		log.Fatal(err)
	}
	defer graph.Close()

	g, s := graph.Traversal(), graph.SchemaTraversal()
	fmt.Println(g.AddV("bed").Property("code", "B1").Iterate())
	fmt.Println(s.VertexType("bed").PropertyType("code").Constraint("acme:prefix", "B").Iterate())

	var refusal *trellis.Error
	if errors.As(g.AddV("bed").Property("code", "X2").Iterate(), &refusal) {
		fmt.Println(refusal.Code)
	}
	// Output:
	// <nil>
	// <nil>
	// schema.acme:prefix
}

func Example_server() {
	graph := garden()
	defer graph.Close()

	server, err := gremlinserver.New(graph.DB(), gremlinserver.Config{})
	if err != nil {
		log.Fatal(err)
	}
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		log.Fatal(err)
	}
	served := make(chan error)
	go func() { served <- server.Serve(listener) }()

	answer, err := http.Get("http://" + listener.Addr().String() + "/status")
	if err != nil {
		log.Fatal(err)
	}
	answer.Body.Close()
	fmt.Println(answer.Status, server.Shutdown(context.Background()), <-served)
	// Output: 200 OK <nil> <nil>
}
