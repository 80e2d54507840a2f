package graphio_test

import (
	"bytes"
	"compress/gzip"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/trellis/trellis"
	"github.com/trellis/trellis/graphio"
)

func gzipped(text string) string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	fmt.Fprint(w, text)
	w.Close()
	return packed.String()
}

func encoded(e encoding.Encoding) func(string) string {
	return func(text string) string {
		saved, _ := e.NewEncoder().String(text)
		return saved
	}
}

var zoe = map[string]string{
	"a.csv":     "~id,name:String\n1,Zoë’s €\n",
	"a.graphml": "<graphml>\n<key id='name'/><graph>\n<node id='1'><data key='name'>Zoë’s €</data></node></graph></graphml>\n",
	"a.json":    "{\"id\": 1,\n\"properties\": {\"name\": [{\"value\": \"Zoë’s €\"}]}}\n",
}

func TestEveryFormatLoadsHoweverItIsSaved(t *testing.T) {
	utf16 := encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM))
	for way, save := range map[string]func(string) string{
		"byte-order mark":    encoded(unicode.UTF8BOM),
		"UTF-16LE":           utf16,
		"UTF-16BE":           encoded(unicode.UTF16(unicode.BigEndian, unicode.UseBOM)),
		"UTF-16 with no BOM": encoded(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)),
		"UTF-32":             encoded(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)),
		"Windows-1252":       encoded(charmap.Windows1252),
		"CRLF":               strings.NewReplacer("\n", "\r\n").Replace,
		"CR":                 strings.NewReplacer("\n", "\r").Replace,
		"no last line end":   strings.TrimSpace,
		"gzip":               gzipped,
		"gzipped UTF-16":     func(text string) string { return gzipped(utf16(text)) },
	} {
		for name, text := range zoe {
			t.Run(way+" "+name, func(t *testing.T) {
				for _, name := range []string{name, "nameless"} {
					g := newGraph(t)
					if _, err := g.Load(t.Context(), []graphio.File{fileOf(name, save(text))}, trellis.LoadOptions{}); err != nil {
						t.Fatal(err)
					}
					wantResults(t, g, "g.V(1).values('name')", "Zoë’s €")
				}
			})
		}
	}
}

func TestAnEncodingThatCannotBeToldMustBeNamed(t *testing.T) {
	g, files := newGraph(t), []graphio.File{fileOf("a.csv", encoded(charmap.Windows1251)("~id,name\n1,Москва\n"))}
	var options trellis.LoadOptions
	_, err := g.Load(t.Context(), files, options)
	wantError(t, err, "input", "a.csv, line 2", "--encoding")
	options.Encoding = "windows-1251"
	if _, err := g.Load(t.Context(), files, options); err != nil {
		t.Fatal(err)
	}
	wantResults(t, g, "g.V().values('name')", "Москва")
}

func TestDamagedAndForeignFilesAreRefused(t *testing.T) {
	long := "~id\n"
	for i := range 5000 {
		long += fmt.Sprintln(i)
	}
	packed := gzipped(long)
	for _, c := range []struct{ content, code, phrase string }{
		{packed[:len(packed)/2], "input", "cut short"},
		{packed[:len(packed)-8] + "12345678", "input", "checksum"},
		{"~id,name\n1,Zoë\n2,Zo\xeb\n", "input", "line 3: the byte 0xEB is not UTF-8"},
		{"PK\x03\x04\x14\x00", "unsupported", "save each sheet as CSV"},
		{"gio\x01\x00\x01\x00\x00", "unsupported", "Gryo"},
	} {
		g := newGraph(t)
		_, err := g.Load(t.Context(), []graphio.File{fileOf("a.csv", c.content)}, trellis.LoadOptions{})
		wantError(t, err, c.code, c.phrase)
		wantResults(t, g, "g.V().count()", "0")
	}
}

func TestAFolderStandsForItsGraphFiles(t *testing.T) {
	folder := t.TempDir()
	for name, text := range map[string]string{
		"a-edges.CSV.gz": gzipped("~from,~to\n1,2\n"), "below/one.json": zoe["a.json"], "two.tsv": "~id\n2\n",
		"README.md": "no graph", ".hidden.csv": "no graph",
	} {
		path := filepath.Join(folder, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	g, report := loadPaths(t, folder, filepath.Join(folder, "two.tsv"))
	wantResults(t, g, "g.V(2).in().values('name')", "Zoë’s €")
	if report.Vertices != 2 || len(report.Notes) != 1 || !strings.Contains(report.Notes[0], "README.md") {
		t.Errorf("got %+v", report)
	}
	_, err := g.LoadFiles(t.Context(), t.TempDir())
	wantError(t, err, "notFound", "has no file")
}

func TestProgressAndCancellation(t *testing.T) {
	const rows = 5000
	var text strings.Builder
	text.WriteString("~id,padding:String\n")
	for i := range rows {
		fmt.Fprintf(&text, "%d,%s\n", i, strings.Repeat("x", 100))
	}
	g, files := newGraph(t), []graphio.File{fileOf("a.csv", text.String())}

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var options trellis.LoadOptions
	options.Progress = func(graphio.Progress) { cancel() }
	_, err := g.Load(ctx, files, options)
	wantError(t, err, "canceled")
	wantResults(t, g, "g.V().count()", "0")

	var seen []graphio.Progress
	options.Progress = func(p graphio.Progress) { seen = append(seen, p) }
	if _, err := g.Load(t.Context(), files, options); err != nil {
		t.Fatal(err)
	}
	size := int64(text.Len())
	if first, last := seen[0], seen[len(seen)-1]; first.Done >= size || last != (graphio.Progress{Done: size, Total: size, Vertices: rows}) {
		t.Errorf("got %+v", seen)
	}
}
