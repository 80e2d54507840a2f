package traversal

import "github.com/trellis/trellis/datagraph/value"

// TextContains holds for strings that have every one of the words, in any case.
func TextContains(words string) *P { return newP("textContains", words) }

// TextNotContains holds for the strings that fail TextContains.
func TextNotContains(words string) *P { return newP("textNotContains", words) }

// TextContainsPhrase holds for strings that have the words of the phrase in a row.
func TextContainsPhrase(phrase string) *P { return newP("textContainsPhrase", phrase) }

// TextNotContainsPhrase holds for the strings that fail TextContainsPhrase.
func TextNotContainsPhrase(phrase string) *P { return newP("textNotContainsPhrase", phrase) }

// TextContainsPrefix holds for strings with a word that starts with prefix.
func TextContainsPrefix(prefix string) *P { return newP("textContainsPrefix", prefix) }

// TextNotContainsPrefix holds for the strings that fail TextContainsPrefix.
func TextNotContainsPrefix(prefix string) *P { return newP("textNotContainsPrefix", prefix) }

// TextContainsRegex holds for strings with a word that, in lower case, matches the pattern.
func TextContainsRegex(pattern string) *P { return newP("textContainsRegex", pattern) }

// TextNotContainsRegex holds for the strings that fail TextContainsRegex.
func TextNotContainsRegex(pattern string) *P { return newP("textNotContainsRegex", pattern) }

// TextContainsFuzzy holds for strings with a word a few edits from term.
func TextContainsFuzzy(term string) *P { return newP("textContainsFuzzy", term) }

// TextNotContainsFuzzy holds for the strings that fail TextContainsFuzzy.
func TextNotContainsFuzzy(term string) *P { return newP("textNotContainsFuzzy", term) }

// TextPrefix holds for strings that start with prefix.
func TextPrefix(prefix string) *P { return newP("textPrefix", prefix) }

// TextNotPrefix holds for the strings that fail TextPrefix.
func TextNotPrefix(prefix string) *P { return newP("textNotPrefix", prefix) }

// TextRegex holds for strings that wholly match the pattern.
func TextRegex(pattern string) *P { return newP("textRegex", pattern) }

// TextNotRegex holds for the strings that fail TextRegex.
func TextNotRegex(pattern string) *P { return newP("textNotRegex", pattern) }

// TextFuzzy holds for strings a few edits from term.
func TextFuzzy(term string) *P { return newP("textFuzzy", term) }

// TextNotFuzzy holds for the strings that fail TextFuzzy.
func TextNotFuzzy(term string) *P { return newP("textNotFuzzy", term) }

// GeoWithin holds for shapes that lie within shape.
func GeoWithin(shape *value.Geoshape) *P { return newP("geoWithin", shape) }

// GeoContains holds for shapes that contain shape.
func GeoContains(shape *value.Geoshape) *P { return newP("geoContains", shape) }

// GeoIntersect holds for shapes that share a place with shape.
func GeoIntersect(shape *value.Geoshape) *P { return newP("geoIntersect", shape) }

// GeoDisjoint holds for shapes that share no place with shape.
func GeoDisjoint(shape *value.Geoshape) *P { return newP("geoDisjoint", shape) }
