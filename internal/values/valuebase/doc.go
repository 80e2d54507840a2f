// Package valuebase holds what package value and the engine both need, and a
// program does not: handles on elements, families, bounds, and rules for Go's own
// scalars. It knows none of value's types.
package valuebase

// Key opens value.Internals and traversal.Checker, which no program outside this
// module may call.
type Key struct{ _ struct{} }
