package gremlinserver

import (
	"cmp"
	"crypto/rand"
	"encoding/json"
	"errors"
	"io"
	"mime"
	"mime/multipart"
	"net/http"
	"path/filepath"
	"strings"
	"time"

	"context"

	"github.com/trellis/trellis"
	"github.com/trellis/trellis/graphio"
	"github.com/trellis/trellis/internal/engine"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/serving"
	"github.com/trellis/trellis/internal/staging"
)

// The routes in this file move whole graphs. The limits on queries do not bind them.

// errorTrailer carries an error that comes after the answer has begun.
const errorTrailer = "Trellis-Error"

func (s *Server) serveBackup(x *exchange) error {
	graph, err := s.graphFor(x, "a backup", engine.RoleAdmin)
	if err != nil {
		return err
	}
	return s.stream(x, "backup", "application/octet-stream", graph.Backup)
}

func (s *Server) serveCreate(x *exchange) error {
	if err := s.createGraph(x); err != nil {
		return err
	}
	x.json(http.StatusOK, map[string]string{"graph": x.graphName()})
	return nil
}

// createGraph creates the graph that a request names, if it is not there.
func (s *Server) createGraph(x *exchange) error {
	if _, err := s.db.Graph(x.graphName()); !fault.Is(err, fault.NotFound) {
		return err
	}
	if err := x.user.role.Require(engine.RoleAdmin, "creating the graph "+x.graphName()); err != nil {
		return err
	}
	_, err := s.db.CreateGraph(x.graphName())
	return err
}

// serveLoad takes files as the parts of a form, and answers with the report.
func (s *Server) serveLoad(x *exchange) error {
	var options trellis.LoadOptions
	if err := x.options(&options); err != nil {
		return err
	}
	if !options.DryRun {
		if err := s.createGraph(x); err != nil {
			return err
		}
	}
	graph, err := s.graphFor(x, "a load", engine.RoleWrite)
	if fault.Is(err, fault.NotFound) && options.DryRun && x.user.role >= engine.RoleAdmin {
		if graph, err = trellis.StandIn(s.db, x.graphName(), serving.Pass{}); err == nil {
			defer graph.Close()
		}
	}
	if err != nil {
		return err
	}
	var spool staging.Spool
	defer spool.Close()
	files, err := s.receiveFiles(x, &spool)
	if err != nil {
		return err
	}
	report, err := graph.Load(x.onBehalf(), files, options)
	if s.logTransfer(x, "load", err); err == nil {
		x.json(http.StatusOK, report)
	}
	return err
}

func (s *Server) receiveFiles(x *exchange, spool *staging.Spool) (files []graphio.File, err error) {
	mediaType, parameters, _ := mime.ParseMediaType(x.request.Header.Get("Content-Type"))
	if !strings.HasPrefix(mediaType, "multipart/") {
		return nil, fault.New(codeRequest, "a load takes its files as multipart/form-data, as curl -F file=@NAME sends them")
	}
	body := patientReader{x.request.Body, x.control(), s.limits.StallTimeout}
	for parts := multipart.NewReader(body, parameters["boundary"]); ; {
		part, err := parts.NextPart()
		if err == io.EOF { //nolint:errorlint // an upload that is cut short wraps it
			break
		} else if err != nil {
			return nil, fault.New(fault.Input, "the upload broke off: %w", err)
		}
		// Part.FileName would drop the folders, which errors should show.
		_, disposition, _ := mime.ParseMediaType(part.Header.Get("Content-Disposition"))
		file, err := spool.Add(cmp.Or(disposition["filename"], disposition["name"]), part)
		if err != nil {
			return nil, err
		}
		files = append(files, file)
	}
	// Only after the body's end does the server notice a client that leaves.
	_, _ = io.Copy(io.Discard, body)
	_ = x.control().SetReadDeadline(time.Time{})
	return files, nil
}

// serveExport answers with a part for each file, and then one with the report.
func (s *Server) serveExport(x *exchange) error {
	graph, err := s.graphFor(x, "an export", engine.RoleRead)
	if err != nil {
		return err
	}
	var options graphio.ExportOptions
	if err := x.options(&options); err != nil {
		return err
	}
	name, boundary := cmp.Or(x.request.URL.Query().Get("name"), "graph.json"), rand.Text()
	return s.stream(x, "export", "multipart/form-data; boundary="+boundary, func(w io.Writer) error {
		parts := multipart.NewWriter(w)
		_ = parts.SetBoundary(boundary) // it is a valid one
		create := func(name string) (io.Writer, error) { return parts.CreateFormFile("file", filepath.Base(name)) }
		report, err := graph.Export(x.request.Context(), name, create, options)
		if err != nil {
			return err
		}
		text, _ := json.Marshal(report)
		return errors.Join(parts.WriteField("report", string(text)), parts.Close())
	})
}

// options reads the parameter of that name, which is JSON. An option that the
// server does not know is refused, since the client counts on it.
func (x *exchange) options(into any) error {
	decoder := json.NewDecoder(strings.NewReader(cmp.Or(x.request.URL.Query().Get("options"), "{}")))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(into); err != nil {
		return fault.New(codeRequest, "the options cannot be read: %w", err)
	}
	return nil
}

func (s *Server) logTransfer(x *exchange, what string, err error) {
	log := s.log.With("graph", x.graphName(), "user", x.user.name, "client", x.request.RemoteAddr)
	if err != nil {
		log.Warn(what+" failed", "error", err)
	} else {
		log.Info(what)
	}
}

// graphFor returns the graph that a request names, if its user has the role.
func (s *Server) graphFor(x *exchange, purpose string, needs engine.Role) (*trellis.Graph, error) {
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
	out := &patientWriter{x: x, patience: s.limits.StallTimeout}
	err := write(out)
	if s.logTransfer(x, what, err); err == nil || !out.begun {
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

// onBehalf returns the context for a change that is recorded under the user's name.
func (x *exchange) onBehalf() context.Context {
	return serving.WithRequester(x.request.Context(), serving.Requester{User: x.user.name})
}
