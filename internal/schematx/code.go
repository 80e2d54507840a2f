package schematx

import (
	"github.com/trellis/trellis/internal/fault"
)

// The codes of refusals that are no constraint's. A constraint's is "schema." and its key.
const (
	CodeUnknown    fault.Code = "schema.unknown"    // no such label, key, type or constraint
	CodeConnection fault.Code = "schema.connection" // an edge between types that it may not join
	CodeInUse      fault.Code = "schema.inUse"      // data still uses what was dropped
	CodeExists     fault.Code = "schema.exists"     // the name is taken
	CodeLocked     fault.Code = "schema.locked"     // the schema is locked
	CodeStep       fault.Code = "schema.step"       // a step in the wrong graph, or on the wrong element
	CodeDrop       fault.Code = "schema.drop"       // a file would remove something, and that was not asked for
)
