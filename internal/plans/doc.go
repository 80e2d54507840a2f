// Package plans holds a traversal as data: package steps assembles a Plan,
// package strategy rewrites it, and steps runs it in an Env.
//
// Invariants:
//
//   - A plan belongs to one run, and shares nothing with its bytecode that a
//     strategy may change.
//   - A step's traits follow from its name and arguments, so a strategy may
//     rename a step or make a new one.
//   - A step or modulator whose name starts with ~ is written only by strategies
//     and the assembler.
package plans
