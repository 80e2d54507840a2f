package script

import (
	"io"
	"math/rand/v2"
	"time"

	"github.com/google/uuid"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
)

var objectMethods, classMethods, tokenMethods, uuidMethods, optionalMethods = table{}, table{}, table{}, table{}, table{}

func init() {
	on(objectMethods, "toString", "", func(c call, v any) (any, error) { return c.text(v) })
	on(objectMethods, "equals", "a", func(c call, v any) (any, error) { return c.equal(v, c.arg(0)) })
	on(objectMethods, "is", "a", func(c call, v any) (any, error) { return c.binary(v, "===", c.arg(0)) })
	on(objectMethods, "compareTo", "a", func(c call, v any) (any, error) { return c.relate(v, "<=>", c.arg(0)) })
	on(objectMethods, "asBoolean", "", func(c call, v any) (any, error) { return c.truth(v) })
	on(objectMethods, "with", "f", func(c call, v any) (any, error) { return c.apply(c.closure(), v) })
	on(objectMethods, "tap", "f", func(c call, v any) (any, error) {
		_, err := c.apply(c.closure(), v)
		return v, err
	})
	field(objectMethods, "getClass", func(v any) value.Class { return value.Class(value.JavaClass(shapeOf(v))) })

	field(classMethods, "getName getCanonicalName", func(class value.Class) string { return string(class) })
	field(classMethods, "getSimpleName", func(class value.Class) string { return simpleName(string(class)) })
	on(classMethods, "isInstance", "a", func(c call, class value.Class) (any, error) { return c.instanceOf(c.arg(0), string(class)) })
	field(tokenMethods, "name", value.Enum.String)

	definePrinting()
	defineSystem()
	defineUUID()
	defineOptional()
}

func definePrinting() {
	for _, t := range []table{functions, consoleMethods} {
		t.static("println print", "a?", func(c call) (any, error) {
			text, err := "", error(nil)
			if len(c.args) > 0 {
				text, err = c.text(c.arg(0))
			}
			if c.name == "println" {
				text += "\n"
			}
			if err != nil {
				return nil, err
			}
			return nil, c.output(text)
		})
		t.static("printf", "sa*", func(c call) (any, error) {
			text, err := c.format(c.str(0), c.args[1:])
			if err != nil {
				return nil, err
			}
			return nil, c.output(text)
		})
	}
}

func (r *run) output(text string) error {
	if r.env.Output == nil {
		return nil
	}
	if _, err := io.WriteString(r.env.Output, text); err != nil {
		return fault.New(fault.Output, "cannot print: %w", err)
	}
	return nil
}

// console is System.out and System.err.
type console struct{}

var consoleMethods = table{}

func (console) TypeName() string { return "PrintStream" }
func (console) String() string   { return "console" }
func (console) methods() []table { return []table{consoleMethods} }

var started = time.Now()

func defineSystem() {
	system := defineClass("java.lang.System")
	constants["System"]["out"], constants["System"]["err"] = console{}, console{}
	system.static("currentTimeMillis", "", func(call) (any, error) { return time.Now().UnixMilli(), nil })
	system.static("nanoTime", "", func(call) (any, error) { return int64(time.Since(started)), nil })
	system.static("lineSeparator", "", func(call) (any, error) { return "\n", nil })

	for _, t := range []table{functions, defineClass("java.lang.Thread")} {
		t.static("sleep", "i", func(c call) (any, error) {
			const year = 365 * 24 * 3600 * 1000
			timer := time.NewTimer(time.Duration(min(c.int(0), year)) * time.Millisecond)
			defer timer.Stop()
			select {
			case <-timer.C:
			case <-c.ctx.Done():
			}
			return nil, c.canceled()
		})
	}
	defineClass("java.lang.Math").static("random", "", func(call) (any, error) { return rand.Float64(), nil })
}

