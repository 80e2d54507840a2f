package gremlinserver

import (
	"strconv"
	"strings"

	"github.com/trellis/trellis/internal/wire/graphbinary"
	"github.com/trellis/trellis/internal/wire/graphson"
	"github.com/trellis/trellis/internal/wire/message"
)

// format is a media type that the server speaks.
type format struct {
	mediaType string
	family    family
	strings   bool
	version   graphson.Version
	untyped   bool
	// bare leaves the Console's arrow out of text.
	bare bool
}

type family uint8

const (
	familyBinary family = iota
	familyJSON
	familyText
)

var (
	formatBinary = &format{mediaType: graphbinary.MediaType}
	formatJSON   = &format{mediaType: "application/json", family: familyJSON, version: graphson.V3}
	formatText   = &format{mediaType: "text/plain; charset=utf-8", family: familyText}
)

// formats holds the formats by their media types, without spaces or a charset.
var formats = func() map[string]*format {
	all := map[string]*format{"text/plain": formatText}
	for _, f := range []*format{
		formatBinary, formatJSON,
		{mediaType: graphbinary.StringsMediaType, strings: true},
		{mediaType: "application/json;types=false", family: familyJSON, version: graphson.V3, untyped: true},
		{mediaType: "application/vnd.gremlin-v3.0+json", family: familyJSON, version: graphson.V3},
		{mediaType: "application/vnd.gremlin-v3.0+json;types=false", family: familyJSON, version: graphson.V3, untyped: true},
		{mediaType: "application/vnd.gremlin-v2.0+json", family: familyJSON, version: graphson.V2},
		{mediaType: "application/vnd.gremlin-v2.0+json;types=false", family: familyJSON, version: graphson.V2, untyped: true},
		// Without types, version 1 is written as version 3 is.
		{mediaType: "application/vnd.gremlin-v1.0+json;types=false", family: familyJSON, version: graphson.V3, untyped: true},
	} {
		all[f.mediaType] = f
	}
	return all
}()

func (f *format) decoder(limits Limits) message.Decoder {
	if f.family == familyBinary {
		return graphbinary.Decoder{MaxDepth: limits.Depth}
	}
	return graphson.Decoder{MaxDepth: limits.Depth}
}

func (f *format) encoder(d driver, limits Limits) message.Encoder {
	audience := message.Audience{MaxBytes: int(min(limits.QueryMemory, 1<<31-1)), MaxDepth: limits.Depth}
	switch f.family {
	case familyBinary:
		audience.Lacks = d.lacksInBinary
		return graphbinary.Encoder{Audience: audience, Strings: f.strings}
	case familyJSON:
		audience.Lacks = d.lacksInJSON
		return graphson.Encoder{Audience: audience, Version: f.version, Untyped: f.untyped}
	}
	if f.bare {
		return textEncoder{audience, ""}
	}
	return textEncoder{audience, "==>"}
}

// cutFormat takes the media type off the front of a binary request. Without a
// known one, the request's first byte tells the format.
func cutFormat(data []byte) (*format, []byte) {
	if len(data) > 0 && data[0] != '{' && data[0] < 0x80 && int(data[0]) < len(data) {
		mediaType := data[1 : 1+int(data[0])]
		data = data[1+len(mediaType):]
		if f, ok := formats[string(mediaType)]; ok && f != formatText {
			return f, data
		}
	}
	if len(data) > 0 && data[0] == '{' {
		return formatJSON, data
	}
	return formatBinary, data
}

// parseMediaType reads one media type of a header. The format is nil if the
// server has none such.
func parseMediaType(text string) (f *format, weight float64) {
	name, parameters, _ := strings.Cut(strings.ToLower(text), ";")
	if name = strings.TrimSpace(name); name == "*/*" || name == "application/*" {
		name = formatJSON.mediaType
	}
	weight = 1
	for parameter := range strings.SplitSeq(parameters, ";") {
		switch key, v, _ := strings.Cut(strings.TrimSpace(parameter), "="); {
		case key == "q":
			weight, _ = strconv.ParseFloat(v, 64)
		case key == "types" && v == "false":
			name += ";types=false"
		}
	}
	return formats[name], weight
}

// negotiate picks the format that an Accept header likes best, or nil.
func negotiate(accept string) *format {
	if accept == "" {
		return formatJSON
	}
	var best *format
	bestWeight := 0.0
	for offer := range strings.SplitSeq(accept, ",") {
		if f, weight := parseMediaType(offer); f != nil && weight > bestWeight {
			best, bestWeight = f, weight
		}
	}
	return best
}

// textEncoder writes results as the Gremlin Console prints them.
type textEncoder struct {
	message.Audience
	prefix string
}

func (e textEncoder) Add(batch *message.Batch, result any) error {
	return e.AddTraverser(batch, result, 1)
}

func (e textEncoder) AddTraverser(batch *message.Batch, result any, bulk int64) error {
	text, err := e.Text(result)
	lines := batch.Bytes
	for ; bulk > 0 && err == nil; bulk-- {
		lines = append(append(append(lines, e.prefix...), text...), '\n')
		err = e.Check(len(lines), 0)
	}
	if err == nil {
		batch.Bytes = lines
		batch.Count++
	}
	return err
}

func (textEncoder) AppendResponse(dst []byte, _ *message.Response, batch *message.Batch) ([]byte, error) {
	return append(dst, batch.Bytes...), nil
}
