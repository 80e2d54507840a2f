package graphio

import (
	"github.com/trellis/trellis/graphio/internal/record"
)

// Loss is something of one key that a format cannot hold.
type Loss struct {
	// Element is "vertex" or "edge".
	Element string `json:"element"`
	// Key is a property's key, or "~id" or "~label".
	Key string `json:"key"`
	// What says what is lost, and what is written in its stead.
	What string `json:"what"`
	// Count is the number of times that it happens.
	Count int64 `json:"count"`
}

// String describes the loss in a line.
func (l Loss) String() string { return record.Loss(l).String() }

func publicLosses(losses []record.Loss) (public []Loss) {
	for _, loss := range losses {
		public = append(public, Loss(loss))
	}
	return public
}
