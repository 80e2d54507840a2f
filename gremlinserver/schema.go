package gremlinserver

import (
	"encoding/json"
	"io"
	"net/http"
	"time"

	"github.com/trellis/trellis"
	"github.com/trellis/trellis/internal/engine"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/schemagraph"
)

// The routes in this file serve trellis schema. The limits on queries do not bind them.

// largestMigration bounds a body that is held in memory, far above any schema.
const largestMigration = 64 << 20

func (s *Server) serveSchema(x *exchange) error {
	graph, err := s.graphFor(x, "reading the schema", engine.RoleRead)
	if err != nil {
		return err
	}
	text, err := graph.StoreSchema(x.request.Context(), schemagraph.Format(x.request.URL.Query().Get("format")))
	if err != nil {
		return err
	}
	x.Header().Set("Content-Type", "text/plain; charset=utf-8")
	_, _ = io.WriteString(x, text) // a failure means that the client has left
	return nil
}

func (s *Server) servePlan(x *exchange) error {
	graph, err := s.graphFor(x, "a plan", engine.RoleRead)
	if err != nil {
		return err
	}
	migration, err := s.receiveMigration(x)
	if err != nil {
		return err
	}
	plan, err := graph.PlanSchema(x.request.Context(), migration)
	if err == nil {
		x.json(http.StatusOK, plan)
	}
	return err
}

func (s *Server) serveApply(x *exchange) error {
	graph, err := s.graphFor(x, "changing the schema", engine.RoleAdmin)
	if err != nil {
		return err
	}
	migration, err := s.receiveMigration(x)
	if err != nil {
		return err
	}
	plan, err := graph.ApplySchema(x.onBehalf(), migration)
	if s.logTransfer(x, "schema apply", err); err == nil {
		x.json(http.StatusOK, plan)
	}
	return err
}

func (s *Server) receiveMigration(x *exchange) (trellis.Migration, error) {
	var migration trellis.Migration
	body := io.LimitReader(patientReader{x.request.Body, x.control(), s.limits.StallTimeout}, largestMigration)
	decoder := json.NewDecoder(body)
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&migration); err != nil {
		return migration, fault.New(codeRequest, `the body must be at most 64 MiB of JSON such as {"file": "{…}", "drop": true}: %w`, err)
	}
	// Only after the body's end does the server notice a client that leaves.
	_, _ = io.Copy(io.Discard, body)
	_ = x.control().SetReadDeadline(time.Time{})
	return migration, nil
}

// serveValidate answers with a line of JSON for each violation.
func (s *Server) serveValidate(x *exchange) error {
	graph, err := s.graphFor(x, "a validation", engine.RoleRead)
	if err != nil {
		return err
	}
	return s.stream(x, "schema validate", "application/x-ndjson", func(w io.Writer) error {
		lines := json.NewEncoder(w)
		return graph.Validate(x.request.Context(), func(v schemagraph.Violation) error {
			return lines.Encode(map[string]string{"code": v.Code, "label": v.Label, "key": v.Key, "message": v.Message})
		})
	})
}
