// Example declares a schema, reads it, and migrates it. Run it on an empty graph, with the server's URL.
package main

import (
	"fmt"
	"log"
	"os"
	"regexp"
	"strings"

	gremlingo "github.com/apache/tinkerpop/gremlin-go/v3/driver"

	trellisclient "github.com/trellis/trellis/clients/go"
)

func main() {
	data, types := connect("g"), connect("schema")
	defer data.Close()
	defer types.Close()
	g := trellisclient.Wrap(gremlingo.Traversal_().With(data))
	s := trellisclient.Wrap(gremlingo.Traversal_().With(types))
	check(<-s.AddVType("plant").PropertyType("name").Constraint("type", "String").Constraint("unique", true).Iterate())
	check(<-s.AddEType("helps").From("plant").To("plant").Iterate())
	check(<-s.EdgeType("helps").EdgeRole("plant", gremlingo.Direction.Out).Constraint("maxCount", 3).Iterate())
	check(<-g.AddV("plant").Property("name", "bean").Iterate())

	fmt.Println("type:", must(g.V().Has("name", "bean").Type().Values("name").Next()).Data)
	fmt.Println("in use:", must(s.VertexType().Where(trellisclient.Anon().Instances()).Values("name").Next()).Data)
	fmt.Println("unique:", must(g.ReadSchema()).VertexTypes["plant"].Properties["name"].Constraints["unique"])

	file := strings.Replace(must(g.StoreSchema()), `"maxCount": 3`, `"maxCount": 5`, 1)
	for _, change := range must(g.PlanSchema(file, trellisclient.Options{})) {
		fmt.Println("plan:", change.Subject, change.Change)
	}
	fmt.Println("applied:", len(must(g.ApplySchema(file, trellisclient.Options{}))))

	// The driver gives a refusal's code only within its text.
	if err := <-g.AddV("plant").Property("name", "bean").Iterate(); err != nil {
		fmt.Println("refused:", regexp.MustCompile(`schema\.\w+`).FindString(err.Error()))
	}
}

func connect(source string) *gremlingo.DriverRemoteConnection {
	return must(gremlingo.NewDriverRemoteConnection(os.Args[1], func(settings *gremlingo.DriverRemoteConnectionSettings) {
		settings.TraversalSource, settings.LogVerbosity = source, gremlingo.Off
	}))
}

func must[T any](v T, err error) T {
	check(err)
	return v
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
