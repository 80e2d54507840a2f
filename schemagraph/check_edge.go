package schemagraph

import (
	"errors"
	"fmt"
	"slices"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/schematx"
)

// connection is the types of an edge and its ends, with their roles, which may be nil.
type connection struct {
	edgeType, out, in *def
	from, to          *def
}

var bothDirections = [...]pgraph.Direction{pgraph.Out, pgraph.In}

// errEnough ends a visit early.
var errEnough = errors.New("enough")

func unlessEnough(err error) error {
	if errors.Is(err, errEnough) {
		return nil
	}
	return err
}

func (s *structure) connect(edgeType, out, in *def) connection {
	return connection{
		edgeType: edgeType, out: out, in: in,
		from: s.slots[roleSlot(edgeType.num, out.num, pgraph.Out)],
		to:   s.slots[roleSlot(edgeType.num, in.num, pgraph.In)],
	}
}

func (c connection) end(direction pgraph.Direction) (vertexType, role *def) {
	if direction == pgraph.Out {
		return c.out, c.from
	}
	return c.in, c.to
}

func endOf(link pgraph.Link, direction pgraph.Direction) pgraph.Num {
	if direction == pgraph.Out {
		return link.Out
	}
	return link.In
}

func (s *structure) admitConnection(c connection) error {
	for _, direction := range bothDirections {
		if err := s.admitEnd(c, direction); err != nil {
			return err
		}
	}
	if c.from.declared() && !c.from.reaches(c.in.num) && (!c.edgeType.open || s.settings.Mode == Strict) {
		return s.refuseConnection(c, fmt.Sprintf("the targets of %s are %s", s.path(c.from), schematx.Show(s.targetNames(c.from))))
	}
	return nil
}

func (s *structure) admitEnd(c connection, direction pgraph.Direction) error {
	vertexType, role := c.end(direction)
	var reason string
	switch {
	case role.declared():
		return nil
	case s.settings.Mode == Strict:
		reason = ", which the mode strict needs"
	case c.edgeType.closed:
		reason = ", which the closed type " + c.edgeType.name + " needs"
	case vertexType.closed:
		reason = ", which the closed type " + vertexType.name + " needs"
	case c.edgeType.open || role != nil && !role.stray || s.digested().of(c.edgeType.num).declaredRoles&direction == 0:
		return nil
	}
	return s.refuseConnection(c, fmt.Sprintf("%s('%s') is not declared%s", roleLabel(direction), vertexType.name, reason))
}

func (s *structure) refuseConnection(c connection, reason string) error {
	return s.breach(schematx.CodeConnection, c.edgeType, "%s cannot go from %s to %s: %s", c.edgeType.name, c.out.name, c.in.name, reason)
}

func (s *structure) targetNames(role *def) []any {
	names := []any{}
	for _, to := range s.children(role.owner, Role) {
		if to.direction == pgraph.In && role.reaches(to.peer) {
			names = append(names, s.defs[to.peer].name)
		}
	}
	return names
}

// checkNewEdge checks an edge that is about to be added.
func (tx *transaction) checkNewEdge(c connection, link pgraph.Link) error {
	if err := tx.now.admitConnection(c); err != nil {
		return err
	}
	if c.out.static || c.in.static {
		if err := tx.checkStaticEnds(link); err != nil {
			return err
		}
	}
	if err := tx.checkMultiplicity(c.edgeType, link, 1); err != nil {
		return err
	}
	for _, direction := range bothDirections {
		if _, role := c.end(direction); role != nil && role.maxCount != unbounded {
			if err := tx.checkMaxCount(role, endOf(link, direction), 1); err != nil {
				return err
			}
		}
	}
	return nil
}

func (tx *transaction) vertexID(num pgraph.Num) string {
	return value.String(tx.data.ID(vertexRef(num)))
}

// checkMultiplicity checks an edge. pending is 1 if it is not stored yet, and else 0.
func (tx *transaction) checkMultiplicity(edgeType *def, link pgraph.Link, pending int64) error {
	m := edgeType.multiplicity
	if m == simple {
		n, err := tx.countParallel(edgeType.num, link)
		if err == nil && n+pending > 1 {
			return tx.now.breach(codeOf("multiplicity"), edgeType, "%s is SIMPLE, so only one may go from vertex %s to vertex %s",
				edgeType.name, tx.vertexID(link.Out), tx.vertexID(link.In))
		}
		return err
	}
	for _, direction := range bothDirections {
		if !allowsOnlyOne(m, direction) {
			continue
		}
		vertex := endOf(link, direction)
		n, err := tx.countEdges(vertex, direction, edgeType.num, 2)
		if err != nil {
			return err
		}
		if n+pending > 1 {
			return tx.now.breach(codeOf("multiplicity"), edgeType, "%s is %s, so only one may go %s vertex %s",
				edgeType.name, m, roleLabel(direction), tx.vertexID(vertex))
		}
	}
	return nil
}

// countEdges counts a vertex's edges, and may stop once it has enough.
func (tx *transaction) countEdges(vertex pgraph.Num, direction pgraph.Direction, edgeType typeNum, enough int64) (n int64, err error) {
	err = tx.data.AdjacentOfType(vertex, direction, edgeType, func(run pgraph.Run) error {
		if n += int64(len(run.Edges)); n >= enough {
			return errEnough
		}
		return nil
	})
	return n, unlessEnough(err)
}

// countParallel counts the edges between a link's ends. It tries the two ends
// by turns, so that it costs about as much as the one with fewer edges.
func (tx *transaction) countParallel(edgeType typeNum, link pgraph.Link) (int64, error) {
	for budget := 256; ; budget *= 8 {
		for _, direction := range bothDirections {
			n, seen, other := int64(0), 0, endOf(link, pgraph.Both^direction)
			err := tx.data.AdjacentOfType(endOf(link, direction), direction, edgeType, func(run pgraph.Run) error {
				if seen += len(run.Others); seen > budget {
					return errEnough
				}
				for rest := run.Others; ; n++ {
					i := slices.Index(rest, other)
					if i < 0 {
						return nil
					}
					rest = rest[i+1:]
				}
			})
			if !errors.Is(err, errEnough) {
				return n, err
			}
		}
	}
}

func (tx *transaction) checkMaxCount(role *def, vertex pgraph.Num, pending int64) error {
	n, err := tx.countEdges(vertex, role.direction, role.owner, role.maxCount+1)
	if err != nil || n+pending <= role.maxCount {
		return err
	}
	verb := "has"
	if pending > 0 {
		verb = "would have"
	}
	return tx.countBreach("maxCount", role, "allows at most %s, but vertex %s %s more", plural(role.maxCount, "edge"), tx.vertexID(vertex), verb)
}

func (tx *transaction) checkMinCount(role *def, vertex pgraph.Num) error {
	n, err := tx.countEdges(vertex, role.direction, role.owner, role.minCount)
	if err != nil || n >= role.minCount {
		return err
	}
	return tx.countBreach("minCount", role, "needs at least %s, but has %d", plural(role.minCount, "edge"), n)
}

func (tx *transaction) countBreach(key string, role *def, format string, args ...any) error {
	s := tx.now
	return &breach{
		code: codeOf(key), label: s.defs[role.peer].name, key: s.defs[role.owner].name,
		text: s.path(role) + " " + fmt.Sprintf(format, args...),
	}
}
