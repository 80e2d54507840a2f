package steps

import (
	"math"

	"github.com/trellis/trellis/datagraph"
	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/changelog"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/internal/values/valueop"
)

func init() {
	const name = "The change log"
	for _, s := range []*Service{
		{Name: "log.list", Call: callLogList, Params: params{"name": "Only this log, even if it has never been written"}},
		{Name: "log.read", Call: callLogRead, Params: params{
			"name": name, "after": "The last entry that is not wanted; without it, from the oldest", "limit": "How many entries to yield at most",
		}},
		{Name: plans.LogTrimService, Call: callLogTrim, Writes: true, Params: params{
			"name": name, "upTo": "The last entry to remove", "before": "Or else the time before which to remove all",
		}},
	} {
		// TinkerPop's scenarios fix what the data source lists.
		s.Starts, s.Follows, s.manages = true, true, true
		defineService(s)
	}
}

func (c *ServiceCall) logName(service string) (string, error) {
	if c.param("name") == nil {
		return "", fault.New(fault.Argument, "%s needs the parameter name", service)
	}
	return changelog.Name(c.param("name"))
}

// wholeParam returns a parameter that is a whole number, 0 or more.
func (c *ServiceCall) wholeParam(service, name string, otherwise int64) (int64, error) {
	v := c.param(name)
	if v == nil {
		return otherwise, nil
	}
	n, ok := valueop.ToInt64(v)
	if !ok || n < 0 || !value.Equal(n, v) {
		return 0, fault.New(fault.Argument, "the parameter %s of %s must be a whole number, 0 or more, but is %.100s", name, service, value.String(v))
	}
	return n, nil
}

func callLogList(call *ServiceCall) error {
	if call.param("name") != nil {
		name, err := call.logName("log.list")
		if err != nil {
			return err
		}
		state, err := call.env.Tx.Log(name)
		if err != nil {
			return err
		}
		return call.Yield(state.Map())
	}
	states, err := call.env.Tx.Logs()
	for i := 0; i < len(states) && err == nil; i++ {
		err = call.Yield(states[i].Map())
	}
	return err
}

func callLogRead(call *ServiceCall) error {
	const service = "log.read"
	name, err := call.logName(service)
	if err != nil {
		return err
	}
	after, err := call.wholeParam(service, "after", changelog.Oldest)
	if err != nil {
		return err
	}
	limit, err := call.wholeParam(service, "limit", math.MaxInt64)
	if err != nil {
		return err
	}
	return call.env.Tx.ReadLog(name, after, limit, func(entry datagraph.LogEntry) error {
		if err := call.Context.Err(); err != nil {
			return fault.From(err)
		}
		return call.Yield(changelog.EntryMap(entry))
	})
}

func callLogTrim(call *ServiceCall) error {
	removed, err := trimLog(call)
	if err != nil {
		return err
	}
	return call.Yield(removed)
}

func trimLog(call *ServiceCall) (removed int64, _ error) {
	name, err := call.logName(plans.LogTrimService)
	if err != nil {
		return 0, err
	}
	switch before := call.param("before"); {
	case (before == nil) == (call.param("upTo") == nil):
		return 0, fault.New(fault.Argument, "%s needs either upTo, the last entry to remove, or before, a time", plans.LogTrimService)
	case before != nil:
		t, err := valueop.AsDate(before)
		if err != nil {
			return 0, fault.New(fault.Argument, "the parameter before of %s must be a date, but is %.100s", plans.LogTrimService, value.String(before))
		}
		return call.env.Tx.TrimLogBefore(name, t)
	}
	upTo, err := call.wholeParam(plans.LogTrimService, "upTo", 0)
	if err != nil {
		return 0, err
	}
	return call.env.Tx.TrimLog(name, upTo)
}
