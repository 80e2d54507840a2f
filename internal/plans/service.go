package plans

import (
	"slices"
	"strings"

	"github.com/trellis/trellis/internal/fault"
)

// DirectoryService lists the services. A call() that names none calls it.
const DirectoryService = "--list"

// SchemaServicePrefix begins the name of every service of the schema.
const SchemaServicePrefix = "schema."

// LogTrimService names the one service of change logs that writes.
const LogTrimService = "log.trim"

var builtinServices []string

// DeclareService notes a service that every graph has. Package steps calls it as
// the program starts.
func DeclareService(name string) { builtinServices = append(builtinServices, name) }

// BuiltinServices returns the names of the services that every graph has.
func BuiltinServices() []string { return slices.Clone(builtinServices) }

// ServiceName returns the service that the step calls, or "" if it is no call().
func (s *Step) ServiceName() string {
	if s.Name != "call" {
		return ""
	}
	if len(s.Args) > 0 {
		if name, ok := s.Args[0].(string); ok {
			return name
		}
	}
	return DirectoryService
}

// OnlyLookUp is for a caller that may not write. The steps that either find or
// declare, such as propertyType(), no longer count as writes, and refuse with
// the code what they do not find.
func (p *Plan) OnlyLookUp(code fault.Code) {
	p.Root.Any(func(s *Step) bool {
		name, isService := strings.CutPrefix(s.ServiceName(), SchemaServicePrefix)
		if !isService {
			name = s.Name
		}
		switch {
		case name == "propertyType" || name == "metaPropertyType":
			s.Mods = append(s.Mods, &Mod{Name: LookUpMod, Args: []any{string(code)}})
		case s.ServiceName() == "schema.configure" && len(s.Args) == 1 && len(s.Mods) == 0:
			s.Name, s.Args = SettingsStep, nil
		}
		return false
	})
}
