// Package signature says what each step takes, and checks calls against that.
// The builder, the parser and the steps share it, so that they accept the same
// calls. Read table.go first.
package signature
