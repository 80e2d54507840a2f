package staging

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/schemafile"
)

// Data and schemas both go into files that end in .json, so a slip of the
// command would replace one with the other.

// CreateData is Create for a graph's data. It does not replace a schema file.
func (o *Output) CreateData(path string) (io.Writer, error) {
	if schemafile.Resembles(o.head(path)) {
		return nil, fault.New(fault.Output, "%s holds a schema, which the graph's data would replace; choose another name, or remove it first", path)
	}
	return o.Create(path)
}

// dataStart matches gzip, GraphML, CSV with Neptune's headings, and GraphSON.
var dataStart = regexp.MustCompile(`^(?:\x1f|\s*<(?:\?xml|graphml)|"?~\w|[\s\[]*\{\s*"(?:id|label|@type|mode|vertices|edges)"\s*:)`)

// CreateSchema is Create for a schema. It does not replace a graph's data.
func (o *Output) CreateSchema(path string) (io.Writer, error) {
	head, ext := o.head(path), strings.ToLower(filepath.Ext(path))
	isTable := len(head) > 0 && (ext == ".csv" || ext == ".tsv")
	if (isTable || dataStart.Match(head)) && !schemafile.Resembles(head) {
		return nil, fault.New(fault.Output, "%s holds a graph's data, which the schema would replace; choose another name, or remove it first", path)
	}
	return o.Create(path)
}

// head returns the start of a regular file, if there is one to read. Its ASCII
// is legible in any encoding of Unicode.
func (o *Output) head(path string) []byte {
	if info, err := o.disk().Stat(path); err != nil || !info.Mode().IsRegular() {
		return nil
	}
	file, err := o.disk().OpenFile(path, os.O_RDONLY, 0)
	if err != nil {
		return nil
	}
	defer file.Close()
	head, _ := io.ReadAll(io.LimitReader(file, 1<<16)) // what could be read is enough
	head = bytes.ReplaceAll(head, []byte{0}, nil)
	for _, mark := range []string{"\xEF\xBB\xBF", "\xFF\xFE", "\xFE\xFF"} {
		head = bytes.TrimPrefix(head, []byte(mark))
	}
	return head
}
