package store

import (
	"io"
)

// Location says where a File is, and how to open it.
type Location struct {
	Path string
	// ReadOnly changes nothing on disk. Readers may share a file, but not with a writer.
	ReadOnly bool
}

// File is a Store on the local disk.
type File interface {
	Store
	// Backup writes a file that holds one snapshot.
	Backup(w io.Writer) error
	// Check reports each damaged page.
	Check(report func(problem string)) error
	Stats() Stats
}

// Stats describes a store's files, and counts its work since it was opened.
type Stats struct {
	FileSize, LogSize int64 // in bytes
	Commits           int64 // updates that wrote something
	Syncs             int64 // of the log; concurrent commits share one
	Checkpoints       int64 // transactions on the file, large updates included
}
