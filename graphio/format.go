package graphio

import (
	"bytes"
	"path/filepath"
	"strings"

	"github.com/trellis/trellis/internal/fault"
)

// Format is a file format. Where it is empty, the file's name or content decides.
type Format string

// The formats.
const (
	CSV      Format = "csv"
	GraphML  Format = "graphml"
	GraphSON Format = "graphson"
)

var formatsByExtension = map[string]Format{
	".csv": CSV, ".tsv": CSV,
	".graphml": GraphML, ".xml": GraphML,
	".graphson": GraphSON, ".json": GraphSON, ".jsonl": GraphSON, ".ndjson": GraphSON,
}

// ParseFormat reads a format's name, in any case. An empty name is no choice.
func ParseFormat(name string) (Format, error) {
	lower := strings.ToLower(name)
	if format, ok := formatsByExtension["."+lower]; ok || name == "" {
		return format, nil
	}
	if lower == "gryo" || lower == "kryo" {
		return "", errGryo
	}
	return "", fault.New(fault.Argument, "there is no format %q: it is csv, graphml or graphson", name)
}

var errGryo = fault.New(fault.Unsupported, "Gryo (Kryo) is Java's own format, which Trellis does not support; use GraphSON")

// extension returns a name's extension in lower case, and whether ".gz" follows it.
func extension(name string) (ext string, gzipped bool) {
	name, gzipped = strings.CutSuffix(strings.ToLower(name), ".gz")
	return filepath.Ext(name), gzipped
}

func formatOfName(name string) Format {
	ext, _ := extension(name)
	return formatsByExtension[ext]
}

func formatOfText(head []byte) Format {
	switch head = bytes.TrimSpace(head); {
	case bytes.HasPrefix(head, []byte("<")):
		return GraphML
	case bytes.HasPrefix(head, []byte("{")), bytes.HasPrefix(head, []byte("[")):
		return GraphSON
	}
	return CSV
}

// refuseBinary names the kinds of file that are most often taken for text.
func refuseBinary(head []byte) error {
	switch {
	case bytes.HasPrefix(head, []byte("gio")) && bytes.IndexByte(head[:min(len(head), 16)], 0) > 0:
		return errGryo
	case bytes.HasPrefix(head, []byte("PK\x03\x04")), bytes.HasPrefix(head, []byte("\xD0\xCF\x11\xE0")):
		return fault.New(fault.Unsupported, "this is a workbook or a zip archive; save each sheet as CSV, or unpack it")
	}
	return nil
}
