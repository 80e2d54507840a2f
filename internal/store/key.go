package store

import "github.com/trellis/trellis/internal/fault"

// CheckKey refuses a key that no store takes. A Put of such a key fails its
// whole update with this error; to a Get or a Delete the key is merely absent.
func CheckKey(key []byte) error {
	if len(key) == 0 || len(key) > MaxKeyLength {
		return fault.New(fault.Argument, "cannot store a key of %d bytes: a key has 1 to %d", len(key), MaxKeyLength)
	}
	return nil
}
