package record

import (
	"strconv"

	"github.com/trellis/trellis/internal/fault"
)

// Faultf returns a fault in the input at this place.
func (p Place) Faultf(format string, args ...any) *Fault {
	return &Fault{p, fault.New(fault.Input, format, args...)}
}

// Quote shows a file's text in a message: short, and with nothing in it that a
// terminal would act on.
func Quote(text string) string {
	const longest = 60
	runes := 0
	for i := range text {
		if runes++; runes > longest {
			return strconv.Quote(text[:i] + "…")
		}
	}
	return strconv.Quote(text)
}
