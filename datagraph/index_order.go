package datagraph

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/store"
	"github.com/trellis/trellis/internal/values/codec"
)

// maxTies is how many entries with equal values are put in order of age, as a
// stable sort would leave them, when an index is read backwards.
const maxTies = 1024

// tie is an entry, with its value of the key that orders it.
type tie struct {
	entry
	value any
}

// eachEntryOf visits the entries that a use of an index finds. If the use
// promises an order, it settles what the keys leave open: long or huge values
// can share a key.
func (tx *transaction) eachEntryOf(use *indexUse, prefix []byte, visit func(entry) error) error {
	spans := use.spans(prefix)
	if use.orderKey == 0 {
		return tx.eachEntry(use.index, spans, visit)
	}
	return tx.eachEntryInOrder(use, spans, visit)
}

func (tx *transaction) eachEntryInOrder(use *indexUse, spans []store.Span, visit func(entry) error) error {
	var ties []tie
	var tiedKey, key []byte
	flush := func() error {
		slices.SortFunc(ties, func(a, b tie) int {
			order := value.Order(a.value, b.value)
			if use.reverse {
				order = -order
			}
			return cmp.Or(order, cmp.Compare(a.num(), b.num()))
		})
		for _, t := range ties {
			if err := visit(t.entry); err != nil {
				return err
			}
		}
		ties = ties[:0]
		return nil
	}
	err := tx.eachEntry(use.index, spans, func(e entry) error {
		v := tx.firstValue(pgraph.Ref{Kind: use.index.Kind, Num: e.num()}, use.orderKey)
		var exact bool
		key, exact = codec.AppendKey(key[:0], v)
		if !bytes.Equal(key, tiedKey) || exact && len(ties) >= maxTies {
			if err := flush(); err != nil {
				return err
			}
			tiedKey = append(tiedKey[:0], key...)
		}
		ties = append(ties, tie{e, v})
		return nil
	})
	if err != nil {
		return err
	}
	return flush()
}

func (tx *transaction) firstValue(element pgraph.Ref, wanted pgraph.TypeNum) any {
	for list := tx.record(element).props(element.Kind); len(list) > 0; {
		key, body, rest := list.next()
		if key == wanted {
			return tx.decode(body)
		}
		list = rest
	}
	return nil
}
