package signature

import "strings"

// IsMembership reports whether the predicate's operands are members of a collection.
func IsMembership(predicate string) bool { return predicate == "within" || predicate == "without" }

// IsConnective reports whether the predicate's operands are other predicates.
func IsConnective(predicate string) bool {
	return predicate == "and" || predicate == "or" || predicate == "not"
}

// PredicateClass returns what a script writes before the predicate's name.
func PredicateClass(predicate string) string {
	switch predicate {
	case "containing", "startingWith", "endingWith", "regex", "notContaining", "notStartingWith", "notEndingWith", "notRegex":
		return "TextP"
	}
	switch {
	case strings.HasPrefix(predicate, "text"):
		return "Text"
	case strings.HasPrefix(predicate, "geo"):
		return "Geo"
	}
	return "P"
}
