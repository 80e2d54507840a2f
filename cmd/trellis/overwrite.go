package main

import (
	"os"
	"path/filepath"
	"strings"
)

const graphSuffix, logSuffix = ".trellis", "-wal"

// refuseToReplaceGraph refuses an output that would take the place of a graph's
// file or its log, in whatever folder.
func (t *target) refuseToReplaceGraph(path string) error {
	switch {
	case !exists(path):
	case t.inDataFolder(path) && strings.Contains(filepath.Base(path), graphSuffix):
		return wrongCallf("%s belongs to the data folder, and would be overwritten; name another file", path)
	case strings.HasSuffix(strings.TrimSuffix(path, logSuffix), graphSuffix):
		return wrongCallf("%s belongs to a graph, and would be overwritten; name another file", path)
	}
	return nil
}

// mayBeBackup reports whether a graph's file may be an older backup. One that has
// a log is in use, or was when its process died.
func (t *target) mayBeBackup(path string) bool {
	return strings.HasSuffix(path, graphSuffix) && !t.inDataFolder(path) && !exists(path+logSuffix)
}

func (t *target) inDataFolder(path string) bool {
	parent, _ := os.Stat(filepath.Dir(path))
	folder, _ := os.Stat(t.data)
	return os.SameFile(parent, folder)
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}
