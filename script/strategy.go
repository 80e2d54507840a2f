package script

import (
	"maps"
	"slices"
	"strings"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/traversal"
)

// isStrategyName takes any name of the right form. Package strategy knows which
// exist, and which settings each has.
func isStrategyName(name string) bool {
	return strings.HasSuffix(name, "Strategy") && isCapital(name[0])
}

// strategyBuilder is what SubgraphStrategy.build() returns.
type strategyBuilder struct {
	name   string
	config *dict
}

var strategyStatics, strategyBuilderMethods = table{}, table{}

func (b *strategyBuilder) TypeName() string { return b.name + ".Builder" }
func (b *strategyBuilder) String() string   { return b.TypeName() }
func (*strategyBuilder) methods() []table   { return []table{strategyBuilderMethods} }
func (b *strategyBuilder) count(c *census)  { c.add(b.config) }

func init() {
	on(strategyStatics, "instance create", "m?", func(c call, class value.Class) (any, error) {
		return c.newStrategy(simpleName(string(class)), c.args)
	})
	on(strategyStatics, "build", "", func(c call, class value.Class) (any, error) {
		return &strategyBuilder{simpleName(string(class)), c.newDict()}, nil
	})
	for name, factory := range map[string]string{"detached": "DetachedFactory", "reference": "ReferenceFactory"} {
		on(strategyStatics, name, "", func(c call, class value.Class) (any, error) {
			config := &dict{pairs: value.MapOf("haltedTraverserFactory", factory)}
			return c.newStrategy(simpleName(string(class)), []any{config})
		})
	}
	defineClass(tinkerpop + "tinkergraph.process.computer.TinkerGraphComputer")

	t := strategyBuilderMethods
	on(t, "create", "", func(c call, b *strategyBuilder) (any, error) { return c.newStrategy(b.name, []any{b.config}) })
	setting := func(names, takes string, pair func(c call, b *strategyBuilder) (key string, v any, err error)) {
		on(t, names, takes, func(c call, b *strategyBuilder) (any, error) {
			key, v, err := pair(c, b)
			if err != nil {
				return nil, err
			}
			return b, c.put(b.config, key, v)
		})
	}
	setting("vertices edges vertexProperties checkAdjacentVertices partitionKey writePartition includeMetaProperties seed "+
		"idPropertyKey workers graphComputer persist result",
		"a", func(c call, _ *strategyBuilder) (string, any, error) { return c.name, c.arg(0), nil })
	setting("throwException logWarning", "b?", func(c call, _ *strategyBuilder) (string, any, error) {
		return c.name, c.arg(0) != false, nil
	})
	setting("with", "sa?", func(c call, _ *strategyBuilder) (string, any, error) {
		return c.str(0), append(c.args, true)[1], nil
	})
	setting("readPartitions addReadPartition reservedKeys productiveKeys", "a*", func(c call, b *strategyBuilder) (string, any, error) {
		key := strings.Replace(c.name, "addReadPartition", "readPartitions", 1)
		old, _ := b.config.pairs.Get(key)
		all, err := c.toList(old)
		if err == nil {
			err = c.flatten(all, c.listOf(c.args...))
		}
		if key == "reservedKeys" {
			key = "keys"
		}
		return key, all, err
	})
}

// newStrategy takes named arguments, or none, or SeedStrategy's seed.
func (r *run) newStrategy(name string, args []any) (any, error) {
	config := map[string]any{}
	switch {
	case len(args) == 0:
	case len(args) == 1 && name == "SeedStrategy" && isKind('i', args[0]):
		config["seed"] = args[0]
	case len(args) == 1 && isKind('m', args[0]):
		for key, v := range args[0].(*dict).pairs.All() {
			config[value.String(key)] = v
		}
	default:
		return nil, fault.New(fault.Argument, "%s takes named arguments, as in %[1]s(key: value)", name)
	}
	var total weight
	for _, key := range slices.Sorted(maps.Keys(config)) {
		setting := []any{config[key]}
		w, err := r.freezeArguments(setting)
		if err != nil {
			return nil, err
		}
		config[key] = setting[0]
		total.add(w)
	}
	return &fragment{&traversal.Strategy{Name: name, Config: config}, total}, nil
}
