package script

import (
	"context"
	"errors"
	"strings"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/scripting"
)

// lifeCycleHook is Gremlin Server's: closures to call when it starts and stops.
type lifeCycleHook struct{ onStartUp, onShutDown *closure }

// hookContext is what those closures are given. It is its own logger.
type hookContext struct{}

var hookContextMethods = table{}

func (lifeCycleHook) TypeName() string { return "LifeCycleHook" }
func (lifeCycleHook) String() string   { return "LifeCycleHook" }
func (lifeCycleHook) methods() []table { return nil }

func (h lifeCycleHook) count(c *census) {
	for _, f := range []*closure{h.onStartUp, h.onShutDown} {
		if f != nil {
			c.add(f)
		}
	}
}

func (hookContext) TypeName() string { return "Logger" }
func (hookContext) String() string   { return "logger" }
func (hookContext) methods() []table { return []table{hookContextMethods} }

// errExit is System.exit(0). Its code keeps catch from catching it.
var errExit = fault.New(fault.Canceled, "System.exit() ended the script")

func init() {
	defineClass(tinkerpop + "server.util.LifeCycleHook")
	conversions["LifeCycleHook"] = (*run).toHook

	field(hookContextMethods, "getLogger", func(ctx hookContext) hookContext { return ctx })
	defineClass("org.slf4j.LoggerFactory").static("getLogger", "a", func(call) (any, error) { return hookContext{}, nil })
	hookContextMethods.static("trace debug", "aa*", func(call) (any, error) { return nil, nil })
	hookContextMethods.static("info warn error", "aa*", func(c call) (any, error) {
		message, err := c.text(c.arg(0))
		line := c.newText()
		for _, arg := range c.args[1:] {
			before, after, marked := strings.Cut(message, "{}")
			if message = after; !marked {
				before += " "
			}
			err = errors.Join(err, line.write(before), line.print(arg))
		}
		if err != nil {
			return nil, err
		}
		return nil, c.output(line.String() + message + "\n")
	})

	defineClass("java.lang.System").static("exit", "i", func(c call) (any, error) {
		if c.int(0) != 0 {
			return nil, errAs("Error", "the script called System.exit(%d)", c.int(0))
		}
		return nil, errExit
	})
}

func (r *run) toHook(v any) (any, error) {
	if hook, ok := v.(lifeCycleHook); ok {
		return hook, nil
	}
	closures, ok := v.(*dict)
	if !ok {
		return nil, errAs("ClassCastException", "%s cannot be converted to LifeCycleHook", aType(v))
	}
	var hook lifeCycleHook
	for key, item := range closures.pairs.All() {
		switch f, _ := item.(*closure); {
		case f != nil && key == "onStartUp":
			hook.onStartUp = f
		case f != nil && key == "onShutDown":
			hook.onShutDown = f
		default:
			return nil, fault.New(fault.Argument, "a LifeCycleHook has the closures onStartUp and onShutDown, but this one has %s as %s", aType(item), shortText(key))
		}
	}
	if !r.program.initializes {
		r.env.Session.Warn("a LifeCycleHook runs only in a script that is given to trellis serve --init")
	}
	return hook, nil
}

// Init runs the script as Gremlin Server runs one at its start: if its value is a
// map of globals, the onStartUp of each LifeCycleHook there is called. It returns
// a function that calls each onShutDown, in the same env.
func (p *program) Init(ctx context.Context, env scripting.Env) (shutDown func(context.Context) error, err error) {
	initializing := *p
	initializing.initializes, env.Scope = true, &scripting.Scope{}
	within := func(ctx context.Context, do func(*run) error) error {
		r, err := initializing.begin(ctx, env)
		defer r.end(false) // nothing runs in this scope after a failure
		if err != nil {
			return err
		}
		return unlessExit(do(r))
	}
	var hooks []lifeCycleHook
	err = within(ctx, func(r *run) error {
		v, err := r.runBody()
		if globals, ok := v.(*dict); ok && err == nil {
			hooks = r.takeGlobals(globals)
		} else if err == nil {
			err = r.unroll(v, func(any, int64) error { return nil })
		}
		if err != nil {
			return err
		}
		return r.callHooks(hooks, func(h lifeCycleHook) *closure { return h.onStartUp })
	})
	return func(ctx context.Context) error {
		return within(ctx, func(r *run) error { return r.callHooks(hooks, func(h lifeCycleHook) *closure { return h.onShutDown }) })
	}, err
}

// takeGlobals returns the hooks, and warns of each global that requests will not
// find. They do find a graph's plain source under the graph's name.
func (r *run) takeGlobals(globals *dict) (hooks []lifeCycleHook) {
	for key, v := range globals.pairs.All() {
		name := shortText(key)
		served, err := r.sourceNamed(name)
		switch v := v.(type) {
		case lifeCycleHook:
			hooks = append(hooks, v)
			continue
		case *source:
			if err == nil && v.graph.tx == served.graph.tx && v.onSchema == served.onSchema && len(v.config) == 0 {
				continue
			}
		case *graph:
			if name == "graph" && v.tx == r.home.graph.tx {
				continue
			}
		}
		r.env.Session.Warn("the global " + name + " is not bound: requests find each graph's plain source under the graph's name, and nothing else")
	}
	return hooks
}

func (r *run) callHooks(hooks []lifeCycleHook, pick func(lifeCycleHook) *closure) error {
	for _, hook := range hooks {
		if f := pick(hook); f != nil {
			if _, err := r.apply(f, hookContext{}); err != nil {
				return err
			}
		}
	}
	return nil
}

func unlessExit(err error) error {
	if errors.Is(err, errExit) {
		return nil
	}
	return err
}
