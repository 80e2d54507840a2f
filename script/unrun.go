package script

import (
	"fmt"

	"github.com/trellis/trellis/internal/lang/syntax"
)

// leftover counts the traversals that may write, were a statement's value, and
// have been neither run nor stored since. Only the end of the script tells: a
// closure's caller may yet run what the closure returns.
type leftover struct {
	program *program
	at      syntax.Pos
	count   int
}

// leftovers are those of a run, in the order in which they arose.
type leftovers struct {
	list        []*leftover
	byStatement map[syntax.Node]*leftover
}

func (r *run) noteLeftover(statement syntax.Node, w *walk) {
	if _, stores := statement.(*syntax.Assign); stores || w.claimed || w.leftover != nil || w.source == nil || !writes(w.bytecode()) {
		return
	}
	all := &r.leftovers
	if w.leftover = all.byStatement[statement]; w.leftover == nil {
		if all.byStatement == nil {
			all.byStatement = map[syntax.Node]*leftover{}
		}
		w.leftover = &leftover{program: r.program, at: statement.Position()}
		all.list, all.byStatement[statement] = append(all.list, w.leftover), w.leftover
	}
	w.leftover.count++
}

// claim records that a value, if it is a traversal, has been put to some use.
func claim(v any) {
	if w, ok := v.(*walk); ok && !w.claimed {
		if w.claimed = true; w.leftover != nil {
			w.leftover.count--
			w.leftover = nil
		}
	}
}

func (r *run) warnOfLeftovers() {
	const most = 20 // each costs a pass over the text
	warned := 0
	for _, l := range r.leftovers.list {
		if l.count > 0 && warned < most {
			line, _ := l.at.Locate(l.program.text())
			r.env.Session.Warn(fmt.Sprintf("the traversal in line %d was never run, so it changed nothing; end it with iterate()", line))
			warned++
		}
	}
}
