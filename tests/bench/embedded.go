package main

import (
	"context"
	_ "embed"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/trellis/trellis"
	"github.com/trellis/trellis/internal/serving"
)

//go:embed engines.py
var enginesScript string

// engineTask is what engines.py is asked, and engineFigures what it answers.
type engineTask struct {
	Nodes, Edges, Dir string
	Names             []string
	Ages              []int32
	Seconds           float64
}

type engineFigures struct {
	Hops, Scan, Load, Disk float64
	Answers                []int64
}

// embedded compares the Go API with two engines that run inside Python.
func (b *bench) embedded() error {
	hops, scan := b.large.queries[1], b.large.queries[2]
	own, err := b.measureEmbedded(hops, scan)
	if err != nil {
		return err
	}
	task := engineTask{Nodes: b.large.nodes, Edges: b.large.edges, Dir: b.dir, Names: b.large.keys[:hops.variants], Seconds: measure.Seconds()}
	for i := range scan.variants {
		task.Ages = append(task.Ages, scanAge(i))
	}
	venv := filepath.Join(b.dir, "venv")
	if err := command("python3", "-m", "venv", venv).Run(); err != nil {
		return err
	}
	if err := command(filepath.Join(venv, "bin", "pip"), "install", "--quiet", "graphersal==0.3.0", "ladybug==0.22.0").Run(); err != nil {
		return err
	}
	all := []engineFigures{own}
	for _, engine := range []string{"graphersal", "ladybug"} {
		theirs, err := runEngine(filepath.Join(venv, "bin", "python"), engine, task)
		if err != nil {
			return fmt.Errorf("%s: %w", engine, err)
		}
		if !slices.Equal(theirs.Answers, own.Answers) {
			return fmt.Errorf("%s answers %v, and Trellis %v", engine, theirs.Answers, own.Answers)
		}
		all = append(all, theirs)
	}
	printHeader("In process", "Trellis", "Graphersal", "Ladybug")
	printComparedRow(hops.name, all, showSeconds, func(i int) float64 { return all[i].Hops })
	printComparedRow(scan.name, all, showSeconds, func(i int) float64 { return all[i].Scan })
	printComparedRow("Large: load", all, showSeconds, func(i int) float64 { return all[i].Load })
	printComparedRow("Large: disk", all, showBytes, func(i int) float64 { return all[i].Disk })
	return nil
}

func runEngine(python, engine string, task engineTask) (figures engineFigures, err error) {
	input, err := json.Marshal(task)
	if err != nil {
		return figures, err
	}
	run := command(python, "-c", enginesScript, engine)
	run.Stdin, run.Stdout = strings.NewReader(string(input)), nil
	output, err := run.Output()
	if err != nil {
		return figures, err
	}
	return figures, json.Unmarshal(output, &figures)
}

func (b *bench) measureEmbedded(hops, scan query) (f engineFigures, err error) {
	dir, err := os.MkdirTemp(b.dir, "embedded")
	if err != nil {
		return f, err
	}
	load, err := b.load(dir, b.large)
	if err != nil {
		return f, err
	}
	disk, err := diskOf(dir)
	if err != nil {
		return f, err
	}
	f.Load, f.Disk = load.Seconds(), float64(disk)
	graph, err := trellis.Open(dir, nil)
	if err != nil {
		return f, err
	}
	defer graph.Close()
	for i, q := range []query{hops, scan} {
		counts := make([]int64, q.variants)
		run := func(variant int) error {
			code, err := q.build(variant).Bytecode()
			if err == nil {
				_, err = trellis.Executor(graph.DB(), serving.Pass{}).Execute(context.Background(), &serving.Request{Bytecode: code}, func(count any, _ int64) error {
					counts[variant], _ = count.(int64)
					return nil
				})
			}
			return err
		}
		if _, err := meanOf(q.variants, 0, run); err != nil {
			return f, err
		}
		each, err := meanOf(q.variants, *measure, run)
		if err != nil {
			return f, err
		}
		*[]*float64{&f.Hops, &f.Scan}[i] = each.Seconds()
		f.Answers = append(f.Answers, counts...)
	}
	return f, nil
}
