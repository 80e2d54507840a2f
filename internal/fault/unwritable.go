package fault

import (
	"errors"
	"io/fs"
)

// Unwritable says why a file cannot be written.
func Unwritable(path string, err error) error {
	var pathError *fs.PathError
	if errors.As(err, &pathError) {
		err = pathError.Err
	}
	return New(Storage, "%s cannot be written: %w", path, err)
}
