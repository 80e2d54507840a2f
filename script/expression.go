package script

import (
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/lang/syntax"
)

// eval returns an expression's value, which stays counted against the budget
// until the statement ends.
func (r *run) eval(node syntax.Node) (any, error) {
	if literal, ok := node.(*syntax.Literal); ok {
		return literal.Value, nil
	}
	if err := r.descend(); err != nil {
		return nil, r.place(err, node.Position())
	}
	kept := len(r.kept)
	v, err := r.compute(node)
	r.depth--
	r.dropKept(kept)
	if err != nil {
		return nil, r.place(err, node.Position())
	}
	r.keep(v)
	return v, nil
}

func (r *run) compute(node syntax.Node) (any, error) {
	switch e := node.(type) {
	case *syntax.Name:
		return r.resolve(e.Name)
	case *syntax.Chain:
		return r.chain(e.Head, e.Links)
	case *syntax.Call:
		return r.withArgs(e.Args, func(args []any) (any, error) { return r.callFunction(e.Name, args) })
	case *syntax.New:
		return r.withArgs(e.Args, func(args []any) (any, error) { return r.construct(e.Class, args) })
	case *syntax.List:
		return r.withArgs(e.Items, func(items []any) (any, error) { return r.listOf(items...), nil })
	case *syntax.Set:
		return r.withArgs(e.Items, func(items []any) (any, error) { return r.toSet(r.listOf(items...)) })
	case *syntax.Map:
		return r.mapLiteral(e)
	case *syntax.Template:
		return r.template(e)
	case *syntax.Closure:
		r.note(objectSize)
		return &closure{code: e, program: r.program, frame: r.frame}, nil
	case *syntax.Unary:
		operand, err := r.eval(e.Operand)
		if err != nil {
			return nil, err
		}
		return r.unary(e.Operator, operand)
	case *syntax.Binary:
		return r.operations(e)
	case *syntax.Conditional:
		if holds, err := r.test(e.Test); err != nil {
			return nil, err
		} else if holds {
			return r.eval(e.Then)
		}
		return r.eval(e.Else)
	case *syntax.Assign:
		return r.assignment(e)
	}
	return nil, fault.New(fault.Syntax, "expected a value here")
}

func (r *run) withArgs(nodes []syntax.Node, use func(args []any) (any, error)) (any, error) {
	args, err := r.arguments(nodes)
	if err != nil {
		return nil, err
	}
	return use(args)
}

// arguments returns a new slice, which its user may keep.
func (r *run) arguments(nodes []syntax.Node) ([]any, error) {
	if len(nodes) == 0 {
		return nil, nil
	}
	args := make([]any, 0, len(nodes))
	for _, node := range nodes {
		if spread, ok := node.(*syntax.Spread); ok {
			items, err := r.evalList(spread.List)
			if err != nil {
				return nil, err
			}
			args = append(args, items.items...)
			continue
		}
		arg, err := r.eval(node)
		if err != nil {
			return nil, err
		}
		args = append(args, arg)
	}
	return args, nil
}

func (r *run) mapLiteral(e *syntax.Map) (any, error) {
	d := r.newDict()
	for i := range e.Keys {
		key, err := r.eval(e.Keys[i])
		if err != nil {
			return nil, err
		}
		v, err := r.eval(e.Values[i])
		if err != nil {
			return nil, err
		}
		if err := r.put(d, key, v); err != nil {
			return nil, err
		}
	}
	return d, nil
}

func (r *run) template(e *syntax.Template) (any, error) {
	text := r.newText()
	for _, part := range e.Parts {
		v, err := r.eval(part)
		if err == nil {
			err = text.print(v)
		}
		if err != nil {
			return nil, err
		}
	}
	return text.String(), nil
}

func (r *run) operations(e *syntax.Binary) (any, error) {
	kept := len(r.kept)
	left, err := r.eval(e.First)
	for i := 0; i < len(e.Rest) && err == nil; i++ {
		operation := &e.Rest[i]
		if left, err = r.operate(left, operation.Operator, operation.Operand); err != nil {
			return nil, r.place(err, operation.Pos)
		}
		r.dropKept(kept)
		r.keep(left)
		err = r.tick()
	}
	return left, err
}

// operate evaluates the right operand only if the operator needs it.
func (r *run) operate(left any, operator string, operand syntax.Node) (any, error) {
	if class, ok := operand.(*syntax.Type); ok {
		if operator == "as" {
			return r.cast(left, class.Name)
		}
		is, err := r.instanceOf(left, class.Name)
		return is == (operator == "instanceof"), err
	}
	switch operator {
	case "&&", "||", "?:":
		holds, err := r.truth(left)
		switch {
		case err != nil:
			return nil, err
		case operator == "?:" && holds:
			return left, nil
		case operator == "?:":
			return r.eval(operand)
		case holds == (operator == "||"):
			return holds, nil
		}
		return r.test(operand)
	}
	right, err := r.eval(operand)
	if err != nil {
		return nil, err
	}
	return r.binary(left, operator, right)
}

// target is a place that can be assigned: a variable, or a key of an owner.
type target struct {
	variable   string
	link       *syntax.Link
	owner, key any
}

func (r *run) assignment(e *syntax.Assign) (any, error) {
	if names, ok := e.Target.(*syntax.List); ok {
		return r.unpack(names, e.Value)
	}
	t, err := r.target(e.Target)
	if err != nil || t.link != nil && t.link.Safe && t.owner == nil {
		return nil, err
	}
	var old, v any
	if e.Operator == "" {
		v, err = r.eval(e.Value)
	} else if old, err = r.load(t); err == nil {
		v, err = r.operate(old, e.Operator, e.Value)
	}
	if err != nil {
		return nil, err
	}
	if t.link == nil {
		v, err = r.assign(t.variable, v)
	} else {
		err = r.setIndex(t.owner, t.key, v)
	}
	if e.Postfix {
		return old, err
	}
	return v, err
}

func (r *run) target(node syntax.Node) (t target, err error) {
	chain, ok := node.(*syntax.Chain)
	if !ok {
		return target{variable: node.(*syntax.Name).Name}, nil
	}
	last := len(chain.Links) - 1
	t.link = &chain.Links[last]
	if t.owner, err = r.chain(chain.Head, chain.Links[:last]); err != nil {
		return t, err
	}
	if t.key = t.link.Name; t.link.Kind == syntax.Index {
		t.key, err = r.eval(t.link.Args[0])
	}
	return t, err
}

func (r *run) load(t target) (any, error) {
	if t.link == nil {
		return r.resolve(t.variable)
	}
	return r.index(t.owner, t.key)
}

func (r *run) unpack(names *syntax.List, from syntax.Node) (any, error) {
	items, err := r.evalList(from)
	for i := 0; i < len(names.Items) && err == nil; i++ {
		var v any
		if i < len(items.items) {
			v = items.items[i]
		}
		_, err = r.assign(names.Items[i].(*syntax.Name).Name, v)
	}
	return items, err
}
