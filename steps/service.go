package steps

import (
	"context"
	"slices"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/traversal"
)

// Service is something that call() runs. Requests share it, so Call must be
// safe for concurrent use.
type Service struct {
	// Name is what call() is given. A prefix such as "acme." keeps it apart from Trellis's.
	Name string
	// Params describes each parameter. Unless it is nil, others are refused.
	Params map[string]string
	// Starts and Follows say whether the service may begin a traversal, and
	// whether it may come after another step.
	Starts, Follows bool
	// Writes says that it may change the data or the schema. It is then refused
	// where writes are, and is called once for each unit of a traverser's bulk.
	Writes bool
	// Call runs at the start of the traversal, or once for each traverser.
	Call func(call *ServiceCall) error

	// builtin marks a service of this package, which works on attached elements.
	builtin bool
	// manages marks a service that only the schema source lists.
	manages bool
}

// ServiceCall is one call of a service, and is valid only during that call. Its
// methods are for the goroutine that was given it.
type ServiceCall struct {
	// Context is done when the request is cancelled or out of time.
	Context context.Context
	// Start says that the call begins the traversal, and so has no Input.
	Start bool
	// Input is the traverser's value. An element, here or in Params, is a copy with
	// its properties, such as a *value.Vertex.
	Input any
	// Params holds the step's map and each with(). It must not be changed.
	Params *value.Map

	service *Service
	env     *plans.Env
	out     *output
	refusal fault.Code // see plans.LookUpMod
}

// Yield sends a result on to the next step: any Go value that value.Normalize
// takes. If it returns an error the service must stop, and return that error as it is.
func (c *ServiceCall) Yield(v any) (err error) {
	if !c.service.builtin {
		if v, err = value.Normalize(v); err != nil {
			return fault.New(fault.Argument, "a result of the service %s: %w", c.service.Name, err)
		}
	}
	return c.out.value(v)
}

// Traversal returns a source for the graph that the calling traversal started on,
// in its transaction and with its caller's role, but without its strategies.
// Its traversals may write only if the service has Writes.
func (c *ServiceCall) Traversal() *traversal.Source {
	return c.env.Source(c.service.Writes).WithContext(c.Context)
}

// param returns a parameter, or nil.
func (c *ServiceCall) param(name string) any {
	v, _ := c.Params.Get(name)
	return v
}

var builtinServices []*Service

// defineService adds a service that every graph has.
func defineService(s *Service) {
	s.builtin = true
	builtinServices = append(builtinServices, s)
	plans.DeclareService(s.Name)
}

func serviceNamed(name string, services []*Service) *Service {
	for _, s := range services {
		if s.Name == name {
			return s
		}
	}
	return nil
}

// markReadingCalls finds the calls of services that do not write. Any other call
// of an embedding program's service is taken to.
func markReadingCalls(chain *plans.Chain, services []*Service) {
	chain.Any(func(s *plans.Step) bool {
		service := serviceNamed(s.ServiceName(), services)
		s.OnlyReads = service != nil && !service.Writes
		return false
	})
}

func (r *run) service(name string) (*Service, error) {
	all := slices.Concat(builtinServices, r.services)
	if s := serviceNamed(name, all); s != nil {
		return s, nil
	}
	names := make([]string, len(all))
	for i, s := range all {
		names[i] = s.Name
	}
	return nil, fault.New(fault.Argument, "Unrecognized service: %s%s", name, fault.Suggest(name, names))
}
