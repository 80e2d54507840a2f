// Package schema tests the schema's promises from outside: every constraint on
// every route to a write, random histories against a model, and the cost of
// renaming, counting, sorted edges and strictness.
package schema
