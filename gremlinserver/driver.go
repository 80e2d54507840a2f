package gremlinserver

import (
	"regexp"
	"strconv"
	"strings"

	"github.com/trellis/trellis/internal/wire/message"
)

// driver is what a client cannot read, in each format.
type driver struct {
	lacksInBinary, lacksInJSON message.Feature
}

const structures = message.Tree | message.Graph

// newestDrivers holds what the newest release of each driver cannot read. Python
// and JavaScript hand on a GraphSON type that they do not know.
var newestDrivers = map[string]driver{
	"java": {lacksInJSON: message.Geoshape},
	"go":   {lacksInBinary: structures | message.NestedMetrics | message.Char | message.Tokens | message.Bytecode | message.NestedSets},
	"python": {
		lacksInBinary: structures | message.Class | message.Tokens | message.Bytecode | message.WideYears | message.NestedSets,
		lacksInJSON:   message.WideYears | message.NestedSets,
	},
	"javascript": {
		// It has a reader for Binary, which fails unless the value ends the message.
		lacksInBinary: structures | message.Metrics | message.Decimal | message.Char | message.Duration |
			message.Class | message.Tokens | message.Bytecode | message.Binary | message.SignedByte | message.HugeYears,
		lacksInJSON: message.HugeYears,
	},
	"dotnet": {lacksInBinary: dotnetGaps, lacksInJSON: dotnetGaps | message.Class | message.Tokens | message.Geoshape},
}

const dotnetGaps = structures | message.Metrics | message.Bytecode | message.WideYears | message.NullKeys

var driverPattern = regexp.MustCompile(`(?i)\bgremlin-(javascript|java|go|python|dotnet)\.(?:v?(\d+)\.(\d+))?`)

// identify tells a driver by its User-Agent, the only sign that it gives of
// itself before it is sent a result.
func identify(userAgent string) driver {
	language, minor := languageOf(userAgent)
	d := newestDrivers[language]
	if strings.HasPrefix(userAgent, "Mozilla/") || userAgent == "node" {
		// JavaScript's driver cannot name itself through a built-in WebSocket. JSON from there may be any tool's.
		d.lacksInBinary = newestDrivers["javascript"].lacksInBinary
	}
	d.lacksInBinary |= message.Geoshape
	if minor < 8 {
		d.lacksInBinary |= message.Tokens
		if language != "java" {
			d.lacksInBinary |= message.OffsetDateTime
			d.lacksInJSON |= message.OffsetDateTime
		}
	}
	if minor < 7 && language != "java" && language != "dotnet" {
		d.lacksInBinary |= message.ElementProperties
	}
	return d
}

// languageOf returns a driver's language, and the x of its version 3.x.
func languageOf(userAgent string) (language string, minor int) {
	const newest = 8
	if strings.Contains(userAgent, "remlin-") {
		if parts := driverPattern.FindStringSubmatch(userAgent); parts != nil {
			minor, err := strconv.Atoi(parts[3])
			if err != nil || parts[2] != "3" {
				minor = newest
			}
			return strings.ToLower(parts[1]), minor
		}
	}
	// Drivers that do not name themselves leave the name of their library.
	switch {
	case strings.HasPrefix(userAgent, "Node.js/"):
		return "javascript", 7 // 3.7.4 or later; all of them read a Date as they do the newer type
	case strings.HasPrefix(userAgent, "Go-http-client/"):
		return "go", newest
	case strings.Contains(userAgent, "aiohttp/"):
		return "python", newest
	}
	return "", newest
}

// knowingJanusGraph is the driver with JanusGraph's additions.
func (d driver) knowingJanusGraph() driver {
	return driver{d.lacksInBinary &^ message.Geoshape, d.lacksInJSON &^ message.Geoshape}
}
