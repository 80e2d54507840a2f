package valueop

import "strings"

// JavaSimpleName returns JavaClass without its package.
func JavaSimpleName(v any) string {
	class := JavaClass(v)
	return class[strings.LastIndexAny(class, ".$")+1:]
}