func defineUUID() {
	random := func(call) (any, error) { return uuid.New(), nil }
	parse := func(c call) (any, error) {
		id, err := uuid.Parse(c.str(0))
		if err != nil {
			return nil, fault.New(fault.Argument, "Invalid UUID string: %.80s", c.str(0))
		}
		return id, nil
	}
	class := defineClass("java.util.UUID")
	class.static("randomUUID", "", random)
	class.static("fromString", "s", parse)
	functions.static("UUID", "", random)
	functions.static("UUID", "s", parse)
	field(uuidMethods, "version", func(id uuid.UUID) int32 { return int32(id.Version()) })
}

// optional is Java's Optional, and also the property that an element lacks.
type optional struct {
	value   any
	present bool
	// absence says what is missing, for the error of get().
	absence string
}

func (*optional) TypeName() string  { return "Optional" }
func (*optional) methods() []table  { return []table{optionalMethods} }
func (o *optional) count(c *census) { c.add(o.value) }

func (o *optional) String() string {
	if !o.present {
		return "Optional.empty"
	}
	return "Optional[" + shortText(o.value) + "]"
}

// shortText is for a host's String, which has no budget to write a collection with.
func shortText(v any) string {
	if _, holds := v.(holder); holds && value.StructureOf(v) == 0 {
		return typeName(v)
	}
	return value.String(v)
}

func optionalOf(v any) *optional {
	return &optional{value: v, present: v != nil, absence: "No value present"}
}

func defineOptional() {
	class := defineClass("java.util.Optional")
	class.static("of ofNullable", "a", func(c call) (any, error) { return optionalOf(c.arg(0)), nil })
	class.static("empty", "", func(call) (any, error) { return optionalOf(nil), nil })
	definePresence(optionalMethods, func(_ call, o *optional) (*optional, error) { return o, nil })
	on(optionalMethods, "get value", "", func(_ call, o *optional) (any, error) { return o.get() })
	on(optionalMethods, "remove", "", func(_ call, o *optional) (any, error) { // as on an absent property
		if o.present {
			return nil, errNoMember(o, "method", "remove")
		}
		return nil, nil
	})
	on(optionalMethods, "map", "f", func(c call, o *optional) (any, error) {
		if !o.present {
			return o, nil
		}
		v, err := c.apply(c.closure(), o.value)
		return optionalOf(v), err
	})
}

func (o *optional) get() (any, error) {
	if !o.present {
		return nil, errAs("NoSuchElementException", "%s", o.absence)
	}
	return o.value, nil
}

// definePresence gives T the methods that optionals and properties share.
func definePresence[T any](t table, view func(c call, self T) (*optional, error)) {
	define := func(names, takes string, do func(c call, o *optional) (any, error)) {
		t.add(names, &method{takes: takes, getter: takes == "", do: func(c call) (any, error) {
			o, err := view(c, c.self.(T))
			if err != nil {
				return nil, err
			}
			return do(c, o)
		}})
	}
	define("isPresent", "", func(_ call, o *optional) (any, error) { return o.present, nil })
	define("isEmpty", "", func(_ call, o *optional) (any, error) { return !o.present, nil })
	define("orElse", "a", func(c call, o *optional) (any, error) {
		if o.present {
			return o.value, nil
		}
		return c.arg(0), nil
	})
	define("orElseGet", "f", func(c call, o *optional) (any, error) {
		if o.present {
			return o.value, nil
		}
		return c.apply(c.closure())
	})
	define("orElseThrow", "f?", func(c call, o *optional) (any, error) {
		if o.present || c.closure() == nil {
			return o.get()
		}
		e, err := c.apply(c.closure())
		if err != nil {
			return nil, err
		}
		return nil, throw(e)
	})
	define("ifPresent", "f", func(c call, o *optional) (_ any, err error) {
		if o.present {
			_, err = c.apply(c.closure(), o.value)
		}
		return nil, err
	})
}
