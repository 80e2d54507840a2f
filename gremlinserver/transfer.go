package gremlinserver

import (
	"cmp"
	"encoding/json"
	"io"
	"strings"

	"github.com/trellis/trellis"
	"github.com/trellis/trellis/internal/fault"
)

// The routes in this file move whole graphs. The limits on queries do not bind them.

// errorTrailer carries an error that comes after the answer has begun.
const errorTrailer = "Trellis-Error"

func (s *Server) serveBackup(x *exchange) error {
	graph, err := s.graphFor(x, "a backup", trellis.RoleAdmin)
	if err != nil {
		return err
	}
	return s.stream(x, "backup", "application/octet-stream", graph.Backup)
}

// graphFor returns the graph that a request names, if its user has the role.
func (s *Server) graphFor(x *exchange, purpose string, needs trellis.Role) (*trellis.Graph, error) {
	if err := x.user.role.Require(needs, purpose); err != nil {
		return nil, err
	}
	graph, err := s.db.Graph(x.graphName())
	if err != nil {
		return nil, badRequest{err}
	}
	return graph, nil
}

func (x *exchange) graphName() string {
	return cmp.Or(x.request.URL.Query().Get("graph"), trellis.DefaultGraph)
}

// stream sends what write produces as it comes. An answer that fails after it
// has begun must not pass for a whole one: a client that reads trailers is told
// in one, and any other loses its connection.
func (s *Server) stream(x *exchange, what, contentType string, write func(io.Writer) error) error {
	x.Header().Set("Content-Type", contentType)
	x.Header().Set("Trailer", errorTrailer)
	out := &patientWriter{x: x, patience: s.limits.Stall}
	err := write(out)
	if err == nil {
		s.log.Info(what, "graph", x.graphName(), "user", x.user.name, "client", x.request.RemoteAddr)
		return nil
	}
	s.log.Warn(what+" failed", "graph", x.graphName(), "user", x.user.name, "client", x.request.RemoteAddr, "error", err)
	if !out.begun {
		return err
	}
	if strings.Contains(x.request.Header.Get("TE"), "trailers") {
		x.Header().Set(errorTrailer, trailerOf(err))
	} else if conn, _, err := x.control().Hijack(); err == nil {
		conn.Close()
	}
	return nil
}

// trailerOf is an error in JSON, short enough for the trailers that clients read.
func trailerOf(err error) string {
	const longest = 500
	coded := fault.From(err)
	text, _ := json.Marshal(errorBody{Code: coded.Code, Message: coded.Message[:min(len(coded.Message), longest)]})
	return string(text)
}
