package datagraph

import (
	"encoding/binary"
	"math/bits"

	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/store"
)

// The label index is a bitmap of numbers for each type, in chunks. The type 0
// stands for all elements of a kind, there and in the counts.
const numsPerChunk = 1024

type chunk struct {
	number uint64
	words  [numsPerChunk / 64]uint64
}

// label is a type, or 0 for all, of one kind.
type label struct {
	kind pgraph.Kind
	typ  pgraph.TypeNum
}

func (l label) countKey() []byte { return makeKey(countSpace, uint64(l.kind), uint64(l.typ)) }

func (l label) chunkKey(number uint64) []byte {
	return makeKey(labelSpace, uint64(l.kind), uint64(l.typ), number)
}

// include adds the bits of a stored chunk, which leaves out trailing zero words.
func (c *chunk) include(payload []byte) {
	for i := range min(len(payload)/8, len(c.words)) {
		c.words[i] |= binary.LittleEndian.Uint64(payload[8*i:])
	}
}

func (c *chunk) encode() []byte {
	words := c.words[:]
	for len(words) > 0 && words[len(words)-1] == 0 {
		words = words[:len(words)-1]
	}
	b := make([]byte, 0, 8*len(words)+4)
	for _, word := range words {
		b = binary.LittleEndian.AppendUint64(b, word)
	}
	return b
}

func (c *chunk) each(visit func(pgraph.Num) error) error {
	for i, word := range c.words {
		for ; word != 0; word &= word - 1 {
			if err := visit(pgraph.Num(c.number*numsPerChunk) + pgraph.Num(i*64+bits.TrailingZeros64(word))); err != nil {
				return err
			}
		}
	}
	return nil
}

// eachChunk visits the chunks of the stored elements of some types, in order.
func (v *view) eachChunk(kind pgraph.Kind, types typeSet, visit func(*chunk) error) error {
	walked := label{kind: kind}
	if !types.all && len(types.nums) == 1 {
		walked.typ = types.nums[0]
	} else if !types.all && len(types.nums) == 0 {
		return nil
	}
	span := store.Prefix(makeKey(labelSpace, uint64(kind), uint64(walked.typ)))
	var batch []chunk
	for size := 4; v.err == nil; size = min(4*size, 256) {
		batch = v.readChunks(batch[:0], span, size)
		for i := range batch {
			if walked.typ == 0 && !types.all {
				v.narrow(&batch[i], kind, types.nums)
			}
			if err := visit(&batch[i]); err != nil {
				return err
			}
		}
		if len(batch) < size {
			break
		}
		span.Start = walked.chunkKey(batch[size-1].number + 1)
	}
	return v.err
}

func (v *view) readChunks(dst []chunk, span store.Span, most int) []chunk {
	v.failed(scanSealed(v.reader, span, func(key, payload []byte) (bool, error) {
		var parts [3]uint64
		if _, ok := splitKey(key, parts[:]); !ok {
			return false, store.Damaged(key, "is not part of a label index")
		}
		dst = append(dst, chunk{number: parts[2]})
		dst[len(dst)-1].include(payload)
		return len(dst) < most, nil
	}))
	return dst
}

// narrow leaves in a chunk only the elements of some types.
func (v *view) narrow(c *chunk, kind pgraph.Kind, types []pgraph.TypeNum) {
	clear(c.words[:])
	for _, typ := range types {
		payload, err := getSealed(v.reader, label{kind, typ}.chunkKey(c.number))
		v.failed(err)
		c.include(payload)
	}
}

// labelWriter applies additions and removals, given in order of number.
type labelWriter struct {
	w      store.Writer
	number uint64
	// flipped holds the changes to the chunks of one number, and recent those
	// that the last element went to: of its kind, and of its type.
	flipped map[label]*flips
	recent  [2]*flips
	counts  map[label]int64
}

type flips struct {
	label
	chunk
	delta int64
}

func newLabelWriter(w store.Writer) *labelWriter {
	return &labelWriter{w: w, flipped: map[label]*flips{}, counts: map[label]int64{}}
}

// flip adds an element, with a delta of 1, or removes it, with -1.
func (lw *labelWriter) flip(element pgraph.Ref, typ pgraph.TypeNum, delta int64) error {
	if number := uint64(element.Num / numsPerChunk); number != lw.number {
		if err := lw.writeChunks(); err != nil {
			return err
		}
		lw.number = number
	}
	for i, l := range [...]label{{element.Kind, 0}, {element.Kind, typ}} {
		f := lw.recent[i]
		if f == nil || f.label != l {
			if f = lw.flipped[l]; f == nil {
				f = &flips{label: l}
				lw.flipped[l] = f
			}
			lw.recent[i] = f
		}
		f.words[element.Num%numsPerChunk/64] ^= 1 << (element.Num % 64)
		f.delta += delta
	}
	return nil
}

func (lw *labelWriter) writeChunks() error {
	for l, flipped := range lw.flipped {
		key := l.chunkKey(lw.number)
		payload, err := getSealed(lw.w, key)
		if err != nil {
			return err
		}
		var c chunk
		c.include(payload)
		for i := range c.words {
			c.words[i] ^= flipped.words[i]
		}
		putOrDelete(lw.w, key, c.encode())
		lw.counts[l] += flipped.delta
	}
	clear(lw.flipped)
	clear(lw.recent[:])
	return nil
}

func (lw *labelWriter) finish() error {
	if err := lw.writeChunks(); err != nil {
		return err
	}
	for l, delta := range lw.counts {
		key := l.countKey()
		payload, err := getSealed(lw.w, key)
		if err != nil {
			return err
		}
		if count, _ := uvarint(payload); int64(count)+delta == 0 {
			lw.w.Delete(key)
		} else {
			store.PutSealed(lw.w, key, binary.AppendUvarint(nil, uint64(int64(count)+delta)))
		}
	}
	return nil
}

func putOrDelete(w store.Writer, key, payload []byte) {
	if len(payload) == 0 {
		w.Delete(key)
	} else {
		store.PutSealed(w, key, payload)
	}
}
