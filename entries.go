package trellis

import (
	"github.com/trellis/trellis/internal/serving"
)

// Executor returns what runs a server's requests on a folder. It is not API.
func Executor(db *DB, _ serving.Pass) *serving.Executor { return db.executor }

// StandIn returns an empty graph in memory that is as CreateGraph would make it,
// for a dry run on a graph that does not exist yet. It must be closed. It is not API.
func StandIn(db *DB, name string, _ serving.Pass) (*Graph, error) {
	if err := checkName(name); err != nil {
		return nil, err
	}
	options := db.options
	options.Memory = true
	return Open("", &options)
}
