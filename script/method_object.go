package script

import (
	"cmp"
	"io"
	"math/rand/v2"
	"time"

	"github.com/google/uuid"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/values/valueop"
)

var objectMethods, classMethods, tokenMethods, uuidMethods = table{}, table{}, table{}, table{}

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
	field(objectMethods, "getClass", func(v any) value.Class { return value.Class(valueop.JavaClass(shapeOf(v))) })

	field(classMethods, "getName getCanonicalName", func(class value.Class) string { return string(class) })
	field(classMethods, "getSimpleName", func(class value.Class) string { return simpleName(string(class)) })
	on(classMethods, "isInstance", "a", func(c call, class value.Class) (any, error) { return c.instanceOf(c.arg(0), string(class)) })
	field(tokenMethods, "name", value.Enum.String)

	definePrinting()
	defineSystem()
	defineUUID()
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
			text, err := c.format(c.str(0), c.formatArguments())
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
	// clock is the Console's: the mean milliseconds of some runs, after one to warm up.
	functions.static("clock", "i?f", func(c call) (any, error) {
		runs := cmp.Or(max(c.int(0), 0), 100)
		if _, err := c.apply(c.closure()); err != nil {
			return nil, err
		}
		start := time.Now()
		err := c.each(&span{size: runs}, func(any) error {
			_, err := c.apply(c.closure())
			return err
		})
		return time.Since(start).Seconds() * 1000 / float64(runs), err
	})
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
