package script

import (
	"slices"
	"strings"

	"github.com/trellis/trellis/internal/lang/syntax"
	"github.com/trellis/trellis/traversal"
)

// writingSteps may change a graph or its schema. A service or a file might, and
// from() and to() add a role to an edge type.
var writingSteps = strings.Fields("addV addE mergeV mergeE property drop call io " +
	"addVType addEType propertyType metaPropertyType constraint addIndex from to")

// writingMethods holds the other calls that may write. Hosts add theirs.
var writingMethods = map[string]bool{}

func markWrites(names string) {
	for name := range strings.FieldsSeq(names) {
		writingMethods[name] = true
	}
}

// committingMethods holds the calls that commit by name.
var committingMethods = map[string]bool{}

func markCommits(name string) { committingMethods[name], writingMethods[name] = true, true }

// writes reports whether bytecode has a step that may write, at any depth.
func writes(b *traversal.Bytecode) bool {
	return slices.ContainsFunc(b.Steps, func(step traversal.Instruction) bool {
		return isWritingStep(step.Name) || slices.ContainsFunc(step.Args, func(arg any) bool {
			child, ok := arg.(*traversal.Bytecode)
			return ok && writes(child)
		})
	})
}

func isWritingStep(name string) bool { return slices.Contains(writingSteps, name) }

// survey goes by names alone, since a script cannot compute a method's name.
func (p *program) survey() {
	note := func(name string) {
		p.commits = p.commits || committingMethods[name]
		p.mayWrite = p.mayWrite || writingMethods[name] || isWritingStep(name)
	}
	syntax.Walk(p.script.Body, func(node syntax.Node) {
		switch n := node.(type) {
		case *syntax.Call:
			note(n.Name)
		case *syntax.Chain:
			for i := range n.Links {
				if n.Links[i].Kind == syntax.Method {
					note(n.Links[i].Name)
				}
			}
		}
	})
}
