// Package graphsonfile reads and writes whole graphs in GraphSON.
//
// It reads adjacency lists of versions 1 to 3, with or without types, bare or
// wrapped in {"vertices": […]}; graphs that list their vertices and edges apart;
// and TinkerPop 2's form. It writes a version 3 adjacency list, which holds
// all that a graph can, but for a map's entry as a value.
package graphsonfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/graphio/internal/record"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/wire/graphson"
)

// Read gives a file's vertices and edges to the sink.
//
// An adjacency list has each edge twice, and those at the sources are taken. If
// some edge is listed at its target alone, a second pass fetches it.
func Read(open record.Opener, sink record.Sink) error {
	r := &reader{sink: sink}
	if err := r.pass(open); err != nil {
		return err
	}
	slices.Sort(r.atSource)
	if r.refused || !slices.ContainsFunc(r.atTarget, r.lacksSource) {
		return nil
	}
	r.fetchesMirrors = true
	return r.pass(open)
}

type reader struct {
	*splitter
	sink record.Sink
	// mode is TinkerPop 2's, once it has been read. It may come last.
	mode    string
	refused bool

	// atSource and atTarget hold hashes of the ids of the edges listed there.
	atSource, atTarget []uint64
	fetchesMirrors     bool

	element record.Element
	place   record.Place // of the item that is being read
}

func (r *reader) lacksSource(hash uint64) bool {
	_, found := slices.BinarySearch(r.atSource, hash)
	return !found
}

var wholeGraph = regexp.MustCompile(`^\{\s*(?:"@type"\s*:\s*"tinker:graph"|(?:"@value"\s*:\s*\{\s*)?"(?:mode|vertices|edges)"\s*:)`)

func (r *reader) pass(open record.Opener) error {
	file, err := open()
	if err != nil {
		return err
	}
	defer file.Close()
	r.splitter = newSplitter(file)
	for {
		c, err := r.peek()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		head, _ := r.in.Peek(256) // a failure comes again with the next read
		switch {
		case c == '[':
			err = r.each('[', ']', r.nextItem)
		case c != '{':
			err = r.expected("a vertex, as a JSON object")
		case !bytes.HasPrefix(head, []byte(`{"id"`)) && wholeGraph.Match(head):
			err = r.each('{', '}', r.graphField)
		default:
			err = r.nextItem()
		}
		if err != nil {
			return err
		}
	}
}

func (r *reader) graphField() error {
	text, place, err := r.value()
	if err != nil {
		return err
	}
	name := string(text)
	if !r.accept(':') {
		return r.expected("':'")
	}
	switch name {
	case `"@value"`:
		return r.each('{', '}', r.graphField)
	case `"vertices"`, `"edges"`:
		return r.each('[', ']', r.nextItem)
	case `"mode"`, `"@type"`:
		text, _, err = r.value()
		r.mode = string(bytes.Trim(text, `"`))
		return err
	}
	return place.Faultf("a graph in GraphSON has vertices and edges, but no field %s", record.Quote(string(bytes.Trim(text, `"`))))
}

var decoderPlace = regexp.MustCompile(`(?s)^JSON at byte (\d+): (.*)$`)

// nextItem reads one vertex or edge. Bad JSON ends the file, since it is then
// not known where the next item begins.
func (r *reader) nextItem() error {
	text, place, err := r.value()
	if err != nil {
		return err
	}
	head := text[:min(len(text), 64)]
	item, err := graphson.Decoder{JavaClasses: bytes.Contains(head, []byte(`"@class"`))}.Decode(text)
	if err != nil {
		if parts := decoderPlace.FindStringSubmatch(err.Error()); parts != nil {
			offset, _ := strconv.Atoi(parts[1])
			return placeAfter(place, text[:min(offset, len(text))]).Faultf("%s", parts[2])
		}
		return &record.Fault{Place: place, Err: err}
	}
	r.place = place
	var bad misshapen
	if err = r.take(item); errors.As(err, &bad) {
		r.refused = true
		return r.sink.Refuse(&record.Fault{Place: place, Err: fault.New(fault.Input, "%s", string(bad))})
	}
	return err
}

// misshapen is JSON that is not the element that it should be.
type misshapen string

func (m misshapen) Error() string { return string(m) }

func wrongType(what, wanted string, v any) error {
	if v == nil {
		return misshapen(fmt.Sprintf("%s must be %s, but is missing", what, wanted))
	}
	return misshapen(fmt.Sprintf("%s must be %s, but is the %s %s", what, wanted, value.TypeName(v), record.Quote(value.String(v))))
}

func placeAfter(at record.Place, text []byte) record.Place {
	if last := bytes.LastIndexByte(text, '\n'); last >= 0 {
		return record.Place{Line: at.Line + bytes.Count(text, []byte{'\n'}), Column: len(text) - last}
	}
	return record.Place{Line: at.Line, Column: at.Column + len(text)}
}
