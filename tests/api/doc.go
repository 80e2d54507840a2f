// Package api holds the module's importable packages to the record in testdata.
// api.txt lists the API for reviews, and api.zip has its types for apidiff.
//
//	go test ./tests/api                   compare
//	go test ./tests/api -record           record additions
//	go test ./tests/api -record -break    record incompatible changes too
//
// A function whose doc comment ends with "It is not API." is an entry for the
// layer above. It is passed over, and must take an internal type. Any other
// exported name may mention an internal type only if that has a public alias.
package api
