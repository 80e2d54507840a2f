package steps

import (
	"strings"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/internal/values/valuebase"
	"github.com/trellis/trellis/internal/values/valueop"
)

func init() {
	define("format", definition{build: buildFormat, traits: plans.ReadsLabels, mods: []string{"by"}})
}

// maxFields bounds a template, whose fields are compiled and filled without a pause.
const maxFields = 1 << 16

// buildFormat fills each %{name} from a property or the scope, and each %{_}
// from the next by(). A traverser that lacks one of them is dropped.
func buildFormat(c *compiler, s *plans.Step, next stage) (stage, error) {
	template, ok := argOr(s.Args, 0, nil).(string)
	if !ok {
		return nil, fault.New(fault.Argument, "Format string for Format step can't be null.")
	}
	if n := strings.Count(template, "%{"); n > maxFields {
		return nil, fault.New(fault.Argument, "the template of format() may have %d fields, and this one has %d", maxFields, n)
	}
	ring, err := c.bys(s)
	if err != nil {
		return nil, err
	}
	literals, names := splitTemplate(template)
	fields, turn := make([]operand, len(names)), 0
	for i, name := range names {
		if name == "_" {
			fields[i], turn = projectedField(ring[turn%len(ring)]), turn+1
		} else {
			fields[i] = c.namedField(name)
		}
	}
	out, a := c.output(next), c.account()
	return stageFunc(func(t *traverser) error {
		defer a.release()
		var filled strings.Builder
		for i, field := range fields {
			v, err := field(t)
			if v == nil || err != nil {
				return err
			}
			text, err := chargedText(v, &a)
			if err != nil {
				return err
			}
			filled.WriteString(literals[i])
			filled.WriteString(text)
		}
		filled.WriteString(literals[len(fields)])
		out.from(t)
		return out.value(filled.String())
	}), nil
}

// splitTemplate returns the names in a template, and the texts around them.
// A %{ after another % is plain text, and a name does not span lines.
func splitTemplate(template string) (literals, names []string) {
	start := 0
	for i := 0; i < len(template); i++ {
		if !strings.HasPrefix(template[i:], "%{") || i > 0 && template[i-1] == '%' {
			continue
		}
		length := strings.IndexAny(template[i:], "}\n\r")
		if length < 0 {
			break
		}
		if template[i+length] == '}' {
			literals, names = append(literals, template[start:i]), append(names, template[i+2:i+length])
			start = i + length + 1
		}
		i += length
	}
	return append(literals, template[start:]), names
}

func projectedField(b *by) operand {
	return func(t *traverser) (any, error) { return valueOrNull(b.of(t)) }
}

func (c *compiler) namedField(name string) operand {
	keys, scope := pgraph.NewNames(name), c.variable(name)
	scope.glance = true
	return func(t *traverser) (any, error) {
		if t.form != holdsValue || valueop.StructureOf(t.boxed) == valuebase.IsVertexProperty {
			if v, found, err := soleValue(&t.item, name, keys); found || err != nil {
				return v, err
			}
		}
		return valueOrNull(scope.find(t))
	}
}

func valueOrNull(it *item, err error) (any, error) {
	if it == nil {
		return nil, err
	}
	return it.get(), err
}
