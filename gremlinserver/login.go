package gremlinserver

import (
	"context"
	"encoding/base64"
	"errors"
	"net/http"
	"strings"
	"time"

	"github.com/trellis/trellis/graphio/message"
	"github.com/trellis/trellis/internal/fault"
)

var errNoPassword = fault.New(codeUnauthenticated, "this server needs a user name and a password")

// login checks a password. It does not log the name, which is sometimes a
// password typed in the wrong place.
func (s *Server) login(ctx context.Context, name, password, client string) (identity, error) {
	user, err := s.config.Users.authenticate(ctx, name, password)
	switch {
	case errors.Is(err, errBadPassword):
		s.log.Warn("login refused", "client", client)
	case fault.Is(err, fault.Input):
		s.log.Error("nobody can log in", "error", err)
		err = fault.New(codeUnauthenticated, "the server cannot read its users file; see its log")
	}
	return user, err
}

// loginHTTP reads HTTP Basic, in either alphabet of base64.
func (s *Server) loginHTTP(r *http.Request) (identity, error) {
	if s.config.Users == nil {
		return anonymous, nil
	}
	scheme, encoded, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	if !strings.EqualFold(scheme, "Basic") {
		return identity{}, errNoPassword
	}
	name, password, _ := strings.Cut(decodeBase64(encoded), ":")
	return s.login(r.Context(), name, password, r.RemoteAddr)
}

var toStandardBase64 = strings.NewReplacer("-", "+", "_", "/", "=", "", " ", "")

// decodeBase64 returns nothing for what is not base64.
func decodeBase64(text string) string {
	decoded, err := base64.RawStdEncoding.DecodeString(toStandardBase64.Replace(text))
	if err != nil {
		return ""
	}
	return string(decoded)
}

// hold keeps a request until its socket has logged in. Only the first is
// challenged, since Java takes a second challenge for the next step of SASL.
func (c *socket) hold(call *call) {
	const maxHeld = 1024
	if len(c.held) >= maxHeld || c.heldBytes+call.size > c.server.limits.RequestBytes {
		call.refuse(fault.New(codeLimitQueue, "too many requests wait for this connection to log in"))
		return
	}
	c.held, c.heldBytes = append(c.held, call), c.heldBytes+call.size
	if len(c.held) == 1 {
		c.loginBy = time.Now().Add(c.server.limits.Stall)
		_ = call.send(&message.Response{Status: message.Authenticate}, nil)
	}
}

// authenticate takes SASL PLAIN, and returns the held requests if they may now
// run. The answers to those are the only answer: most drivers give the
// authentication an id of its own, and drop the connection if they see it again.
func (c *socket) authenticate(call *call) []*call {
	held := c.held
	c.held, c.heldBytes, c.loginBy = nil, 0, time.Time{}
	var err error
	if !c.loggedIn {
		c.user, err = c.loginSASL(call.request.Arg("sasl"))
		c.loggedIn = err == nil
	}
	switch {
	case len(held) > 0:
		call.release()
	case err != nil:
		call.refuse(err)
	default:
		call.finish(nil)
	}
	if err == nil {
		return held
	}
	for _, waiting := range held {
		waiting.refuse(err)
	}
	return nil
}

func (c *socket) loginSASL(sasl any) (identity, error) {
	var plain string
	switch sasl := sasl.(type) {
	case string:
		plain = decodeBase64(sasl)
	case []byte:
		plain = string(sasl)
	}
	parts := strings.Split(plain, "\x00") // whom to act as, which is ignored; name; password
	if len(parts) != 3 {
		return identity{}, fault.New(codeUnauthenticated, "this server needs a user name and a password, by SASL PLAIN")
	}
	return c.server.login(c.ctx, parts[1], parts[2], c.client)
}
