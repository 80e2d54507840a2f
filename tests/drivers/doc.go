// Package drivers runs TinkerPop's released drivers and its Console against the
// built command.
//
// Each language tells the same story, in one file that asserts as it goes: a
// password, writing, every value type, paths, 5,000 results, bindings, a session,
// commit and rollback, errors, the results in awkward.txt, and the schema through
// call(). Each story has a new server, and the test then reads what it left there.
//
// The scripts in .ci/install.d install the drivers.
package drivers
