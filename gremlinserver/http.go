package gremlinserver

import (
	"encoding/json"
	"errors"
	"net/http"
	"strings"

	"github.com/google/uuid"
	"github.com/gorilla/websocket"

	"github.com/trellis/trellis/internal/engine"
	"github.com/trellis/trellis/internal/fault"
)

// exchange is an HTTP request of a known user, with its answer.
type exchange struct {
	http.ResponseWriter
	request *http.Request
	user    identity
	// id is the request's id, once it is known.
	id uuid.NullUUID
	// counted says that the outcome is in the metrics already.
	counted bool
	neptune bool
}

// route is what a path does. Every path without a route runs Gremlin.
type route struct {
	methods string
	serve   func(*Server, *exchange) error
	public  bool // needs no password
}

var routes = map[string]route{
	"/status":                           {methods: "GET HEAD", serve: (*Server).serveStatus, public: true},
	"/metrics":                          {methods: "GET", serve: (*Server).serveMetrics},
	"/gremlin/status":                   {methods: "GET POST DELETE", serve: (*Server).serveQueryStatus},
	"/pg/statistics/summary":            {methods: "GET", serve: (*Server).serveSummary},
	"/propertygraph/statistics/summary": {methods: "GET", serve: (*Server).serveSummary},
	"/trellis/backup":                   {methods: "GET", serve: (*Server).serveBackup},
	"/trellis/export":                   {methods: "GET", serve: (*Server).serveExport},
	"/trellis/load":                     {methods: "POST", serve: (*Server).serveLoad},
	"/trellis/schema":                   {methods: "GET", serve: (*Server).serveSchema},
	"/trellis/schema/plan":              {methods: "POST", serve: (*Server).servePlan},
	"/trellis/schema/apply":             {methods: "POST", serve: (*Server).serveApply},
	"/trellis/schema/validate":          {methods: "GET", serve: (*Server).serveValidate},
	"/trellis/create":                   {methods: "POST", serve: (*Server).serveCreate},
}

var gremlinRoute = route{methods: "GET POST", serve: (*Server).serveGremlin}

func (s *Server) serveHTTP(w http.ResponseWriter, r *http.Request) {
	x := &exchange{ResponseWriter: w, request: r, neptune: s.actsAsNeptune(r)}
	w.Header()["X-Content-Type-Options"] = noSniffing
	if err := s.dispatch(x); err != nil {
		if !x.counted {
			s.refused(err, r.RemoteAddr)
		}
		x.fail(err)
	}
}

var noSniffing = []string{"nosniff"}

func (s *Server) dispatch(x *exchange) (err error) {
	if !s.busy.enter() {
		return errShuttingDown
	}
	defer s.busy.leave()
	defer s.recoverInto(&err)
	r := x.request
	if r.Context().Value(surplusKey{}) != nil {
		x.Header().Set("Connection", "close")
		return fault.New(codeLimitConnections, "the server has its %d connections already; close some or raise the limit", s.limits.Connections)
	}
	// A browser always names the origin of a WebSocket, so one without is a driver's.
	upgrade := websocket.IsWebSocketUpgrade(r)
	if !upgrade || r.Header.Get("Origin") != "" {
		if err := s.origins.checkHost(r); err != nil {
			return err
		}
	}
	if !upgrade && s.wantsPage(r) {
		s.config.Page.ServeHTTP(x.ResponseWriter, r)
		return nil
	}
	if err := s.origins.check(r); err != nil {
		return err
	}
	if upgrade {
		return s.serveSocket(x.ResponseWriter, r)
	}
	if allowCORS(x, r); r.Method == http.MethodOptions {
		x.WriteHeader(http.StatusNoContent)
		return nil
	}
	return s.serveRoute(x)
}

func (s *Server) wantsPage(r *http.Request) bool {
	return s.config.Page != nil && (r.Method == http.MethodGet || r.Method == http.MethodHead) &&
		(r.URL.Path == "/" || strings.HasPrefix(r.URL.Path, "/ui/")) && !r.URL.Query().Has("gremlin") && !r.URL.Query().Has("query")
}

func (s *Server) serveRoute(x *exchange) (err error) {
	r := x.request
	path := r.URL.Path
	if strings.HasPrefix(path, queryStatusPrefix) {
		path = "/gremlin/status"
	}
	route, ok := routes[strings.TrimSuffix(path, "/")]
	if !ok {
		if err := refuseNeptuneOnly(path); err != nil {
			return err
		}
		route = gremlinRoute
	}
	if !strings.Contains(" "+route.methods+" ", " "+r.Method+" ") {
		allowed := strings.ReplaceAll(route.methods, " ", ", ")
		x.Header().Set("Allow", allowed)
		return fault.New(codeNoRoute, "%.100s takes %s, not %.20s", r.URL.Path, allowed, r.Method)
	}
	if !route.public {
		if x.user, err = s.loginHTTP(r); err != nil {
			s.salvageID(x)
			return err
		}
		if s.origins.mayBeForged(r) {
			x.user.role = engine.RoleRead
		}
	}
	return route.serve(s, x)
}

// errorBody is an HTTP error. It has the fields of Gremlin Server's and of Neptune's.
type errorBody struct {
	Message         string     `json:"message"`
	Code            fault.Code `json:"code"`
	Line            int        `json:"line,omitempty"`
	Column          int        `json:"column,omitempty"`
	Committed       bool       `json:"committed,omitempty"`
	RequestID       string     `json:"requestId,omitempty"`
	DetailedMessage string     `json:"detailedMessage"`
	// TrellisCode is set where Code is Neptune's.
	TrellisCode fault.Code `json:"trellisCode,omitempty"`
}

func (f failure) body(id uuid.NullUUID) errorBody {
	body := errorBody{Message: f.Message, Code: f.Code, Line: f.Line, Column: f.Column, Committed: f.committed(), DetailedMessage: f.Message}
	if id.Valid {
		body.RequestID = id.UUID.String()
	}
	return body
}

func (x *exchange) fail(err error) {
	// A page that asks for the password itself does not want the browser's dialog.
	if errors.Is(err, errNoPassword) && x.request.Header.Get("X-Requested-With") == "" {
		x.Header().Set("WWW-Authenticate", `Basic realm="Trellis", charset="UTF-8"`)
	}
	failure := failureOf(err)
	if x.neptune {
		x.json(failure.asInNeptune(x.id))
	} else {
		x.json(failure.http, failure.body(x.id))
	}
}

// json answers with plain JSON. A failure means that the client has left.
func (x *exchange) json(status int, body any) {
	x.Header().Set("Content-Type", "application/json")
	x.WriteHeader(status)
	encoder := json.NewEncoder(x)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(body)
}

func (x *exchange) control() *http.ResponseController {
	return http.NewResponseController(x.ResponseWriter)
}
