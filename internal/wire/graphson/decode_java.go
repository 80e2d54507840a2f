package graphson

import (
	"strings"

	"github.com/trellis/trellis/internal/wire/message"
)

// javaTypes gives the later names of the classes by which GraphSON 1 types values.
var javaTypes = map[string]string{
	"java.lang.Byte": typeByte, "java.lang.Short": typeShort, "java.lang.Integer": typeInt,
	"java.lang.Long": typeLong, "java.lang.Float": typeFloat, "java.lang.Double": typeDouble,
	"java.math.BigInteger": typeBigInteger, "java.math.BigDecimal": typeBigDecimal,
	"java.lang.Character": typeChar, "java.util.UUID": typeUUID, "java.util.Date": typeDate,
	"java.sql.Timestamp": typeTimestamp, "java.time.OffsetDateTime": typeOffsetDateTime,
	"java.time.Duration": typeDuration, "[B": typeBinary, "java.nio.HeapByteBuffer": typeBinary,
}

// javaClass reports whether the items so far are the class of the next one.
func (r *reader) javaClass(items []any) (string, bool) {
	if !r.JavaClasses || len(items) != 1 {
		return "", false
	}
	class, _ := items[0].(string)
	return class, strings.HasPrefix(class, "java.") || class == "[B"
}

// javaValue reads the rest of ["class", payload].
func (r *reader) javaValue(class string) any {
	payload := r.payload()
	if !r.accept(']') {
		r.expected("']' after a value of the class " + class)
		return nil
	}
	_, isArray := payload.([]any)
	switch name, known := javaTypes[class]; {
	case known:
		return r.typed(name, payload)
	case isArray && strings.Contains(class, "Set"):
		return r.typed(typeSet, payload)
	case isArray && strings.HasPrefix(class, "java.util."):
		return payload
	}
	r.fail(message.NoSuchValue(class))
	return nil
}
