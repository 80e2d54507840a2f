package signature

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/values/valueop"
)

// Checker checks calls against their signatures.
type Checker struct {
	// Role names an argument that is not a value, and gives "" for one that is.
	Role func(arg any) string
}

// The roles that a signature may name.
const (
	Traversal = "traversal"
	Predicate = "predicate"
	Strategy  = "strategy"
	Closure   = "closure"
)

type test = func(any) bool

func is[E any](v any) bool {
	_, ok := v.(E)
	return ok
}

func isToken(enumType string) test {
	return func(v any) bool {
		token, ok := v.(value.Enum)
		return ok && token.EnumType() == enumType
	}
}

var parameterTypes = map[string]test{
	"any":         func(any) bool { return true },
	"null":        func(v any) bool { return v == nil },
	"string":      is[string],
	"boolean":     is[bool],
	"integer":     func(v any) bool { _, ok := value.Int(v); return ok },
	"number":      valueop.IsNumber,
	"date":        func(v any) bool { _, ok := value.Time(v); return ok },
	"map":         is[*value.Map],
	"class":       is[value.Class],
	"T":           isToken("T"),
	"Barrier":     isToken("Barrier"),
	"Cardinality": isToken("Cardinality"),
	"Column":      isToken("Column"),
	"Direction":   isToken("Direction"),
	"DT":          isToken("DT"),
	"GType":       isToken("GType"),
	"Merge":       isToken("Merge"),
	"Operator":    isToken("Operator"),
	"Order":       isToken("Order"),
	"Pop":         isToken("Pop"),
	"Scope":       isToken("Scope"),
}

type parameter struct {
	types              []test
	roles              []string
	optional, repeated bool
}

func (c Checker) accepts(p parameter, arg any) bool {
	return slices.ContainsFunc(p.types, func(matches test) bool { return matches(arg) }) ||
		len(p.roles) > 0 && slices.Contains(p.roles, c.Role(arg))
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
			switch name {
			case Traversal, Predicate, Strategy, Closure:
				p.roles = append(p.roles, name)
			default:
				p.types = append(p.types, parameterTypes[name])
			}
		}
		parameters = append(parameters, p)
	}
	return parameters
}

func (c Checker) fits(form []parameter, args []any) bool {
	if len(form) == 0 {
		return len(args) == 0
	}
	first := form[0]
	if first.repeated {
		return !slices.ContainsFunc(args, func(arg any) bool { return !c.accepts(first, arg) })
	}
	return len(args) > 0 && c.accepts(first, args[0]) && c.fits(form[1:], args[1:]) || first.optional && c.fits(form[1:], args)
}

func (c Checker) check(s signature, name string, args []any) error {
	for _, form := range s.forms {
		if c.fits(form, args) {
			return nil
		}
	}
	return fault.New(fault.Argument, "%s() cannot take (%s); call it as %s", name, c.Describe(args...), s.usage)
}

// Check says what is wrong with a step's name, or with the number or types of
// its arguments. It does not look into child traversals.
func (c Checker) Check(name string, args []any) error {
	if s, ok := stepSignatures[name]; ok {
		return c.check(s, name, args)
	}
	if IsSource(name) {
		return fault.New(fault.Argument, "%s() configures the source, so it goes before the first step: g.%[1]s(...).V()", name)
	}
	return fault.New(fault.Unsupported, "there is no step %s()%s", name, fault.Suggest(name, StepNames()))
}

// CheckSource is Check for a call that configures the traversal source.
func (c Checker) CheckSource(name string, args []any) error {
	if s, ok := sourceSignatures[name]; ok {
		return c.check(s, name, args)
	}
	return fault.New(fault.Argument, "a traversal source has no %s()%s", name,
		fault.Suggest(name, append(SourceNames(), startSteps...)))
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

// Describe names the types of arguments, for messages.
func (c Checker) Describe(args ...any) string {
	const most = 8
	var types []string
	for _, arg := range args[:min(len(args), most)] {
		types = append(types, cmp.Or(c.Role(arg), value.TypeName(arg)))
	}
	if len(args) > most {
		types = append(types, "...")
	}
	return strings.Join(types, ", ")
}
