package gremlinserver

import (
	"context"
	"encoding/json"
	"net/http"
	"regexp"
	"strings"
	"sync/atomic"

	"github.com/google/uuid"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/wire/message"
	"github.com/trellis/trellis/traversal"
)

// actsAsNeptune reports whether a client gets Neptune's habits. Trellis's own
// command and workbench behave alike in every dialect.
func (s *Server) actsAsNeptune(r *http.Request) bool {
	return s.config.Neptune && r.UserAgent() != "Trellis" && r.Header.Get("X-Requested-With") != "workbench"
}

// scriptTransaction is what Neptune makes of a session of scripts: one
// transaction, which closing the session commits unless a script has failed.
type scriptTransaction struct{ begun, failed atomic.Bool }

// joinedTransaction returns the transaction that the query's script is part of, or nil.
func (q *query) joinedTransaction() *scriptTransaction {
	if !q.neptune || q.turn == nil || q.closesSession || q.request.Bytecode != nil || q.request.Commit {
		return nil
	}
	return &q.turn.session.scripts
}

func (t *scriptTransaction) note(outcome error) {
	switch {
	case t == nil:
	case outcome == nil:
		t.begun.Store(true)
	default:
		t.failed.Store(true)
	}
}

func (t *scriptTransaction) check() error {
	if t == nil || !t.failed.Load() {
		return nil
	}
	return fault.New(fault.Closed, "an earlier script of this session failed, so none of its writes will be committed; close it and begin another")
}

// commitScripts is the work of closing a session.
func (q *query) commitScripts(ctx context.Context) error {
	if q.turn == nil || !q.turn.session.scripts.begun.Load() || q.turn.session.scripts.failed.Load() {
		return nil
	}
	commit := q.request
	commit.Bytecode = &traversal.Bytecode{Source: []traversal.Instruction{{Name: "tx", Args: []any{"commit"}}}}
	_, err := q.turn.session.state.Execute(ctx, &commit, func(any, int64) error { return nil })
	return err
}

// neptuneNames has the names that applications look for, to know what to retry.
var neptuneNames = map[fault.Code]string{
	fault.Conflict:      "ConcurrentModificationException",
	fault.IDInUse:       "ConstraintViolationException",
	fault.LimitTime:     "TimeLimitExceededException",
	fault.LimitMemory:   "MemoryLimitExceededException",
	fault.Canceled:      "CancelledByUserException",
	fault.Syntax:        "MalformedQueryException",
	fault.Unsupported:   "UnsupportedOperationException",
	fault.ReadOnly:      "ReadOnlyViolationException",
	fault.Denied:        "AccessDeniedException",
	codeUnauthenticated: "AccessDeniedException",
	codeLimitQueue:      "TooManyRequestsException",
	codeLimitSessions:   "TooManyRequestsException",
}

// asInNeptune returns the failure's HTTP status and body, under Neptune's name for it.
func (f failure) asInNeptune(id uuid.NullUUID) (int, errorBody) {
	name, status := neptuneNames[f.Code], f.http
	switch {
	case f.Code == fault.Conflict:
		status = http.StatusInternalServerError
	case f.Code == fault.IDInUse, strings.HasPrefix(string(f.Code), "schema."):
		name, status = neptuneNames[fault.IDInUse], http.StatusBadRequest
	case name == "" && status < http.StatusInternalServerError:
		name = "BadRequestException"
	case name == "":
		name = "InternalFailureException"
	}
	body := f.body(id)
	body.Code, body.TrellisCode = fault.Code(name), f.Code
	return status, body
}

// neptuneMessage is the message of a status, into which Neptune puts the HTTP body.
func (f failure) neptuneMessage(id uuid.NullUUID) string {
	_, body := f.asInNeptune(id)
	var text strings.Builder
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(body) // it holds only strings and numbers
	return strings.TrimSpace(text.String())
}

var formatReport = &format{mediaType: formatText.mediaType, family: familyText, bare: true}

var terminalStep = regexp.MustCompile(`(\.\s*(toList|next|iterate)\(\))?[\s;]*$`)

// askForReport ends a script with explain or profile, if the path is Neptune's
// for one of those, and returns which.
func askForReport(path string, request *message.Request) (step string) {
	step = strings.TrimPrefix(strings.TrimSuffix(path, "/"), "/gremlin/")
	if step != "explain" && step != "profile" {
		return ""
	}
	if script, ok := request.Arg("gremlin").(string); ok {
		request.Args.Set("gremlin", terminalStep.ReplaceAllString(script, "")+"\n."+step+"()")
	}
	return step
}

// refuseNeptuneOnly keeps the requests of Neptune's other services from being read as Gremlin.
func refuseNeptuneOnly(path string) error {
	service, _, _ := strings.Cut(strings.TrimPrefix(strings.ToLower(path), "/"), "/")
	remedy := ""
	switch {
	case service == "sparql", service == "opencypher":
		remedy = "it speaks Gremlin only"
	case service == "loader":
		remedy = "trellis load reads Neptune's CSV files"
	case service == "system":
		remedy = "g.V().drop() empties a graph"
	case path == "/gremlin/stream", path == "/pg/stream", path == "/propertygraph/stream":
		remedy = "trellis log reads its change logs"
	default:
		return nil
	}
	return fault.New(fault.Unsupported, "Trellis does not have Neptune's %.100s; %s", path, remedy)
}
