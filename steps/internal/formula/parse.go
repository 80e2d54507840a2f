package formula

import (
	"errors"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/trellis/trellis/internal/fault"
)

const (
	maxDepth = 200
	maxBytes = 256 << 10 // neither parsing nor evaluating can be stopped
	openers  = "([{"
	closers  = ")]}"
)

var (
	numberPattern = regexp.MustCompile(`^(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?`)
	namePattern   = regexp.MustCompile(`^[\pL_][\pL\d_]*`)
	constants     = map[string]float64{"π": math.Pi, "φ": 1.61803398874}
)

type parser struct {
	Formula
	text, rest string
	depth      int
	positions  map[string]int // of each variable
}

// Parse reads an expression.
func Parse(text string) (*Formula, error) {
	if len(text) > maxBytes {
		return nil, fault.New(fault.Argument, "the expression of math() may have %d bytes, and this one has %d", maxBytes, len(text))
	}
	p := &parser{text: text, rest: text, positions: map[string]int{}}
	if err := p.sum(); err != nil {
		return nil, err
	}
	if p.skipSpace(); p.rest != "" {
		return nil, p.expected("an operator")
	}
	return &p.Formula, nil
}

func (p *parser) skipSpace() { p.rest = strings.TrimLeft(p.rest, " \t\r\n") }

// take consumes and returns the next character if it is one of some, or else 0.
func (p *parser) take(some string) byte {
	if p.skipSpace(); p.rest == "" || strings.IndexByte(some, p.rest[0]) < 0 {
		return 0
	}
	taken := p.rest[0]
	p.rest = p.rest[1:]
	return taken
}

func (p *parser) expected(what string) error {
	return fault.New(fault.Argument, "math() cannot read %q: expected %s at character %d", p.text, what, len(p.text)-len(p.rest)+1)
}

func (p *parser) emit(in instruction) { p.program = append(p.program, in) }

func (p *parser) sum() error     { return p.series("+-", p.product) }
func (p *parser) product() error { return p.series("*/%", p.signed) }

func (p *parser) series(operators string, operand func() error) error {
	err := operand()
	for err == nil {
		op := p.take(operators)
		if op == 0 {
			break
		}
		err = operand()
		p.emit(instruction{op: op})
	}
	return err
}

// signed is on every recursive path, so it bounds the depth.
func (p *parser) signed() (err error) {
	if p.depth++; p.depth > maxDepth {
		return fault.New(fault.LimitDepth, "the expression of math() is nested more than %d deep", maxDepth)
	}
	switch p.take("+-") {
	case '+':
		err = p.signed()
	case '-':
		err = p.signed()
		p.emit(instruction{op: applyFunction, function: func(x float64) float64 { return -x }})
	default:
		if err = p.primary(); err == nil && p.take("^") != 0 {
			err = p.signed()
			p.emit(instruction{op: '^'})
		}
	}
	p.depth--
	return err
}

func (p *parser) primary() error {
	if p.take(openers) != 0 {
		return p.sumUpTo(closers, "a closing bracket")
	}
	if digits := numberPattern.FindString(p.rest); digits != "" {
		number, err := strconv.ParseFloat(digits, 64)
		if err != nil && !errors.Is(err, strconv.ErrRange) {
			return p.expected("a number")
		}
		p.rest = p.rest[len(digits):]
		p.emit(instruction{op: pushNumber, number: number})
		return nil
	}
	name := namePattern.FindString(p.rest)
	if name == "" {
		return p.expected("a number, a name or a bracket")
	}
	p.rest = p.rest[len(name):]
	if p.take(openers) != 0 {
		return p.call(name)
	}
	return p.bare(name)
}

func (p *parser) sumUpTo(ends, what string) error {
	err := p.sum()
	if err == nil && p.take(ends) == 0 {
		return p.expected(what)
	}
	return err
}

func (p *parser) call(name string) error {
	last := instruction{op: applyFunction, function: functions[name]}
	switch {
	case name == "pow":
		last.op = '^'
		if err := p.sumUpTo(",", "a comma"); err != nil {
			return err
		}
	case bracketedFunctions[name] != nil:
		last.function = bracketedFunctions[name]
	case last.function == nil:
		return fault.New(fault.Argument, "math() has no function %s()%s", name, fault.Suggest(name, slices.Sorted(maps.Keys(functions))))
	}
	err := p.sumUpTo(closers, "a closing bracket")
	p.emit(last)
	return err
}

// bare takes a name that no bracket follows.
func (p *parser) bare(name string) (err error) {
	if function := functions[name]; function != nil {
		err = p.sum()
		p.emit(instruction{op: applyFunction, function: function})
		return err
	}
	if number, ok := constants[name]; ok {
		p.emit(instruction{op: pushNumber, number: number})
		return nil
	}
	if _, ok := p.positions[name]; !ok {
		p.positions[name] = len(p.Variables)
		p.Variables = append(p.Variables, name)
	}
	p.emit(instruction{op: pushVariable, variable: p.positions[name]})
	return nil
}
