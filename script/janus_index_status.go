package script

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/schematx"
	"github.com/trellis/trellis/schemagraph"
)

// An index is complete when it commits, and stays so until it is dropped. So to
// disable one only records the status, and suspends its uniqueness.
const (
	statusKey    = "janusgraph:status"
	suspendedKey = "janusgraph:uniqueWhenEnabled"
)

func (x janusIndex) status() janusToken {
	if name, ok := x.constraint(statusKey).(string); ok {
		return janusToken{"SchemaStatus", name}
	}
	return janusToken{"SchemaStatus", "ENABLED"}
}

func (x janusIndex) update(action string) error {
	var status any
	switch action {
	case "REGISTER_INDEX":
		return nil
	case "DISABLE_INDEX":
		status = "DISABLED"
	case "DISCARD_INDEX", "MARK_DISCARDED":
		status = "DISCARDED"
	}
	dropping := action == "DROP_INDEX" || action == "REMOVE_INDEX"
	if x.adjacent != "" && dropping {
		return x.forget()
	} else if x.adjacent != "" {
		return x.record(statusKey, cmp.Or(status, any("ENABLED")))
	}
	constraints := []any{statusKey, status}
	if x.isUnique() && status == nil {
		constraints = append(constraints, "unique", true, suspendedKey, nil)
	} else if x.isUnique() {
		constraints = append(constraints, "unique", nil, suspendedKey, true)
	}
	for _, part := range x.parts() {
		change := func() error { return constrain(part, constraints...) }
		if dropping {
			change = part.Drop
		}
		if err := change(); err != nil {
			return err
		}
	}
	return nil
}

// indexJob is the future of updateIndex(), and its result: there is nothing to wait for.
type indexJob struct{}

// indexWatcher is what awaitGraphIndexStatus() and awaitRelationIndexStatus() return.
type indexWatcher struct {
	graph       *graph
	scope, name string
	targets     []string
	stamp       stamp
}

// indexReport is a watcher's answer.
type indexReport struct {
	indexWatcher
	actual janusToken
	keys   []string
}

var indexJobMethods, indexWatcherMethods, indexReportMethods = table{}, table{}, table{}

func (indexJob) TypeName() string { return "ScanJobFuture" }
func (indexJob) String() string   { return "ScanJobFuture[done]" }
func (indexJob) methods() []table { return []table{indexJobMethods} }

func (*indexWatcher) TypeName() string  { return "IndexStatusWatcher" }
func (w *indexWatcher) String() string  { return "IndexStatusWatcher[" + w.name + "]" }
func (*indexWatcher) methods() []table  { return []table{indexWatcherMethods} }
func (w *indexWatcher) count(c *census) { c.add(w.scope, w.name) }

func (r *indexReport) TypeName() string {
	if r.scope != "" {
		return "RelationIndexStatusReport"
	}
	return "GraphIndexStatusReport"
}

func (*indexReport) methods() []table { return []table{indexReportMethods} }

func (r *indexReport) String() string {
	targets := strings.Join(r.targets, ", ")
	if r.scope != "" {
		return fmt.Sprintf("%s[succeeded=%t, indexName='%s', relationTypeName='%s', actualStatus=%s, targetStatus=[%s], elapsed=PT0S]",
			r.TypeName(), r.succeeded(), r.name, r.scope, r.actual, targets)
	}
	return fmt.Sprintf("%s[success=%t, indexName='%s', targetStatus=[%s], notConverged=%s, converged=%s, elapsed=PT0S]",
		r.TypeName(), r.succeeded(), r.name, targets, value.String(r.keysThat(false)), value.String(r.keysThat(true)))
}

// succeeded counts an enabled index as having been installed and registered.
func (r *indexReport) succeeded() bool {
	return slices.ContainsFunc(r.targets, func(target string) bool {
		return target == r.actual.name || r.actual.name == "ENABLED" && (target == "REGISTERED" || target == "INSTALLED")
	})
}

