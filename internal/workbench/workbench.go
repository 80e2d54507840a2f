// Package workbench is the web page that "trellis serve" has at /: a query editor,
// results as a table or a graph, and the schema as a diagram.
//
// The page is the files in page/, served as they are. It is a client like any
// other: it holds no privilege, and asks everything of the HTTP Gremlin endpoint.
// Text from a graph only ever becomes a text node or an attribute's value, and the
// Content-Security-Policy makes the browser refuse to parse any string as HTML.
//
// Read page/main.js first. It wires the other modules together.
package workbench

import (
	"bytes"
	"crypto/sha256"
	"embed"
	"fmt"
	"net/http"
	"path"
	"strings"
	"time"
)

//go:embed page
var page embed.FS

const policy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
	"base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'; trusted-types 'none'"

// mediaTypes stands in for package mime, which takes them from the machine's
// settings: some Windows registries call JavaScript text/plain.
var mediaTypes = map[string]string{
	".html": "text/html; charset=utf-8",
	".css":  "text/css; charset=utf-8",
	".js":   "text/javascript; charset=utf-8",
	".json": "application/json",
	".svg":  "image/svg+xml",
}

// Handler serves the page at /, and its files under /ui/.
func Handler() http.Handler { return http.HandlerFunc(serve) }

func serve(w http.ResponseWriter, r *http.Request) {
	name := strings.TrimPrefix(r.URL.Path, "/ui/")
	switch r.URL.Path {
	case "/":
		name = "index.html"
	case "/ui/", "/ui/index.html":
		w.Header().Set("Location", "../") // relative, as the page's links are, for a proxy that adds a prefix
		w.WriteHeader(http.StatusFound)
		return
	}
	content, err := read(name)
	if err != nil {
		http.NotFound(w, r)
		return
	}
	header := w.Header()
	header.Set("Content-Type", mediaTypes[path.Ext(name)])
	header.Set("Content-Security-Policy", policy)
	header.Set("Referrer-Policy", "same-origin")
	// Browsers ask each time, so they never mix the modules of two versions.
	header.Set("Cache-Control", "no-cache")
	header.Set("ETag", fmt.Sprintf(`"%x"`, sha256.Sum256(content)))
	http.ServeContent(w, r, name, time.Time{}, bytes.NewReader(content))
}

func read(name string) ([]byte, error) {
	if name == "vocabulary.json" {
		return vocabulary()
	}
	return page.ReadFile("page/" + name)
}
