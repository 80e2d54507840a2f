package script

import (
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/values/valueop"
)

var optionalMethods = table{}

// optional is Java's Optional, and also the property that an element lacks.
type optional struct {
	value   any
	present bool
	// absence says what is missing, for the error of get().
	absence string
	mark    mark
}

func (*optional) TypeName() string { return "Optional" }
func (*optional) methods() []table { return []table{optionalMethods} }

func (o *optional) count(c *census) {
	if c.first(&o.mark) {
		c.add(o.value)
	}
}

func (o *optional) String() string {
	if !o.present {
		return "Optional.empty"
	}
	return "Optional[" + shortText(o.value) + "]"
}

// shortText is for a host's String, which has no budget to write a collection with.
func shortText(v any) string {
	if _, holds := v.(holder); holds && valueop.StructureOf(v) == 0 {
		return typeName(v)
	}
	return value.String(v)
}

func optionalOf(v any) *optional {
	return &optional{value: v, present: v != nil, absence: "No value present"}
}

func init() {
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
