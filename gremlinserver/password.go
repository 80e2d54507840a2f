package gremlinserver

import (
	"crypto/rand"
	"crypto/subtle"
	"encoding/base64"
	"fmt"
	"strings"

	"golang.org/x/crypto/argon2"
)

// passwordHash is a password's Argon2id hash, with what it takes to compute it.
type passwordHash struct {
	memoryKiB, passes uint32
	lanes             uint8
	salt, key         []byte
}

const hashParameters = "m=%d,t=%d,p=%d"

// newPasswordHash returns the hash of no password, with a fresh salt.
func newPasswordHash() passwordHash {
	h := passwordHash{memoryKiB: 19 << 10, passes: 2, lanes: 1, salt: make([]byte, 16), key: make([]byte, 32)}
	rand.Read(h.salt)
	return h
}

func hashPassword(password string) passwordHash {
	h := newPasswordHash()
	h.key = h.derive(password)
	return h
}

func (h passwordHash) derive(password string) []byte {
	return argon2.IDKey([]byte(password), h.salt, h.passes, h.memoryKiB, h.lanes, uint32(len(h.key)))
}

func (h passwordHash) matches(password string) bool {
	return subtle.ConstantTimeCompare(h.derive(password), h.key) == 1
}

// String writes the hash in the PHC string format.
func (h passwordHash) String() string {
	return fmt.Sprintf("$argon2id$v=19$"+hashParameters+"$%s$%s", h.memoryKiB, h.passes, h.lanes,
		base64.RawStdEncoding.EncodeToString(h.salt), base64.RawStdEncoding.EncodeToString(h.key))
}

func parsePasswordHash(text string) (h passwordHash, ok bool) {
	rest, ok := strings.CutPrefix(text, "$argon2id$v=19$")
	parts := strings.Split(rest, "$")
	if !ok || len(parts) != 3 {
		return h, false
	}
	var parametersErr, saltErr, keyErr error
	_, parametersErr = fmt.Sscanf(parts[0], hashParameters, &h.memoryKiB, &h.passes, &h.lanes)
	h.salt, saltErr = base64.RawStdEncoding.DecodeString(parts[1])
	h.key, keyErr = base64.RawStdEncoding.DecodeString(parts[2])
	return h, parametersErr == nil && saltErr == nil && keyErr == nil &&
		h.memoryKiB <= 1<<20 && h.passes > 0 && h.lanes > 0 && len(h.salt) >= 8 && len(h.key) >= 16
}
