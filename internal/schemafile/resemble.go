package schemafile

import (
	"bytes"
	"encoding/json"
	"slices"
)

// Resembles reports whether a text begins as a schema file does, Trellis's or
// JanusGraph's, whatever mistakes follow.
func Resembles(head []byte) bool {
	decoder := json.NewDecoder(bytes.NewReader(head))
	if token, _ := decoder.Token(); token != json.Delim('{') {
		return false
	}
	for members := 0; ; members++ {
		token, _ := decoder.Token()
		switch name, isName := token.(string); {
		case !isName:
			return members > 0 && token == json.Delim('}')
		case name != "mode" && name != string(Properties): // GraphSON has those two as well
			return slices.Contains(allowedSections[""], Section(name)) ||
				slices.Contains(slices.Concat([]string{"format", "$schema"}, settingKeys, janusListNames()), name)
		case decoder.Decode(new(json.RawMessage)) != nil:
			return false
		}
	}
}
