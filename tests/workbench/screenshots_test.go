package workbench_test

import (
	"bytes"
	"context"
	"flag"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/trellis/trellis/internal/testkit/outside"
	"github.com/trellis/trellis/tests/internal/binary"
)

var (
	screenshots = flag.String("screenshots", "", "save pictures of the page, light and dark, in this `folder`")
	readme      = flag.Bool("readme", false, "make docs/workbench.png anew")
)

func (p *tab) capture() []byte {
	captured, err := chromedp.Run(p.ctx, chromedp.CaptureScreenshot())
	p.check(err)
	return captured
}

// saveSmall writes a screenshot in its 256 commonest colours, which more than halves its size.
func (p *tab) saveSmall(path string) {
	picture, err := png.Decode(bytes.NewReader(p.capture()))
	p.check(err)
	bounds, uses := picture.Bounds(), map[color.Color]int{}
	for y := range bounds.Dy() {
		for x := range bounds.Dx() {
			uses[picture.At(x, y)]++
		}
	}
	colours := slices.SortedFunc(maps.Keys(uses), func(a, b color.Color) int { return uses[b] - uses[a] })
	small := image.NewPaletted(bounds, colours[:min(256, len(colours))])
	draw.Draw(small, bounds, picture, image.Point{}, draw.Src)
	var file bytes.Buffer
	p.check((&png.Encoder{CompressionLevel: png.BestCompression}).Encode(&file, small))
	p.check(os.WriteFile(path, file.Bytes(), 0o644))
}

func (p *tab) screenshot(name string) {
	if *screenshots == "" {
		return
	}
	for _, scheme := range []string{"dark", "light"} {
		p.prefer(scheme)
		p.check(os.WriteFile(filepath.Join(*screenshots, name+"-"+scheme+".png"), p.capture(), 0o644))
	}
}

func airRoutes(t *testing.T, browser context.Context) {
	data := t.TempDir()
	binary.Run(t, "load", "--data", data, outside.Path(t, "air-routes/nodes.csv"), outside.Path(t, "air-routes/edges.csv"))
	p := visit(t, browser, binary.Serve(t, "--data", data), "/").settle()
	p.expect("#types .entry", "airport3,504|continent7|country237|version1|contains7,008|route50,637")
	p.expectApart(".card")
	p.screenshot("air-schema")

	p.click(".card button", "airport")
	p.expectCount("tbody tr", 100)
	p.screenshot("air-table")
	p.click("#graph-tab", "")
	p.expectCount(".vertex", 100)
	p.expectApart(".vertex:not(.small) rect")
	p.expectPart("#graph-note", "There are more than can be drawn")
	p.screenshot("air-hubs")

	p.run("g.V().has('airport', 'code', 'AUS')")
	p.click(".vertex", "AUS")
	p.expectCount(".vertex", 26)
	p.screenshot("air-expanded")

	p.run("g.V().has('airport', 'code', 'KOI').\n  repeat(outE('route').inV().has('country', 'UK').simplePath()).times(2).path()")
	p.screenshot("air-paths")

	p.run("g.V().has('country', 'code', 'NZ').out('contains').\n  order().by(outE('route').count(), desc)")
	p.click(".vertex", "NSN")
	p.expectCount(".vertex.small", 0)
	p.expectPart("#details", "Nelson")
	p.screenshot("air-graph")
	if *readme {
		p.saveSmall("../../docs/workbench.png")
	}
}
