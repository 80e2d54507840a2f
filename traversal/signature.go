package traversal

import (
	"maps"
	"slices"
	"strings"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/valuebase"
	"github.com/trellis/trellis/internal/valueop"
)

var parameterTypes = map[string]test{
	"any":         func(any) bool { return true },
	"null":        func(v any) bool { return v == nil },
	"string":      is[string],
	"boolean":     is[bool],
	"integer":     func(v any) bool { _, ok := value.Int(v); return ok },
	"number":      valueop.IsNumber,
	"date":        inFamily(valuebase.DateFamily),
	"map":         is[*value.Map],
	"class":       is[value.Class],
	"traversal":   is[*Bytecode],
	"predicate":   is[*P],
	"strategy":    is[*Strategy],
	"closure":     func(v any) bool { return is[Closure](v) || is[Lambda](v) },
	"T":           is[T],
	"Barrier":     is[Barrier],
	"Cardinality": is[Cardinality],
	"Column":      is[Column],
	"Direction":   is[Direction],
	"DT":          is[DT],
	"GType":       is[GType],
	"Merge":       is[Merge],
	"Operator":    is[Operator],
	"Order":       is[Order],
	"Pop":         is[Pop],
	"Scope":       is[Scope],
}

type parameter struct {
	types              []test
	optional, repeated bool
}

func (p parameter) accepts(arg any) bool {
	return slices.ContainsFunc(p.types, func(matches test) bool { return matches(arg) })
}

// signature is all the ways to call one step.
type signature struct {
	forms [][]parameter
	usage string
}

var (
	stepSignatures   = parseSignatures(stepForms)
	sourceSignatures = parseSignatures(sourceForms)
)

func parseSignatures(table map[string]string) map[string]signature {
	signatures := make(map[string]signature, len(table))
	for name, forms := range table {
		s := signature{usage: name + "(" + strings.ReplaceAll(forms, "; ", ") or "+name+"(") + ")"}
		for form := range strings.SplitSeq(forms, "; ") {
			s.forms = append(s.forms, parseForm(form))
		}
		signatures[name] = s
	}
	return signatures
}

func parseForm(form string) (parameters []parameter) {
	if form == "" {
		return nil
	}
	for text := range strings.SplitSeq(form, ", ") {
		p := parameter{optional: text[0] == '[', repeated: strings.HasSuffix(text, "...")}
		for name := range strings.SplitSeq(strings.Trim(text[strings.IndexByte(text, ' ')+1:], "[]."), "|") {
			p.types = append(p.types, parameterTypes[name])
		}
		parameters = append(parameters, p)
	}
	return parameters
}

func fits(form []parameter, args []any) bool {
	if len(form) == 0 {
		return len(args) == 0
	}
	first := form[0]
	if first.repeated {
		return !slices.ContainsFunc(args, func(arg any) bool { return !first.accepts(arg) })
	}
	return len(args) > 0 && first.accepts(args[0]) && fits(form[1:], args[1:]) || first.optional && fits(form[1:], args)
}

func (s signature) check(call Instruction) error {
	for _, form := range s.forms {
		if fits(form, call.Args) {
			return nil
		}
	}
	return fault.New(fault.Argument, "%s() cannot take (%s); call it as %s", call.Name, describeAll(call.Args), s.usage)
}

// Check says what is wrong with a step's name, or with the number or types of
// its arguments. It does not look into child traversals.
func Check(step Instruction) error {
	if s, ok := stepSignatures[step.Name]; ok {
		return s.check(step)
	}
	if IsSource(step.Name) {
		return fault.New(fault.Argument, "%s() configures the source, so it goes before the first step: g.%[1]s(...).V()", step.Name)
	}
	return fault.New(fault.Unsupported, "there is no step %s()%s", step.Name, fault.Suggest(step.Name, StepNames()))
}

// CheckSource is Check for a call that configures the traversal source.
func CheckSource(call Instruction) error {
	if s, ok := sourceSignatures[call.Name]; ok {
		return s.check(call)
	}
	return fault.New(fault.Argument, "a traversal source has no %s()%s", call.Name,
		fault.Suggest(call.Name, append(SourceNames(), startSteps...)))
}

// StepNames returns the name of every step and modulator, sorted.
func StepNames() []string { return slices.Sorted(maps.Keys(stepForms)) }

// SourceNames returns the names of the calls that configure a source, sorted.
func SourceNames() []string { return slices.Sorted(maps.Keys(sourceForms)) }

// IsStep reports whether name is one of StepNames.
func IsStep(name string) bool { _, ok := stepForms[name]; return ok }

// IsSource reports whether name is one of SourceNames.
func IsSource(name string) bool { _, ok := sourceForms[name]; return ok }

// IsStart reports whether the step may follow a traversal source, as V does in g.V().
func IsStart(name string) bool { return slices.Contains(startSteps, name) }

// Usage returns the ways to call a step or configure a source, such as
// "limit([Scope], count integer)". For an unknown name it returns "".
func Usage(name string) string {
	if s, ok := stepSignatures[name]; ok {
		return s.usage
	}
	return sourceSignatures[name].usage
}

// describe names an argument's type, for messages.
func describe(arg any) string {
	switch arg.(type) {
	case *Bytecode:
		return "traversal"
	case *P:
		return "predicate"
	case *Strategy:
		return "strategy"
	case Closure, Lambda:
		return "closure"
	case CardinalityValue:
		return "CardinalityValue"
	}
	return value.TypeName(arg)
}

func describeAll(args []any) string {
	const most = 8
	var types []string
	for _, arg := range args[:min(len(args), most)] {
		types = append(types, describe(arg))
	}
	if len(args) > most {
		types = append(types, "...")
	}
	return strings.Join(types, ", ")
}
