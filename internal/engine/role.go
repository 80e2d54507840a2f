package engine

import (
	"slices"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/plans"
)

// Role says what a user may do. Each includes those before it.
type Role uint8

// The roles.
const (
	RoleRead  Role = iota // read the data and the schema
	RoleWrite             // change the data, and with it the inferred schema
	RoleAdmin             // declare the schema, take backups, use io()
)

var roleNames = []string{"read", "write", "admin"}

func (r Role) String() string {
	if int(r) < len(roleNames) {
		return roleNames[r]
	}
	return "unknown"
}

// ParseRole returns the role of a name.
func ParseRole(name string) (Role, error) {
	i := slices.Index(roleNames, name)
	if i < 0 {
		return 0, fault.New(fault.Argument, "there is no role %q; the roles are read, write and admin", name)
	}
	return Role(i), nil
}

// Require refuses an action that needs a higher role.
func (r Role) Require(needed Role, action string) error {
	if r < needed {
		return fault.New(fault.Denied, "%s needs the role %s, and this request has the role %s", action, needed, r)
	}
	return nil
}

// allows refuses a plan for what can be told before it runs.
func (r Role) allows(plan *plans.Plan, writes bool) error {
	if r < RoleAdmin && plan.Root.Any(func(s *plans.Step) bool { return s.Name == "io" }) {
		return r.Require(RoleAdmin, "io()")
	}
	if r < RoleAdmin && writes && plan.Root.Any(func(s *plans.Step) bool { return s.ServiceName() == plans.LogTrimService }) {
		return r.Require(RoleAdmin, "trimming a change log")
	}
	if writes {
		return r.Require(RoleWrite, "changing the graph")
	}
	return nil
}
