package trellis

import "github.com/trellis/trellis/internal/fault"

// variables is what a session's scripts keep between requests.
type variables struct{}

func (db *DB) prepareScript(*Request, *variables) (*job, error) {
	return nil, fault.New(fault.Unsupported, "scripts are not supported yet; send bytecode")
}

func (db *DB) prepareLambdas(*Request, *variables) (*job, error) {
	return nil, fault.New(fault.Unsupported, "lambdas are not supported yet")
}
