package steps

import (
	"slices"
	"strings"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/internal/schematx"
	"github.com/trellis/trellis/internal/values/valuebase"
	"github.com/trellis/trellis/traversal"
)

func init() {
	define("property", definition{build: buildProperty, traits: plans.Writes, mods: []string{"with"}, assemble: assembleProperty})
	define("drop", definition{build: buildDrop, traits: plans.Writes, mods: []string{"with"}})
}

// writer returns the transaction that a step writes through.
func (c *compiler) writer(s *plans.Step) (schematx.Tx, error) {
	if c.run.env.Tx == nil {
		return nil, fault.New(fault.ReadOnly, "%s() cannot change this graph, which is a read-only copy", s.Name)
	}
	return c.run.env.Tx, nil
}

// pairs is compiled keys and values, either of which may be a child traversal.
type pairs struct {
	operands []operand
	values   []any
}

func (c *compiler) pairs(args []any) (*pairs, error) {
	p := &pairs{operands: make([]operand, len(args)), values: make([]any, len(args))}
	for i, arg := range args {
		var err error
		if p.operands[i], err = c.required(arg, "property"); err != nil {
			return nil, err
		}
	}
	return p, nil
}

// of returns key, value, key, value… in a slice that is good until the next call.
func (p *pairs) of(t *traverser) ([]any, error) {
	for i, source := range p.operands {
		var err error
		if p.values[i], err = source(t); err != nil {
			return nil, err
		}
	}
	return p.values, nil
}

// propertyKey checks what is to be a property's key.
func propertyKey(key any) (string, error) {
	switch key := key.(type) {
	case string:
		return key, checkName("Property key", key)
	case nil:
		return "", fault.New(fault.Argument, "Property key can not be null")
	case traversal.T:
		return "", fault.New(fault.Argument, "T.%s is immutable on existing elements", key)
	}
	return "", fault.New(fault.Argument, "a property key must be a String, not the %s %.100s", value.TypeName(key), value.String(key))
}

// elementLabel checks what is to be an element's label.
func elementLabel(label any) (string, error) {
	switch label := label.(type) {
	case string:
		return label, checkName("Label", label)
	case nil:
		return "", fault.New(fault.Argument, "Label can not be null")
	}
	return "", fault.New(fault.Argument, "a label must be a String, not the %s %.100s", value.TypeName(label), value.String(label))
}

func checkName(what, name string) error {
	switch {
	case name == "":
		return fault.New(fault.Argument, "%s can not be empty", what)
	case strings.HasPrefix(name, "~"):
		return fault.New(fault.Argument, "%s can not be a hidden key: %s", what, name)
	}
	return nil
}

// writeOf makes a write of a key and a value, followed by meta-properties.
func writeOf(cardinality traversal.Cardinality, pairs []any) (w schematx.Write, err error) {
	w.Cardinality, w.Value = withCardinality(pairs[1], cardinality)
	if w.Key, err = propertyKey(pairs[0]); err != nil {
		return w, err
	}
	for i := 2; i < len(pairs); i += 2 {
		if pairs[i] == traversal.ID {
			w.ID = pairs[i+1]
			continue
		}
		key, err := propertyKey(pairs[i])
		if err != nil {
			return w, err
		}
		w.Meta = append(w.Meta, value.Property{Key: key, Value: pairs[i+1]})
	}
	return w, nil
}

// propertyStage sets one property on each element that passes.
type propertyStage struct {
	run         *run
	next        stage
	tx          schematx.Tx
	cardinality traversal.Cardinality
	pairs       *pairs
	constant    bool
	// stamp is the meta-property, if any, that PartitionStrategy adds on a vertex.
	stamp *plans.Mod
}

func buildProperty(c *compiler, s *plans.Step, next stage) (stage, error) {
	cardinality, args := propertyArgs(s.Args)
	p := &propertyStage{run: c.run, next: next, cardinality: cardinality, constant: true, stamp: s.Mod("property")}
	for range s.Children() {
		p.constant = false
	}
	var err error
	if p.tx, err = c.writer(s); err != nil {
		return nil, err
	}
	p.pairs, err = c.pairs(args)
	return p, err
}

// push writes once for each unit of bulk, until that is seen to change nothing.
func (p *propertyStage) push(t *traverser) error {
	owner, err := p.run.writable(t.get(), "property")
	if err != nil {
		return err
	}
	count := -1
	for range t.bulk {
		if err := p.write(t, owner); err != nil {
			return err
		}
		if p.constant && t.bulk > 1 {
			before := count
			if count = countProperties(owner); count == before {
				break
			}
		}
	}
	return p.next.push(t)
}

func countProperties(owner valuebase.Attached) int {
	if v, ok := owner.(pgraph.Vertex); ok {
		return len(v.Graph.Props(nil, v.Ref(), nil))
	}
	return 0 // only a vertex's keys can have many values
}

func (p *propertyStage) write(t *traverser, owner valuebase.Attached) error {
	pairs, err := p.pairs.of(t)
	if err != nil {
		return err
	}
	if p.stamp != nil && owner.Structure() == valuebase.IsVertex {
		pairs = slices.Concat(pairs, p.stamp.Args)
	}
	w, err := writeOf(p.cardinality, pairs)
	if err != nil {
		return err
	}
	if err := checkOwner(owner, w); err != nil {
		return err
	}
	if _, err = p.tx.SetProperty(owner, w); err != nil {
		return err
	}
	return p.run.tick()
}

func checkOwner(owner valuebase.Attached, w schematx.Write) error {
	switch structure := owner.Structure(); {
	case structure == valuebase.IsVertex:
		return nil
	case structure == valuebase.IsProperty:
		return cannotTake("property", "a vertex, an edge or a vertex property", owner)
	case w.Cardinality != "":
		return fault.New(fault.Evaluation,
			"Property cardinality can only be set for a Vertex but the traversal encountered %s for key: %s", value.TypeName(owner), w.Key)
	case len(w.Meta) > 0 || w.ID != nil:
		return fault.New(fault.Evaluation,
			"only a Vertex's properties have meta-properties, but property() met %s for key: %s", value.String(owner), w.Key)
	}
	return nil
}

func buildDrop(c *compiler, s *plans.Step, _ stage) (stage, error) {
	tx, err := c.writer(s)
	return stageFunc(func(t *traverser) error {
		doomed, err := c.run.writable(t.get(), s.Name)
		if err != nil {
			return err
		}
		return tx.Remove(doomed)
	}), err
}
