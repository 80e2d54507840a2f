package steps_test

import (
	"context"
	"fmt"
	"log"

	"github.com/trellis/trellis"
	"github.com/trellis/trellis/steps"
)

func ExampleService() {
	degree := &steps.Service{Name: "acme.degree", Follows: true, Call: func(call *steps.ServiceCall) error {
		n, err := call.Traversal().V(call.Input).BothE().Count().Next()
		if err != nil {
			return err
		}
		return call.Yield(n)
	}}
	graph, err := trellis.Open("", &trellis.Options{Memory: true, Services: []*steps.Service{degree}})
	if err != nil {
		log.Fatal(err)
	}
	defer graph.Close()

	fmt.Println(graph.Eval(context.Background(), "g.addV().as('a').addV().addE('knows').from('a').outV().call('acme.degree')", nil))
	// Output: [1] <nil>
}
