package valueop

import (
	"github.com/trellis/trellis/datagraph/value"
)

// IsCollection reports whether v is a list, set or bulk set.
func IsCollection(v any) bool {
	switch v.(type) {
	case []any, *value.Set, *value.BulkSet:
		return true
	}
	return false
}

// Spread returns a collection's members, and anything else on its own.
func Spread(v any) []any {
	switch v := v.(type) {
	case []any:
		return v
	case *value.Set:
		return v.Items()
	case *value.BulkSet:
		return v.Distinct()
	}
	return []any{v}
}
