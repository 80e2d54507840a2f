package steps

import (
	"context"
	"slices"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
)

// Service is something that call() runs. Requests share it, so Call must be
// safe for concurrent use.
type Service struct {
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

	// manages marks a service that only the schema source lists.
	manages bool
}

// ServiceCall is one call of a service, and is valid only during that call.
type ServiceCall struct {
	Context context.Context
	Env     *Env
	// Start says that the call begins the traversal, and so has no Input.
	Start bool
	Input any
	// Params must not be changed.
	Params *value.Map

	out     *output
	refusal fault.Code // see lookUpMod
}

// Yield sends a Gremlin value on. If it returns an error the service must stop,
// and return that error as it is.
func (c *ServiceCall) Yield(v any) error { return c.out.value(v) }

// param returns a parameter, or nil.
func (c *ServiceCall) param(name string) any {
	v, _ := c.Params.Get(name)
	return v
}

var builtinServices []*Service

// defineService adds a service that every graph has.
func defineService(s *Service) { builtinServices = append(builtinServices, s) }

func serviceNamed(name string, services []*Service) *Service {
	for _, s := range services {
		if s.Name == name {
			return s
		}
	}
	return nil
}

// CheckServices refuses services that cannot be put in an Env.
func CheckServices(services []*Service) error {
	for i, s := range services {
		switch {
		case s == nil || s.Name == "" || s.Call == nil:
			return fault.New(fault.Argument, "a service needs a Name and a Call function")
		case !s.Starts && !s.Follows:
			return fault.New(fault.Argument, "the service %s can never be called; set Starts, Follows or both", s.Name)
		case serviceNamed(s.Name, builtinServices) != nil || serviceNamed(s.Name, services[:i]) != nil:
			return fault.New(fault.Argument, "there is a service named %s already", s.Name)
		}
	}
	return nil
}

// BindServices tells each call() in the plan which of an embedding program's
// services it names. Until then such a call is taken to write.
func (p *Plan) BindServices(services []*Service) {
	if len(services) == 0 {
		return
	}
	p.Root.Any(func(s *Step) bool {
		if s.Name == "call" {
			s.service = serviceNamed(serviceName(s), services)
		}
		return false
	})
}

// serviceName returns the service that a call step names.
func serviceName(s *Step) string {
	if name, ok := argOr(s.Args, 0, nil).(string); ok {
		return name
	}
	return directoryService
}

// ServiceName returns the service that the step calls, or "" if it is no call().
func (s *Step) ServiceName() string {
	if s.Name != "call" {
		return ""
	}
	return serviceName(s)
}

func (e *Env) service(name string) (*Service, error) {
	all := slices.Concat(builtinServices, e.Services)
	if s := serviceNamed(name, all); s != nil {
		return s, nil
	}
	names := make([]string, len(all))
	for i, s := range all {
		names[i] = s.Name
	}
	return nil, fault.New(fault.Argument, "Unrecognized service: %s%s", name, fault.Suggest(name, names))
}

// BuiltinServices returns the names of the services that every graph has.
func BuiltinServices() []string {
	var names []string
	for _, s := range builtinServices {
		names = append(names, s.Name)
	}
	return names
}
