package main

import (
	"fmt"
	"log"
	"math"
	"slices"
	"strings"
	"time"
)

// figures is all that was measured of one system.
type figures struct {
	results map[string]result
	// The rest is of the large graph.
	load, startup time.Duration
	memory, disk  int64
}

// besidePeers runs every query on each system in turn, with the machine to itself.
func (b *bench) besidePeers() error {
	names := strings.Split(*systems, ",")
	all := make([]figures, len(names))
	for i, system := range names {
		all[i].results = map[string]result{}
		for _, d := range []*dataset{b.air, b.large} {
			if err := b.measureOn(system, d, &all[i]); err != nil {
				return fmt.Errorf("%s on %s: %w", system, d.name, err)
			}
		}
		for name, r := range all[i].results {
			for variant, want := range all[0].results[name].answers {
				if r.answers[variant] != want {
					return fmt.Errorf("%s, variant %d: %s answers %.300q, but %s %.300q", name, variant, names[0], want, system, r.answers[variant])
				}
			}
		}
	}
	b.printComparison(names, all)
	return nil
}

func (b *bench) chosen(queries []query) []query {
	return slices.DeleteFunc(slices.Clone(queries), func(q query) bool { return !b.only.MatchString(q.name) })
}

func (b *bench) measureOn(system string, d *dataset, f *figures) error {
	queries := b.chosen(d.queries)
	if len(queries) == 0 {
		return nil
	}
	server, err := b.start(system, d)
	if err != nil {
		return err
	}
	defer server.Stop()
	log.Printf("%s loaded %s in %s", system, d.name, showTime(server.load))
	for _, q := range queries {
		if q.clients > 0 && server.dir == "" {
			continue // a write that is not durable is no comparison
		}
		r, err := timeQuery(server.Address, q)
		if err != nil {
			return fmt.Errorf("%s: %w", q.name, err)
		}
		log.Printf("%s: %s: %s", system, q.name, showTime(r.each))
		f.results[q.name] = r
	}
	f.load, f.startup = server.load, server.Startup
	if f.memory, err = memoryOf(server.PID(), "VmHWM"); err != nil {
		return err
	}
	server.Stop()
	f.disk, err = diskOf(server.dir)
	return err
}

func (b *bench) printComparison(names []string, all []figures) {
	printHeader(append([]string{"Query"}, names...)...)
	var ratios [2][][]float64 // reads and writes, by system
	ratios[0], ratios[1] = make([][]float64, len(all)), make([][]float64, len(all))
	for _, q := range b.chosen(slices.Concat(b.air.queries, b.large.queries)) {
		printComparedRow(q.name, all, showSeconds, func(i int) float64 {
			each := all[i].results[q.name].each.Seconds()
			if kind := min(q.clients, 1); each > 0 {
				ratios[kind][i] = append(ratios[kind][i], each/all[0].results[q.name].each.Seconds())
			}
			return each
		})
	}
	for kind, name := range []string{"**Reads, geometric mean**", "**Writes, geometric mean**"} {
		cells := []string{name, ""}
		for _, each := range ratios[kind][1:] {
			cells = append(cells, showRatio(geometricMean(each)))
		}
		printRow(cells...)
	}
	printComparedRow("Large: load", all, showSeconds, func(i int) float64 { return all[i].load.Seconds() })
	printComparedRow("Large: start", all, showSeconds, func(i int) float64 { return all[i].startup.Seconds() })
	printComparedRow("Large: the server's peak memory", all, showBytes, func(i int) float64 { return float64(all[i].memory) })
	printComparedRow("Large: disk", all, showBytes, func(i int) float64 { return float64(all[i].disk) })
}

func geometricMean(ratios []float64) float64 {
	sum := 0.0
	for _, ratio := range ratios {
		sum += math.Log(ratio)
	}
	return math.Exp(sum / float64(len(ratios)))
}
