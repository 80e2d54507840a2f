package main

import (
	"errors"
	"sync"
	"sync/atomic"
	"time"
)

// result is what one system made of one query.
type result struct {
	each    time.Duration
	answers []string
}

// meanOf calls run for each of some variants, in whole rounds, until a time has
// passed, and returns the mean for one call.
func meanOf(variants int, atLeast time.Duration, run func(i int) error) (time.Duration, error) {
	began, calls := time.Now(), 0
	for calls == 0 || time.Since(began) < atLeast {
		for i := range variants {
			if err := run(i); err != nil {
				return 0, err
			}
		}
		calls += variants
	}
	return time.Since(began) / time.Duration(calls), nil
}

func timeQuery(address string, q query) (result, error) {
	if q.clients > 0 {
		var sent atomic.Int64
		_, err := timeWrites(address, q, &sent, *warmUp)
		if err != nil {
			return result{}, err
		}
		each, err := timeWrites(address, q, &sent, *measure)
		return result{each: each}, err
	}
	c, err := dial(address)
	if err != nil {
		return result{}, err
	}
	defer c.socket.Close()
	began := time.Now()
	r, requests := result{answers: make([]string, q.variants)}, make([][]byte, q.variants)
	for i := range requests {
		if requests[i], err = encodeTraversal(q.build(i)); err != nil {
			return r, err
		}
		if r.answers[i], err = c.answer(requests[i]); err != nil {
			return r, err
		}
	}
	send := func(i int) error { return c.send(requests[i], nil) }
	if left := *warmUp - time.Since(began); left > 0 {
		if _, err := meanOf(q.variants, left, send); err != nil {
			return r, err
		}
	}
	r.each, err = meanOf(q.variants, *measure, send)
	return r, err
}

// timeWrites returns the time that passes for each request, whoever sends it.
// No request is sent twice.
func timeWrites(address string, q query, sent *atomic.Int64, length time.Duration) (time.Duration, error) {
	began, before := time.Now(), sent.Load()
	failures := make([]error, q.clients)
	var clients sync.WaitGroup
	for i := range failures {
		clients.Go(func() {
			c, err := dial(address)
			if err == nil {
				defer c.socket.Close()
				_, err = meanOf(1, length, func(int) error {
					request, err := encodeTraversal(q.build(int(sent.Add(1))))
					if err != nil {
						return err
					}
					return c.send(request, nil)
				})
			}
			failures[i] = err
		})
	}
	clients.Wait()
	return time.Since(began) / time.Duration(max(1, sent.Load()-before)), errors.Join(failures...)
}
