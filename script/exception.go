package script

import (
	"errors"
	"slices"
	"strings"

	"github.com/trellis/trellis/internal/fault"
)

// exception is a failure as a script sees it, under the name of a Java class.
type exception struct {
	class, message string
	// caught is the error that it was made from, which throw passes on as it was.
	caught error
}

// superclasses holds the exceptions that scripts can name.
var superclasses = map[string]string{
	"Throwable":                     "",
	"Error":                         "Throwable",
	"AssertionError":                "Error",
	"Exception":                     "Throwable",
	"InterruptedException":          "Exception",
	"ParseException":                "Exception",
	"RuntimeException":              "Exception",
	"ArithmeticException":           "RuntimeException",
	"ClassCastException":            "RuntimeException",
	"IllegalArgumentException":      "RuntimeException",
	"IllegalStateException":         "RuntimeException",
	"IndexOutOfBoundsException":     "RuntimeException",
	"MissingPropertyException":      "RuntimeException",
	"NoSuchElementException":        "RuntimeException",
	"NullPointerException":          "RuntimeException",
	"UnsupportedOperationException": "RuntimeException",
	"FailException":                 "RuntimeException",
	"JanusGraphException":           "RuntimeException",
	"SchemaViolationException":      "JanusGraphException",
	"NumberFormatException":         "IllegalArgumentException",
	"VerificationException":         "IllegalStateException",
	"FastNoSuchElementException":    "NoSuchElementException",
}

var exceptionMethods = table{}

func init() {
	for class := range superclasses {
		defineClass("java.lang." + class)
		constructors.static(class, "s?a?", func(c call) (any, error) { return &exception{class: class, message: c.str(0)}, nil })
	}
	field(exceptionMethods, "getMessage getLocalizedMessage", (*exception).Error)
	field(exceptionMethods, "getCause", func(*exception) any { return nil })
	field(exceptionMethods, "getCode", func(e *exception) string { return string(fault.From(throw(e)).Code) })
	on(exceptionMethods, "printStackTrace", "", func(c call, e *exception) (any, error) { return nil, c.output(e.String() + "\n") })
}

func (e *exception) Error() string    { return e.message }
func (e *exception) TypeName() string { return e.class }
func (e *exception) String() string   { return e.class + ": " + e.message }
func (*exception) methods() []table   { return []table{exceptionMethods} }
func (e *exception) count(c *census)  { c.add(e.message) }

// isAny reports whether a catch of these classes takes e. One of none takes any
// Exception.
func (e *exception) isAny(classes []string) bool {
	if classes == nil {
		classes = []string{"Exception"}
	}
	for class := e.class; class != ""; class = superclasses[class] {
		if slices.ContainsFunc(classes, func(name string) bool { return simpleName(name) == class }) {
			return true
		}
	}
	return false
}

// catchable leaves out the failures that must end the request.
func catchable(err error) bool {
	switch code := fault.From(err).Code; code {
	case fault.Canceled, fault.Storage, fault.Corrupt, fault.Internal:
		return false
	default:
		return !strings.HasPrefix(string(code), "limit.")
	}
}

func exceptionOf(err error) *exception {
	var thrown *exception
	if errors.As(err, &thrown) {
		return &exception{class: thrown.class, message: thrown.message, caught: err}
	}
	e := &exception{class: "IllegalStateException", message: err.Error(), caught: err}
	switch code := fault.From(err).Code; {
	case code == fault.Argument || code == fault.IDInUse:
		e.class = "IllegalArgumentException"
	case code == fault.Unsupported:
		e.class = "UnsupportedOperationException"
	case code == fault.Verification:
		e.class = "VerificationException"
	case code == fault.Fail:
		e.class = "FailException"
	case strings.HasPrefix(string(code), "schema."):
		e.class = "SchemaViolationException"
	}
	return e
}

func throw(v any) error {
	e, ok := v.(*exception)
	switch {
	case !ok:
		return errEvaluation("throw takes an exception, such as new IllegalStateException('why'), but was given %s", aType(v))
	case e.caught != nil:
		return e.caught
	case e.message == "":
		return fault.New(fault.Evaluation, "%s%w", e.class, e)
	}
	return fault.New(fault.Evaluation, "%w", e)
}

func errEvaluation(format string, args ...any) error {
	return fault.New(fault.Evaluation, format, args...)
}

// errAs is errEvaluation for what Java programs catch by this class.
func errAs(class, format string, args ...any) error {
	return throw(&exception{class: class, message: errEvaluation(format, args...).Error()})
}

func errNull(action string) error {
	return errAs("NullPointerException", "cannot %s null", action)
}

func errIndex(i int64, size int) error {
	return errAs("IndexOutOfBoundsException", "the index %d is out of range for a size of %d", i, size)
}

func errTooLarge() error {
	return fault.New(fault.LimitMemory, "the script asks for a value larger than any memory")
}
