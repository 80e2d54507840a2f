package graphio

import (
	"context"

	"github.com/trellis/trellis/graphio/internal/record"
	"github.com/trellis/trellis/internal/fault"
)

const (
	batchSize = 1024
	// batchesInFlight lets parsing run ahead while the loader waits for memory.
	batchesInFlight = 4
)

// batch is what the parsing goroutine hands to the loader: some elements of one
// file, and then perhaps a fault.
type batch struct {
	job        int
	elements   []record.Element
	properties []record.Property // backs those of the elements
	fault      error
	// last says that the file has no more batches.
	last  bool
	notes []string
	// done counts the bytes of all files that have been read.
	done int64
}

// feed is the record.Sink of the parsing goroutine.
type feed struct {
	ctx        context.Context
	full, free chan *batch
	batch      *batch
	source     *source
	// before counts the bytes of the files that are finished.
	before int64
}

// startFeed reads the files on a new goroutine, which closes full when it ends.
// Each batch must be returned to free.
func startFeed(ctx context.Context, jobs []*job) *feed {
	f := &feed{ctx: ctx, full: make(chan *batch, batchesInFlight), free: make(chan *batch, batchesInFlight), batch: new(batch)}
	for range batchesInFlight - 1 {
		f.free <- new(batch)
	}
	go func() {
		defer close(f.full)
		for i, j := range jobs {
			f.source, f.batch.job = j.source, i
			f.batch.notes = append(f.batch.notes, j.notes...)
			err := f.read(j)
			f.batch.fault, f.batch.last = err, true
			if f.send() != nil {
				return
			}
			f.before += j.Size
		}
	}()
	return f
}

// read keeps a reader's bug from ending the process, as no caller could catch it here.
func (f *feed) read(j *job) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fault.New(fault.Internal, "reading failed, which is a bug in Trellis: %v", cause)
		}
	}()
	return j.read(f)
}

func (f *feed) send() error {
	if err := f.ctx.Err(); err != nil {
		return err
	}
	job := f.batch.job
	f.batch.done = f.before + min(f.source.position, f.source.Size)
	f.full <- f.batch // there is room for every batch
	f.batch = <-f.free
	*f.batch = batch{job: job, elements: f.batch.elements[:0], properties: f.batch.properties[:0]}
	return nil
}

func (f *feed) Add(e *record.Element) error {
	b := f.batch
	first := len(b.properties)
	b.properties = append(b.properties, e.Properties...)
	b.elements = append(b.elements, *e)
	b.elements[len(b.elements)-1].Properties = b.properties[first:]
	if len(b.elements) < batchSize {
		return nil
	}
	return f.send()
}

func (f *feed) Refuse(cause *record.Fault) error {
	f.batch.fault = cause
	return f.send()
}

func (f *feed) Note(text string) { f.batch.notes = append(f.batch.notes, text) }
