package schemafile

import _ "embed"

// JSONSchema describes the file to editors, which then complete and check it.
// It offers one spelling of each choice, where Parse takes any letter case.
//
//go:embed trellis.schema.json
var JSONSchema string
