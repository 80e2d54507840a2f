package record

import (
	"fmt"

	"github.com/trellis/trellis/datagraph"
)

// Loss is something of one key that a format cannot hold.
type Loss struct {
	// Element is "vertex" or "edge".
	Element string
	// Key is a property's key, or "~id" or "~label".
	Key string
	// What says what is lost, and what is written in its stead.
	What string
	// Count is the number of times that it happens.
	Count int64
}

func (l Loss) String() string {
	times := "once"
	if l.Count > 1 {
		times = fmt.Sprintf("%d times", l.Count)
	}
	return fmt.Sprintf("%s key %s: %s (%s)", l.Element, Quote(l.Key), l.What, times)
}

// MetaLoss is the What of meta-properties, which only GraphSON holds.
const MetaLoss = "meta-properties are left out"

// Losses counts losses, in the order in which each first happened.
type Losses struct {
	List  []Loss
	index map[Loss]int
}

// Add counts one loss.
func (l *Losses) Add(kind datagraph.Kind, key, what string) {
	loss := Loss{Element: kind.String(), Key: key, What: what}
	i, known := l.index[loss]
	if !known {
		if l.index == nil {
			l.index = map[Loss]int{}
		}
		i = len(l.List)
		l.index[loss], l.List = i, append(l.List, loss)
	}
	l.List[i].Count++
}
