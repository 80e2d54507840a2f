package script

import (
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/schematx"
	"github.com/trellis/trellis/schemagraph"
)

// management is JanusGraph's management system. It holds a transaction and no
// schema: each call reads or writes the schema graph.
type management struct {
	graph *graph
	// apart is false for the calls that JanusGraph has on the graph itself, which
	// are part of the graph's transaction.
	apart          bool
	wrote, closed  bool
	wantsConnected bool // schema.constraints was set before schema.default
	mark           mark
}

// transactionSize estimates a transaction that holds no writes.
const transactionSize = 4 << 10

var managementMethods = table{}

func (*management) TypeName() string { return "JanusGraphManagement" }
func (m *management) String() string { return "management[" + m.graph.tx.Graph().Name() + "]" }
func (*management) methods() []table { return []table{managementMethods} }

func (m *management) count(c *census) {
	if c.first(&m.mark) {
		c.bytes += transactionSize
	}
}

func init() {
	defineManagementLife()
	defineManagementSettings()
	defineInstances()
	refuse(managementMethods, "removeGhostVertices", "serializable transactions leave no ghost vertices")
}

// refuse defines calls of JanusGraph's that Trellis lacks, so that the error says why.
func refuse(t table, names, why string) {
	t.static(names, "a*", func(c call) (any, error) { return nil, errLacking(c.name+"()", why) })
}

func errLacking(what, why string) error {
	return fault.New(fault.Unsupported, "%s is not supported: %s", what, why)
}

// onManager defines a method that both the management system and the graph have.
func onManager(names, takes string, do func(c call, m *management) (any, error)) {
	on(managementMethods, names, takes, do)
	on(graphMethods, names, takes, func(c call, g *graph) (any, error) { return do(c, &management{graph: g}) })
}

// reading makes a method of a function that reads the schema.
func reading(read func(c call, s schemagraph.Schema) (any, error)) func(call, *management) (any, error) {
	return func(c call, m *management) (any, error) { return m.read(c, read) }
}

// changing makes a method of a function that changes the schema.
func changing(change func(c call, s schemagraph.Schema) (any, error)) func(call, *management) (any, error) {
	return func(c call, m *management) (any, error) { return m.change(c, change) }
}

func (m *management) read(c call, read func(call, schemagraph.Schema) (any, error)) (any, error) {
	if err := m.usable(); err != nil {
		return nil, err
	}
	tx, err := c.txOf(m.graph).Open(c.ctx)
	if err != nil {
		return nil, err
	}
	defer m.rest()
	return read(c, schemagraph.Of(tx))
}

// change is all or nothing.
func (m *management) change(c call, change func(call, schemagraph.Schema) (any, error)) (v any, err error) {
	if err := m.usable(); err != nil {
		return nil, err
	}
	if m.graph.unwritable != nil {
		return nil, m.graph.unwritable
	}
	defer m.rest()
	var dirty bool
	err = c.txOf(m.graph).Change(c.ctx, func(tx schematx.Tx) (err error) {
		v, err = change(c, schemagraph.Of(tx))
		dirty = tx.Dirty()
		return err
	})
	if err == nil && dirty && !m.wrote {
		m.wrote = true
		c.onFailure(func() { m.wrote = false })
	}
	return v, err
}

// rest gives up the snapshot until there is something to commit, because scripts
// often look something up and never close the management system.
func (m *management) rest() {
	if m.apart && !m.wrote {
		m.graph.tx.Rollback()
	}
}

func (m *management) usable() error {
	switch {
	case m.closed:
		return fault.New(fault.Closed, "this management system has been closed by commit() or rollback(); call graph.openManagement() again")
	case m.apart && m.wrote && !m.graph.tx.IsOpen():
		return fault.New(fault.Closed, "this management system was rolled back with its session; call graph.openManagement() again")
	}
	return nil
}

func (r *run) openManagement(g *graph) (*management, error) {
	apart, err := r.apart(g)
	return &management{graph: apart, apart: true}, err
}

func (m *management) end(r *run, commit bool) error {
	if err := m.usable(); err != nil {
		return err
	}
	err := r.endTransaction(m.graph.tx, commit)
	m.closed = err == nil || !m.graph.tx.IsOpen()
	return err
}

func defineManagementLife() {
	markWrites("openManagement getManagementSystem")
	getter(graphMethods, "openManagement getManagementSystem", func(c call, g *graph) (any, error) { return c.openManagement(g) })
	on(managementMethods, "commit rollback", "", func(c call, m *management) (any, error) { return nil, m.end(c.run, c.name == "commit") })
	on(managementMethods, "close", "", func(c call, m *management) (any, error) {
		if m.usable() != nil {
			return nil, nil
		}
		if m.wrote {
			c.env.Session.Warn("a management system was closed without commit(), so its changes are discarded")
		}
		return nil, m.end(c.run, false)
	})
	field(managementMethods, "isOpen", func(m *management) bool { return m.usable() == nil })
}

// defineInstances answers for a cluster of one.
func defineInstances() {
	const current = "trellis(current)"
	getter(managementMethods, "getOpenInstances", func(c call, _ *management) (any, error) { return c.thaw(value.NewSet(current)), nil })
	on(managementMethods, "forceCloseInstance", "s", func(c call, _ *management) (any, error) {
		return nil, fault.New(fault.Argument, "there is no other instance %s to close: %s is the only one", c.str(0), current)
	})
}

const (
	defaultOption     = "schema.default"
	constraintsOption = "schema.constraints"
)

// defineManagementSettings maps the two options that have a counterpart to the mode.
func defineManagementSettings() {
	errOption := func(name string) error {
		return errLacking("the option "+name, "of JanusGraph's options, Trellis has "+defaultOption+" and "+constraintsOption)
	}
	on(managementMethods, "get", "s", func(c call, m *management) (any, error) {
		return m.read(c, func(c call, s schemagraph.Schema) (any, error) {
			switch mode := s.Settings().Mode; {
			case c.str(0) == constraintsOption:
				return value.String(mode == schemagraph.Strict || m.wantsConnected), nil
			case c.str(0) != defaultOption:
				return nil, errOption(c.str(0))
			case mode == schemagraph.Auto:
				return "default", nil
			}
			return "none", nil
		})
	})
	on(managementMethods, "set", "sa", func(c call, m *management) (any, error) {
		return m.change(c, func(c call, s schemagraph.Schema) (any, error) {
			mode := s.Settings().Mode
			declared, connected := mode != schemagraph.Auto, mode == schemagraph.Strict || m.wantsConnected
			switch option, v := c.str(0), shortText(c.arg(1)); {
			case option == defaultOption && (v == "none" || v == "default" || v == "tp3"):
				declared = v == "none"
			case option == constraintsOption && (v == "true" || v == "false"):
				connected = v == "true"
			case option == defaultOption || option == constraintsOption:
				return nil, errLacking(option+"="+v, "Trellis has schema.default=none or default, and schema.constraints=true or false")
			default:
				return nil, errOption(option)
			}
			switch {
			case !declared:
				mode = schemagraph.Auto
			case connected:
				mode = schemagraph.Strict
			default:
				mode = schemagraph.Known
			}
			m.wantsConnected = connected
			return m, s.Configure(value.MapOf("mode", string(mode)))
		})
	})
}
