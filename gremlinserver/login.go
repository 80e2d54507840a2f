package gremlinserver

import (
	"context"
	"encoding/base64"
	"errors"
	"net/http"
	"strings"
	"time"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/wire/message"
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

const opAuthentication = "authentication"

// beforeLogin takes a message from a client that has not logged in.
func (c *socket) beforeLogin(call *call) {
	switch err := call.peek(); {
	case !call.request.ID.Valid:
		call.refuse(badRequest{err})
	case call.request.Op == opAuthentication:
		c.authenticate(call)
	default:
		c.hold(call)
	}
}

// hold keeps a request's bytes until the login. Only the first is challenged,
// since Java takes a second challenge for the next step of SASL.
func (c *socket) hold(call *call) {
	call.request.Args = nil
	if len(c.held) == 0 {
		c.loginBy = time.Now().Add(c.server.limits.StallTimeout)
		challenge, _ := call.encoder.AppendResponse(nil, &message.Response{ID: call.request.ID, Status: message.Authenticate}, nil)
		_ = c.write(call.frameType, challenge)
	} else if len(c.held) >= c.server.limits.Queued || c.heldMemory.Charge(smallRequest) != nil {
		call.refuse(fault.New(codeLimitQueue, "too many requests wait for a login"))
		return
	}
	c.held = append(c.held, call)
}

// authenticate takes SASL PLAIN, and runs or refuses the held requests. The
// answers to those are the only answer: most drivers give the authentication an
// id of its own, and drop the connection if they see it again.
func (c *socket) authenticate(call *call) {
	var err error
	c.user, err = c.loginSASL(call.request.Arg("sasl"))
	held := c.held
	c.loggedIn, c.held, c.loginBy = err == nil, nil, time.Time{}
	c.heldMemory.Reset()
	switch {
	case len(held) > 0:
		call.release()
	case err != nil:
		call.refuse(err)
	default:
		call.finish(nil)
	}
	for _, waiting := range held {
		if err != nil {
			waiting.refuse(err)
		} else if waiting.decode() && waiting.admit() {
			c.workers.Go(func() {
				defer c.survive()
				waiting.run()
			})
		}
	}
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
