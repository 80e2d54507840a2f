package gremlinserver

import (
	"context"
	"sync"
	"time"

	"github.com/trellis/trellis"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/serving"
	"github.com/trellis/trellis/traversal"
)

// sessions holds a server's sessions by the ids that clients gave them. There is
// no message that begins one: the first request with a new id does.
type sessions struct {
	server *Server

	mu   sync.Mutex
	open map[string]*session
	// lost remembers the sessions that ended in the middle of a transaction. Their
	// clients must hear of it, or they would go on and commit the second half.
	lost recentIDs
}

// session's fields other than state and scripts are guarded by the mutex of sessions.
type session struct {
	id    string
	user  string
	owner *socket
	state *serving.Session
	// scripts is used only by clients that expect Neptune's habits.
	scripts scriptTransaction

	// last is closed when the latest request to join has left.
	last         chan struct{}
	pending      int
	lastUsed     time.Time
	idle         *time.Timer
	hasVariables bool
	// inTransaction errs towards true: it does not see a script's own commit.
	inTransaction bool
	retired       bool
}

// turn is a request's place in its session's line.
type turn struct {
	table           *sessions
	session         *session
	after, done     chan struct{}
	endsTransaction bool
}

func newSessions(server *Server) *sessions {
	return &sessions{server: server, open: map[string]*session{}}
}

func (t *sessions) count() int {
	t.mu.Lock()
	defer t.mu.Unlock()
	return len(t.open)
}

// join puts a query in its session's line. It returns no turn for the closing of
// a session that is not there.
func (t *sessions) join(q *query, owner *socket) (*turn, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	s, err := t.find(q, owner)
	if s == nil {
		return nil, err
	}
	next := &turn{table: t, session: s, after: s.last, done: make(chan struct{}), endsTransaction: ending(q.request.Bytecode) != ""}
	s.last = next.done
	s.pending++
	s.hasVariables = s.hasVariables || q.request.Bytecode == nil
	s.inTransaction = !next.endsTransaction && !q.request.Commit
	if q.closesSession {
		t.retire(s)
	}
	return next, nil
}

func (t *sessions) find(q *query, owner *socket) (*session, error) {
	if s := t.open[q.sessionID]; s != nil {
		if s.user != q.user.name {
			return nil, fault.New(fault.Denied, "the session %s belongs to another user", s.id)
		}
		return s, nil
	}
	if err := t.checkLost(q); err != nil || q.closesSession {
		return nil, err
	}
	limits := t.server.limits
	if len(t.open) >= limits.Sessions {
		return nil, fault.New(codeLimitSessions, "the server has its %d sessions already; close some or raise the limit", limits.Sessions)
	}
	s := &session{id: q.sessionID, user: q.user.name, owner: owner, state: trellis.Executor(t.server.db, serving.Pass{}).NewSession()}
	s.idle = time.AfterFunc(limits.SessionTimeout, func() { t.expire(s) })
	t.open[s.id] = s
	return s, nil
}

// checkLost refuses all of a lost transaction up to its end. A session of scripts
// has no end that shows, and is refused once.
func (t *sessions) checkLost(q *query) error {
	key := lostKey(q.user.name, q.sessionID)
	if !t.lost.has(key) {
		return nil
	}
	end := ending(q.request.Bytecode)
	if end != "" || q.request.Bytecode == nil {
		t.lost.remove(key)
	}
	if end == "rollback" || q.closesSession && !q.neptune {
		return nil
	}
	return fault.New(fault.Closed,
		"the session %s ended when its connection closed or it lay unused for %v, and whatever it had not committed was rolled back",
		q.sessionID, t.server.limits.SessionTimeout)
}

func lostKey(user, id string) string { return user + ":" + id }

// ending returns "commit" or "rollback" if that is what the bytecode asks for.
func ending(code *traversal.Bytecode) string {
	if code != nil {
		for _, source := range code.Source {
			if source.Name == "tx" && len(source.Args) == 1 {
				name, _ := source.Args[0].(string)
				return name
			}
		}
	}
	return ""
}

func (n *turn) wait(ctx context.Context) error {
	if n.after == nil {
		return nil
	}
	select {
	case <-n.after:
		n.after = nil
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

// leave lets the next request run, though never before the one ahead has ended.
func (n *turn) leave() {
	t, s := n.table, n.session
	if after := n.after; after == nil {
		close(n.done)
	} else {
		go func() {
			<-after
			close(n.done)
		}()
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	s.lastUsed = time.Now()
	switch s.pending--; {
	case s.pending > 0:
	case s.retired, n.endsTransaction && !s.hasVariables && !s.inTransaction:
		t.retire(s) // it holds nothing more, and .NET never closes it
	default:
		s.idle.Reset(t.server.limits.SessionTimeout)
	}
}

// retire frees a session's id at once, and rolls it back when its line is empty.
func (t *sessions) retire(s *session) {
	if !s.retired {
		s.retired = true
		s.idle.Stop()
		delete(t.open, s.id)
	}
	if s.pending == 0 {
		s.state.Close()
	}
}

// abandon ends a session that its client has not ended.
func (t *sessions) abandon(s *session, reason string) {
	if s.pending > 0 || s.inTransaction {
		t.lost.add(lostKey(s.user, s.id))
		t.server.log.Info("session rolled back", "session", s.id, "user", s.user, "reason", reason)
	}
	t.retire(s)
}

func (t *sessions) expire(s *session) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if !s.retired && s.pending == 0 && time.Since(s.lastUsed) >= t.server.limits.SessionTimeout {
		t.abandon(s, "unused")
	}
}

func (t *sessions) closeOwnedBy(owner *socket) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, s := range t.open {
		if s.owner == owner {
			t.abandon(s, "connection closed")
		}
	}
}

func (t *sessions) closeAll() {
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, s := range t.open {
		t.abandon(s, "shutdown")
	}
}

// recentIDs is a set that forgets its older half when it grows large.
type recentIDs struct{ newer, older map[string]bool }

func (r *recentIDs) add(id string) {
	const half = 50_000
	if r.newer == nil || len(r.newer) >= half {
		r.newer, r.older = map[string]bool{}, r.newer
	}
	r.newer[id] = true
}

func (r *recentIDs) has(id string) bool { return r.newer[id] || r.older[id] }

func (r *recentIDs) remove(id string) {
	delete(r.newer, id)
	delete(r.older, id)
}
