//go:build !linux

package bolt

import "os"

// syncData makes a file's bytes durable. On macOS, Sync flushes the drive too.
func syncData(f *os.File) error { return f.Sync() }
