package fault

import (
	"slices"
	"strings"
)

// Nearest returns the known name that name is most likely a misspelling of.
// It reports false when none is close enough to be worth suggesting.
func Nearest(name string, known []string) (string, bool) {
	const longestName = 100 // the distance is quadratic, and longer text is no typo
	typed := []rune(strings.ToLower(name))
	if len(typed) > longestName {
		return "", false
	}
	best, bestDistance := "", 1+max(1, len(typed)/3)
	for _, candidate := range known {
		distance := editDistance(typed, []rune(strings.ToLower(candidate)))
		if distance < bestDistance || distance == bestDistance && best != "" && candidate < best {
			best, bestDistance = candidate, distance
		}
	}
	return best, best != ""
}

// Suggest returns "; did you mean X?" for the end of a message, or nothing.
func Suggest(name string, known []string) string {
	if nearest, ok := Nearest(name, known); ok {
		return "; did you mean " + nearest + "?"
	}
	return ""
}

// Misspells is stricter than Nearest, for where names of all kinds are allowed. It
// reports whether name differs from known only by case, separators and one slip,
// or two if known is long.
func Misspells(name, known string) bool {
	if name == known || len(name) > 2*len(known) {
		return false
	}
	const long = 12
	typed := slices.DeleteFunc([]rune(strings.ToLower(name)), func(r rune) bool { return strings.ContainsRune("_-. ", r) })
	return editDistance(typed, []rune(strings.ToLower(known))) <= min(2, 1+len(known)/long)
}

// editDistance counts insertions, deletions, changes and swaps of neighbours.
func editDistance(a, b []rune) int {
	older, last, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range last {
		last[j] = j
	}
	for i := 1; i <= len(a); i++ {
		row[0] = i
		for j := 1; j <= len(b); j++ {
			change := last[j-1]
			if a[i-1] != b[j-1] {
				change++
			}
			row[j] = min(change, last[j]+1, row[j-1]+1)
			if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				row[j] = min(row[j], older[j-2]+1)
			}
		}
		older, last, row = last, row, older
	}
	return last[len(b)]
}
