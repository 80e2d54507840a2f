package gremlinserver

import (
	"cmp"
	"maps"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/trellis/trellis/internal/engine"
	"github.com/trellis/trellis/internal/fault"
)

// serveStatus is the health check, in Neptune's shape. Without a password it
// says only that the server is up.
func (s *Server) serveStatus(x *exchange) error {
	status := map[string]any{"status": "healthy"}
	if user, err := s.loginHTTP(x.request); err == nil {
		running, waiting := s.queries.counts()
		maps.Copy(status, map[string]any{
			"startTime": s.started.UTC().Format(time.RFC3339), "dbEngineVersion": s.config.Version, "role": "writer",
			"gremlin": map[string]string{"version": "tinkerpop-3.8.1"}, "graphs": s.db.Names(),
			"connections": s.connections.Load(), "sessions": s.sessions.count(), "running": running, "waiting": waiting,
			"user": map[string]string{"name": user.name, "role": user.role.String()},
		})
	}
	x.json(http.StatusOK, status)
	return nil
}

func (s *Server) serveMetrics(x *exchange) error {
	s.metrics.handler.ServeHTTP(x, x.request)
	return nil
}

// queryStatusPrefix comes before a query's id in the paths of Neptune's SDK.
const queryStatusPrefix = "/gremlin/status/"

type queryStatus struct {
	QueryID string `json:"queryId"`
	Stats   struct {
		Waited    int64 `json:"waited"`
		Elapsed   int64 `json:"elapsed"`
		Cancelled bool  `json:"cancelled"`
	} `json:"queryEvalStats"`
	QueryString string `json:"queryString"`
	User        string `json:"user,omitempty"`
}

// serveQueryStatus lists and cancels queries, as Neptune does. Only an admin sees
// those of other users.
func (s *Server) serveQueryStatus(x *exchange) error {
	r := x.request
	r.Body = http.MaxBytesReader(x.ResponseWriter, r.Body, 64<<10)
	_ = x.control().SetReadDeadline(time.Now().Add(s.limits.StallTimeout))
	if err := r.ParseForm(); err != nil {
		return fault.New(codeRequest, "the parameters cannot be read: %w", err)
	}
	id := r.Form.Get("queryId")
	if inPath, ok := strings.CutPrefix(r.URL.Path, queryStatusPrefix); ok {
		id = cmp.Or(inPath, id)
	}
	visible := slices.DeleteFunc(s.queries.list(), func(q *query) bool {
		return x.user.role != engine.RoleAdmin && q.user.name != x.user.name || id != "" && q.publicID() != id
	})
	cancels := r.Form.Has("cancelQuery") || r.Method == http.MethodDelete
	switch {
	case cancels && id == "":
		return fault.New(codeRequest, "cancelQuery needs a queryId")
	case id != "" && len(visible) == 0:
		return badRequest{fault.New(fault.NotFound, "no query with the id %.100q is running", id)}
	case cancels:
		for _, q := range visible {
			q.cancel(fault.New(fault.Canceled, "the query was canceled through /gremlin/status"))
		}
		x.json(http.StatusOK, map[string]string{"status": "200 OK"})
	case id != "":
		x.json(http.StatusOK, visible[0].status())
	default:
		x.json(http.StatusOK, statusOfAll(visible, r.Form.Has("includeWaiting") && r.Form.Get("includeWaiting") != "false"))
	}
	return nil
}

func statusOfAll(queries []*query, includeWaiting bool) map[string]any {
	listed, running := []queryStatus{}, 0
	for _, q := range queries {
		started := q.waited.Load() > 0
		if started {
			running++
		}
		if started || includeWaiting {
			listed = append(listed, q.status())
		}
	}
	return map[string]any{"acceptedQueryCount": len(queries), "runningQueryCount": running, "queries": listed}
}

func (q *query) status() queryStatus {
	status := queryStatus{QueryID: q.publicID(), QueryString: q.text(), User: q.user.name}
	waited, age := time.Duration(q.waited.Load()), time.Since(q.arrived)
	waited = cmp.Or(waited, age)
	status.Stats.Waited, status.Stats.Elapsed = waited.Milliseconds(), (age - waited).Milliseconds()
	status.Stats.Cancelled = q.ctx.Err() != nil
	return status
}
