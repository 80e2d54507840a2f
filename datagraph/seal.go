package datagraph

import "github.com/trellis/trellis/internal/store"

// PutSealed stores a record of a layer above with the checksum that the graph's
// own records have. It takes over both slices. It is not API.
func PutSealed(w store.Writer, key, payload []byte) { putSealed(w, key, payload) }

// Unseal returns the payload of such a record, or fault.Corrupt.
func Unseal(key, sealed []byte) ([]byte, error) { return unseal(key, sealed) }
