package main

import (
	"bufio"
	"encoding/csv"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

const (
	largeVertices  = 200_000
	edgesPerVertex = 10
)

// dataset is a graph as two files of Neptune's CSV.
type dataset struct {
	name         string
	nodes, edges string
	// Vertices of label are looked up by key, which every system indexes. keys
	// holds some of its values.
	label, key string
	keys       []string
	queries    []query
}

func (d *dataset) keyAt(i int) string { return d.keys[i%len(d.keys)] }

func airRoutes(dir string) (*dataset, error) {
	d := &dataset{
		name: "air routes", nodes: filepath.Join(dir, "nodes.csv"), edges: filepath.Join(dir, "edges.csv"),
		label: "airport", key: "code",
	}
	rows, err := readCSV(d.nodes)
	if err != nil {
		return nil, err
	}
	// The file starts with the busier airports, which are the ones people ask about.
	code := slices.Index(rows[0], "code:string")
	for _, row := range rows[1:] {
		if row[1] == d.label && len(d.keys) < 256 {
			d.keys = append(d.keys, row[code])
		}
	}
	rand.New(rand.NewPCG(1, 1)).Shuffle(len(d.keys), func(i, j int) { d.keys[i], d.keys[j] = d.keys[j], d.keys[i] })
	d.queries = airQueries(d)
	return d, nil
}

func readCSV(path string) ([][]string, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return csv.NewReader(file).ReadAll()
}

// generate writes a graph of people who follow each other. Both degrees are
// heavy-tailed, and neither a vertex's number nor an edge's says how busy it is.
func generate(dir string, people int) (*dataset, error) {
	d := &dataset{
		name: "large", nodes: filepath.Join(dir, "nodes.csv"), edges: filepath.Join(dir, "edges.csv"),
		label: "person", key: "name",
	}
	random := rand.New(rand.NewPCG(2, 2))
	// skewed draws the vertex of rank r in proportion to r^(1/power - 1).
	skewed := func(ranks []int, power float64) int {
		return 1 + ranks[int(float64(people)*math.Pow(random.Float64(), power))]
	}
	active, popular := random.Perm(people), random.Perm(people)
	for range 4096 {
		d.keys = append(d.keys, fmt.Sprint("p", 1+random.IntN(people)))
	}
	d.queries = largeQueries(d)
	if err := os.MkdirAll(dir, 0o750); err != nil {
		return nil, err
	}
	return d, errors.Join(
		writeLines(d.nodes, "~id,~label,name:string,age:int,city:string", people, func(w *bufio.Writer, i int) {
			fmt.Fprintf(w, "%d,person,p%d,%d,city%d\n", i, i, 18+random.IntN(70), random.IntN(500))
		}),
		writeLines(d.edges, "~id,~from,~to,~label,since:int", people*edgesPerVertex, func(w *bufio.Writer, i int) {
			fmt.Fprintf(w, "%d,%d,%d,follows,%d\n", i, skewed(active, 1.7), skewed(popular, 2.5), 1990+random.IntN(35))
		}))
}

func writeLines(path, header string, count int, line func(w *bufio.Writer, i int)) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	w := bufio.NewWriter(file)
	fmt.Fprintln(w, header)
	for i := 1; i <= count; i++ {
		line(w, i)
	}
	return errors.Join(w.Flush(), file.Close())
}

// tabbed copies a CSV file with tabs and no quotes, so that the peers' loading
// script spends no time on parsing.
func tabbed(from, to string) error {
	rows, err := readCSV(from)
	if err != nil {
		return err
	}
	return writeLines(to, strings.Join(rows[0], "\t"), len(rows)-1, func(w *bufio.Writer, i int) {
		fmt.Fprintln(w, strings.Join(rows[i], "\t"))
	})
}
