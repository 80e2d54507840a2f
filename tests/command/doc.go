// Package command tests the trellis command from outside, through its built
// binary: in a shell, in a terminal, and as the manual shows it.
package command
