package graphio

import (
	"errors"
	"fmt"
	"strings"

	"github.com/trellis/trellis/graphio/internal/record"
	"github.com/trellis/trellis/internal/fault"
)

// mostFaults is how many faults a load gathers before it gives up.
const mostFaults = 20

var errEnough = errors.New("enough faults have been found")

// faults are those of a load. Each message begins with its file and place.
type faults []*fault.Error

// refuse records a fault. It returns an error if the load is not to go on.
func (l *loader) refuse(j *job, at record.Place, err error) error {
	var placed *record.Fault
	if errors.As(err, &placed) {
		at = placed.Place
	}
	f := fault.From(err)
	if !blamesInput(f.Code) {
		return err
	}
	place := j.Name
	if at.Line > 0 {
		place += fmt.Sprintf(", line %d", at.Line)
	}
	if at.Column > 0 {
		place += fmt.Sprintf(", column %d", at.Column)
	}
	f.Message, f.Line, f.Column = place+": "+f.Message, at.Line, at.Column
	return l.gather(f)
}

func (l *loader) gather(f *fault.Error) error {
	if l.faults = append(l.faults, f); len(l.faults) >= mostFaults {
		return errEnough
	}
	return nil
}

// blamesInput tells a fault of one row from one that every later row would meet.
func blamesInput(code fault.Code) bool {
	switch code {
	case fault.ReadOnly, fault.Conflict, fault.Closed, fault.Canceled, fault.Denied, fault.Storage, fault.Corrupt,
		fault.Internal, fault.LimitTime, fault.LimitMemory, fault.LimitTransaction:
		return false
	}
	return true
}

// err returns the faults as one error, or nil if there is none.
func (fs faults) err(gaveUp bool) error {
	if len(fs) == 0 {
		return nil
	}
	whole := *fs[0]
	if len(fs) > 1 {
		lines := []string{fmt.Sprintf("the load has %d errors:", len(fs))}
		if gaveUp {
			lines[0] = fmt.Sprintf("the load stopped at its first %d errors:", len(fs))
		}
		for _, f := range fs {
			lines = append(lines, f.Message)
		}
		whole.Message = strings.Join(lines, "\n  ")
	}
	return &whole
}
