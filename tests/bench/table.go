package main

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
)

const noFigure = "–"

func printRow(cells ...string) { fmt.Println("|", strings.Join(cells, " | "), "|") }

func printHeader(cells ...string) {
	fmt.Println()
	printRow(cells...)
	fmt.Println("|" + strings.Repeat("---|", len(cells)))
}

// printComparedRow prints a figure for each column, and beside each but the
// first, how many times the first it is.
func printComparedRow[T any](name string, columns []T, show func(float64) string, figure func(column int) float64) {
	first := figure(0)
	cells := []string{name, show(first)}
	for i := 1; i < len(columns); i++ {
		if f := figure(i); f == 0 {
			cells = append(cells, noFigure)
		} else {
			cells = append(cells, fmt.Sprintf("%s (%s)", show(f), showRatio(f/first)))
		}
	}
	printRow(cells...)
}

// rounded keeps two significant digits, or all before the point.
func rounded(f float64) string {
	return strconv.FormatFloat(f, 'f', min(4, max(0, 1-int(math.Floor(math.Log10(f))))), 64)
}

func showRatio(ratio float64) string {
	if math.IsNaN(ratio) {
		return noFigure
	}
	return rounded(ratio) + "×"
}

func showTime(d time.Duration) string { return showSeconds(d.Seconds()) }

func showSeconds(seconds float64) string {
	if seconds >= 1 {
		return rounded(seconds) + " s"
	}
	return rounded(seconds*1000) + " ms"
}

func showBytes(bytes float64) string { return rounded(bytes/1e6) + " MB" }
