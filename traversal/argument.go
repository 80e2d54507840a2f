package traversal

import (
	"reflect"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/lang/invoke"
	"github.com/trellis/trellis/internal/lang/signature"
	"github.com/trellis/trellis/internal/values/valuebase"
	"github.com/trellis/trellis/internal/values/valueop"
)

var checker = signature.Checker{Role: roleOf}

// Checker returns the checker of signatures that knows this package's types. It is not API.
func Checker(valuebase.Key) signature.Checker { return checker }

func roleOf(arg any) string {
	switch arg.(type) {
	case *Bytecode:
		return signature.Traversal
	case *P:
		return signature.Predicate
	case *Strategy:
		return signature.Strategy
	case invoke.Closure, invoke.Lambda:
		return signature.Closure
	case CardinalityValue:
		return "CardinalityValue"
	}
	return ""
}

// argument turns what a Go program gives to a step into what bytecode holds.
func argument(arg any) (any, error) { return valueop.NormalizeWith(arg, specialArgument) }

func arguments(args []any) (_ []any, err error) {
	if len(args) == 0 {
		return nil, nil
	}
	converted := make([]any, len(args))
	for i, arg := range args {
		if converted[i], err = argument(arg); err != nil {
			return nil, err
		}
	}
	return converted, nil
}

// specialArgument converts the arguments that are not values.
func specialArgument(arg any) (converted any, special bool, err error) {
	switch x := arg.(type) {
	case *Bytecode, invoke.Lambda, invoke.Closure:
		return arg, true, nil
	case *Traversal:
		converted, err = x.asChild()
	case *P:
		p := &P{Name: x.Name}
		p.Args, err = arguments(x.Args)
		converted = p
	case CardinalityValue:
		x.Value, err = argument(x.Value)
		converted = x
	case Strategy:
		converted, err = strategyArgument(x)
	default:
		if reflect.TypeOf(arg).Kind() != reflect.Func {
			return nil, false, nil
		}
		converted, err = newGoClosure(reflect.ValueOf(arg))
	}
	return converted, true, err
}

func strategyArgument(s Strategy) (_ *Strategy, err error) {
	config := make(map[string]any, len(s.Config))
	for key, v := range s.Config {
		if config[key], err = argument(v); err != nil {
			return nil, err
		}
	}
	return &Strategy{Name: s.Name, Config: config}, nil
}

// goClosure is a Go function as a Closure. The function may return nothing, a
// value, an error, or a value and an error. A parameter that cannot take a
// Traverser is given the traverser's object.
type goClosure struct {
	function     reflect.Value
	returnsError bool
}

func newGoClosure(function reflect.Value) (invoke.Closure, error) {
	t := function.Type()
	results := t.NumOut()
	returnsError := results > 0 && t.Out(results-1) == reflect.TypeFor[error]()
	if function.IsNil() || t.IsVariadic() || results > 2 || results == 2 && !returnsError {
		return nil, fault.New(fault.Argument,
			"this %s cannot be given to a step: it must not be nil or variadic, and may return a value, an error or both", t)
	}
	return &goClosure{function, returnsError}, nil
}

func (c *goClosure) Arity() int { return c.function.Type().NumIn() }

func (c *goClosure) Call(args ...any) (any, error) {
	t := c.function.Type()
	if len(args) != t.NumIn() {
		return nil, fault.New(fault.Argument, "the step calls its function with %d arguments, but was given a %s", len(args), t)
	}
	in := make([]reflect.Value, len(args))
	for i, arg := range args {
		if traverser, ok := arg.(Traverser); ok && !reflect.TypeOf(arg).AssignableTo(t.In(i)) {
			arg = traverser.Get()
		}
		var ok bool
		if in[i], ok = goValue(arg, t.In(i)); !ok {
			return nil, fault.New(fault.Evaluation, "a %s cannot be called with a value of type %s", t, value.TypeName(arg))
		}
	}
	out := c.function.Call(in)
	if last := len(out) - 1; c.returnsError {
		if err, failed := out[last].Interface().(error); failed {
			return nil, err
		}
		out = out[:last]
	}
	if len(out) == 0 {
		return nil, nil
	}
	return value.Normalize(out[0].Interface())
}

// goValue fits arg to a parameter's type. A number goes into any Go number that
// can hold it. A handle on an element gives its copy to a parameter that cannot
// take the handle itself.
func goValue(arg any, t reflect.Type) (reflect.Value, bool) {
	fitted := reflect.New(t).Elem()
	if arg == nil {
		return fitted, t.Kind() == reflect.Interface || t.Kind() == reflect.Pointer
	}
	if v := reflect.ValueOf(arg); v.Type().AssignableTo(t) {
		return v, true
	}
	if handle, ok := arg.(valuebase.Attached); ok {
		return goValue(handle.Detach(true), t)
	}
	if n, ok := value.Int(arg); ok && fitted.CanInt() && !fitted.OverflowInt(n) {
		fitted.SetInt(n)
		return fitted, true
	}
	if f, ok := value.ToFloat64(arg); ok && fitted.CanFloat() {
		fitted.SetFloat(f)
		return fitted, true
	}
	return fitted, false
}
