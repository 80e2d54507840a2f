package schemagraph

import (
	"slices"
	"strings"

	"github.com/trellis/trellis/internal/schemafile"
	"github.com/trellis/trellis/internal/schematx"
)

// scope is what a difference is about. One pass over the data finds the
// obstacles to a whole plan, and each goes to the difference that it fits best.
type scope struct {
	entry *entry
	// label is empty for what is graph-wide.
	label       string
	constraints []string
	removal     bool
	setting     string
}

func scopeOf(s *spot, constraints []string) scope {
	top := s
	for top.owner.owner != nil {
		top = top.owner
	}
	about := scope{entry: s.entry(), constraints: constraints}
	if top.entry().Section.IsLabel() {
		about.label = top.entry().Name
	}
	return about
}

// The degrees to which a difference explains an obstacle.
const (
	unrelated = iota
	byValidation
	byMode
	byPlace
	byWideConstraint
	byConstraint
)

func (s scope) fit(o obstacle) int {
	key := strings.TrimPrefix(string(o.Code), "schema.")
	switch {
	case s.setting == "validation":
		return byValidation
	case s.setting == "mode" && (o.Code == schematx.CodeUnknown || o.Code == schematx.CodeConnection):
		return byMode
	case s.entry == nil || s.removal != (o.Code == schematx.CodeInUse):
		return unrelated
	case o.Code == schematx.CodeConnection && slices.Contains(s.constraints, "closed"):
		if s.label == o.Label {
			return byConstraint
		}
		return byPlace // a closed vertex type refuses the edges of other labels
	case !s.covers(o):
		return unrelated
	case !s.removal && !slices.Contains(s.constraints, key) && (o.Code != schematx.CodeConnection || !slices.Contains(s.constraints, "targets")):
		if s.entry.Section.IsLabel() && o.Key != "" {
			return unrelated
		}
		return byPlace
	case s.label == "":
		return byWideConstraint
	}
	return byConstraint
}

// covers reports whether an obstacle is at the scope's place.
func (s scope) covers(o obstacle) bool {
	e := s.entry
	switch {
	case e.Section.IsRole() && (o.Code == codeOf("minCount") || o.Code == codeOf("maxCount")):
		return o.Label == e.Name && o.Key == s.label
	case s.label != "" && s.label != o.Label:
		return false
	case e.Section.IsRole():
		return o.Code == schematx.CodeConnection || o.Key == string(e.Section)+" "+e.Name
	case e.Section == schemafile.Properties:
		return o.Key == e.Name
	case e.Section == schemafile.Indexes:
		return o.Code == codeOf("unique") && o.Key == strings.Join(e.Keys, ",")
	}
	return !s.removal || o.Key == ""
}

func (p *Plan) blame(obstacles []obstacle) {
	for _, o := range obstacles {
		best, degree := -1, unrelated
		for i, d := range p.Differences {
			if fit := d.scope.fit(o); fit > degree {
				best, degree = i, fit
			}
		}
		if best < 0 {
			best = len(p.Differences)
			p.Differences = append(p.Differences, Difference{Action: Alter, Subject: schemafile.Name(o.Label), Change: "checked again"})
		}
		d := &p.Differences[best]
		d.Checked, d.Blocking = true, d.Blocking+o.Count
		for _, v := range o.Examples[:min(len(o.Examples), maxExamples-len(d.Examples))] {
			d.Examples = append(d.Examples, v.Message)
		}
	}
}
