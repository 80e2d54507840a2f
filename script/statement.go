package script

import (
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/lang/syntax"
)

// flow says how a statement ended.
type flow uint8

const (
	onward flow = iota
	broke
	continued
	returned
)

// outcome is a statement's value, and where control goes next.
type outcome struct {
	value any
	flow  flow
}

// block runs statements. Its value is that of the last one.
func (r *run) block(block *syntax.Block) (out outcome, err error) {
	if err := r.descend(); err != nil {
		return out, r.place(err, block.Pos)
	}
	outer, kept := r.frame, len(r.kept)
	if block.Declares {
		r.frame = &frame{parent: outer}
	}
	for i, statement := range block.Statements {
		out, err = r.statement(statement)
		r.dropKept(kept)
		// The script's own last statement is about to be run.
		if w, ok := out.value.(*walk); ok && (r.depth > 1 || i < len(block.Statements)-1) {
			r.noteLeftover(statement, w)
		}
		if err == nil {
			err = r.tick()
		}
		if err != nil {
			err = r.place(err, statement.Position())
		}
		if err != nil || out.flow != onward {
			break
		}
	}
	r.frame = outer
	r.depth--
	return out, err
}

func (r *run) statement(node syntax.Node) (out outcome, err error) {
	switch s := node.(type) {
	case *syntax.Declare:
		out.value, err = r.declaration(s)
	case *syntax.Function: // defined before the script starts
	case *syntax.Import:
		r.addImport(s)
	case *syntax.If:
		return r.branch(s)
	case *syntax.Loop:
		return r.loop(s)
	case *syntax.ForIn:
		return r.forIn(s)
	case *syntax.Try:
		return r.try(s)
	case *syntax.Jump:
		return r.jump(s)
	case *syntax.Assert:
		err = r.assert(s)
	case *syntax.Chain:
		r.lastLink = &s.Links[len(s.Links)-1]
		out.value, err = r.eval(node)
	default:
		out.value, err = r.eval(node)
	}
	return out, err
}

func (r *run) declaration(s *syntax.Declare) (last any, err error) {
	var unpacked *list
	if s.Unpack != nil {
		if unpacked, err = r.evalList(s.Unpack); err != nil {
			return nil, err
		}
	}
	for i, v := range s.Variables {
		switch last = zeroOf(v.Type); {
		case unpacked != nil && i < len(unpacked.items):
			last = unpacked.items[i]
		case v.Value != nil:
			last, err = r.eval(v.Value)
		}
		if err == nil {
			claim(last)
			last, err = r.declare(v.Name, v.Type, last)
		}
		if err != nil {
			return nil, r.place(err, v.Pos)
		}
	}
	return last, nil
}

func (r *run) evalList(node syntax.Node) (*list, error) {
	v, err := r.eval(node)
	if err != nil {
		return nil, err
	}
	return r.toList(v)
}

func (r *run) test(node syntax.Node) (bool, error) {
	kept := len(r.kept)
	defer r.dropKept(kept)
	v, err := r.eval(node)
	if err != nil {
		return false, err
	}
	return r.truth(v)
}

func (r *run) branch(s *syntax.If) (outcome, error) {
	for i, test := range s.Tests {
		if holds, err := r.test(test); err != nil {
			return outcome{}, err
		} else if holds {
			return r.block(s.Bodies[i])
		}
	}
	if s.Else == nil {
		return outcome{}, nil
	}
	return r.block(s.Else)
}

// turn runs a loop's body once, and reports whether the loop is over.
func (r *run) turn(body *syntax.Block) (out outcome, over bool, err error) {
	out, err = r.block(body)
	if out.flow == returned || err != nil {
		return out, true, err
	}
	return outcome{}, out.flow == broke, r.tick()
}

func (r *run) loop(s *syntax.Loop) (outcome, error) {
	outer := r.frame
	defer func() { r.frame = outer }()
	if s.Init != nil {
		r.frame = &frame{parent: outer}
		if err := r.discard(s.Init.Statements); err != nil {
			return outcome{}, err
		}
	}
	for {
		if s.Test != nil {
			if holds, err := r.test(s.Test); !holds || err != nil {
				return outcome{}, err
			}
		}
		if out, over, err := r.turn(s.Body); over || err != nil {
			return out, err
		}
		if err := r.discard(s.Update); err != nil {
			return outcome{}, err
		}
	}
}

// discard runs simple statements for their effects.
func (r *run) discard(statements []syntax.Node) error {
	defer r.dropKept(len(r.kept))
	for _, statement := range statements {
		if _, err := r.statement(statement); err != nil {
			return err
		}
	}
	return nil
}

func (r *run) forIn(s *syntax.ForIn) (out outcome, err error) {
	items, err := r.eval(s.Items)
	if err != nil {
		return out, err
	}
	r.keep(items)
	outer := r.frame
	err = r.each(items, func(item any) (err error) {
		r.frame = &frame{parent: outer}
		defer func() { r.frame = outer }()
		if _, err := r.declare(s.Variable.Name, s.Variable.Type, item); err != nil {
			return err
		}
		var over bool
		if out, over, err = r.turn(s.Body); over && err == nil {
			return errEnough
		}
		return err
	})
	return out, err
}

func (r *run) jump(s *syntax.Jump) (out outcome, err error) {
	if s.Value != nil {
		if out.value, err = r.eval(s.Value); err != nil {
			return out, err
		}
	}
	switch s.Keyword {
	case "break":
		out.flow = broke
	case "continue":
		out.flow = continued
	case "return":
		out.flow = returned
	default:
		return outcome{}, throw(out.value)
	}
	return out, nil
}

func (r *run) try(s *syntax.Try) (outcome, error) {
	out, err := r.block(s.Body)
	if err != nil && catchable(err) {
		out, err = r.catch(s.Catches, err)
	}
	if s.Finally == nil || err != nil && !catchable(err) {
		return out, err
	}
	r.keep(out.value)
	if last, lastErr := r.block(s.Finally); lastErr != nil || last.flow != onward {
		return last, lastErr
	}
	return out, err
}

func (r *run) catch(catches []syntax.Catch, err error) (outcome, error) {
	caught, outer := exceptionOf(err), r.frame
	for _, catch := range catches {
		if caught.isAny(catch.Classes) {
			r.frame = &frame{parent: outer, variables: []*variable{{name: catch.Name, value: caught, stamp: r.stamp}}}
			out, err := r.block(catch.Body)
			r.frame = outer
			return out, err
		}
	}
	return outcome{}, err
}

func (r *run) assert(s *syntax.Assert) error {
	if holds, err := r.test(s.Test); holds || err != nil {
		return err
	}
	message := "assertion failed: " + s.Text
	if s.Message != nil {
		v, err := r.eval(s.Message)
		if err != nil {
			return err
		}
		text, err := r.text(v)
		if err != nil {
			return err
		}
		message = text + "; " + message
	}
	return fault.New(fault.Evaluation, "%w", &exception{class: "AssertionError", message: message})
}