func (r *indexReport) keysThat(converged bool) *value.Map {
	statuses := value.NewMap()
	for _, key := range r.keys {
		if r.succeeded() == converged {
			statuses.Set(key, r.actual)
		}
	}
	return statuses
}

func init() {
	defineIndexJobs()
	defineIndexWatchers()

	t := indexReportMethods
	field(t, "getSucceeded", (*indexReport).succeeded)
	field(t, "getIndexName", func(r *indexReport) string { return r.name })
	field(t, "getRelationTypeName", func(r *indexReport) string { return r.scope })
	field(t, "getActualStatus", func(r *indexReport) janusToken { return r.actual })
	field(t, "getElapsed", func(*indexReport) value.Duration { return value.Duration{} })
	getter(t, "getConvergedKeys getNotConvergedKeys", func(c call, r *indexReport) (any, error) {
		return c.thaw(r.keysThat(c.name == "getConvergedKeys")), nil
	})
}

func defineIndexJobs() {
	on(managementMethods, "updateIndex", "aai?", changing(func(c call, s schemagraph.Schema) (any, error) {
		action, err := c.oneOf(1, indexActions)
		if err != nil {
			return nil, err
		}
		x, err := c.indexIn(s, c.arg(0))
		if err != nil {
			return nil, err
		}
		return indexJob{}, x.update(action)
	}))
	on(managementMethods, "getIndexJobStatus", "a", reading(func(c call, s schemagraph.Schema) (any, error) {
		_, err := c.indexIn(s, c.arg(0))
		return indexJob{}, err
	}))
	on(indexJobMethods, "get", "i?a?", func(_ call, job indexJob) (any, error) { return job, nil })
	field(indexJobMethods, "isDone", func(indexJob) bool { return true })
	field(indexJobMethods, "isCancelled", func(indexJob) bool { return false })
	refuse(indexJobMethods, "getCustom getIntermediateResult", "no job scans the graph, since an index is complete when it commits")
}

func defineIndexWatchers() {
	watch := func(c call) (any, error) {
		g, ok := c.arg(0).(*graph)
		if s, isSource := c.arg(0).(*source); isSource { // Titan's g
			g, ok = s.graph, true
		}
		if !ok {
			return nil, fault.New(fault.Argument, "%s() takes the graph first, but was given %s", c.name, aType(c.arg(0)))
		}
		return &indexWatcher{graph: g, name: c.str(1), scope: c.str(2), targets: []string{"REGISTERED"}, stamp: c.stamp}, nil
	}
	// They are static in Java, so they work through a closed management system too.
	for _, t := range []table{managementMethods, defineClass("org.janusgraph.graphdb.database.management.ManagementSystem")} {
		t.static("awaitGraphIndexStatus", "as", watch)
		t.static("awaitRelationIndexStatus", "ass", watch)
	}
	t := indexWatcherMethods
	on(t, "timeout pollInterval", "ia", func(_ call, w *indexWatcher) (any, error) { return w, nil })
	on(t, "status", "aa*", func(c call, w *indexWatcher) (_ any, err error) {
		c.args, _ = spreadArray(c.args)
		targets := make([]string, len(c.args))
		for i := range targets {
			if targets[i], err = c.oneOf(i, indexStatuses); err != nil {
				return nil, err
			}
		}
		saveBuilder(c.run, w, &w.stamp)
		w.targets = targets
		return w, nil
	})
	on(t, "call", "", func(c call, w *indexWatcher) (any, error) {
		m, err := c.openManagement(w.graph)
		if err != nil {
			return nil, err
		}
		return m.read(c, func(_ call, s schemagraph.Schema) (any, error) {
			x, found := findIndex(s, w.scope, w.name)
			if !found {
				return nil, fault.New(schematx.CodeUnknown, "there is no committed index %s to wait for", w.name)
			}
			return &indexReport{indexWatcher: *w, actual: x.status(), keys: x.keys()}, nil
		})
	})
}
