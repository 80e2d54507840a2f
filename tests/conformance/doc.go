// Package conformance runs Apache TinkerPop's Gherkin scenarios against Trellis,
// through its public API. It holds only tests.
//
// The judgement is strict: the types of numbers, the order of lists and the text
// of errors count, and a step that the harness does not know fails. Results are
// compared by the harness's own rules, so that a fault in the product's equality
// cannot hide another. not_passing.txt lists every scenario that does not pass,
// and the test fails when that list is wrong in either direction.
//
// The scenarios are outside data. With TRELLIS_TEST_DATA set:
//
//	go test ./tests/conformance -v -run Features | tail    # all, with the totals
//	go test ./tests/conformance -run Features/map/Select   # one feature
//	go test ./tests/conformance -run Features/map/Select/g_V_selectXaX$
package conformance
