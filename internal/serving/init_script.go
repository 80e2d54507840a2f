package serving

import (
	"context"
	"io"

	"github.com/trellis/trellis/internal/budget"
	"github.com/trellis/trellis/internal/engine"
	"github.com/trellis/trellis/internal/scripting"
	"github.com/trellis/trellis/script"
)

// InitScript is a script that has run at a server's start, and may have hooks to
// run at its end.
type InitScript struct {
	// Warnings are those of the start.
	Warnings []string

	session  *engine.Session
	shutDown func(context.Context) error
}

// Init runs a script as Gremlin Server does at its start, as one transaction of
// an administrator. If its value is a map of globals, the onStartUp of each
// LifeCycleHook there is called. What it prints goes to output, which may be nil.
// It is not run again after a conflict, so call it before taking requests.
func (x *Executor) Init(ctx context.Context, text string, output io.Writer) (*InitScript, error) {
	program, err := script.Parse(ctx, text, scripting.Options{})
	if err != nil {
		return nil, err
	}
	s := &InitScript{session: x.Host.NewSession(engine.Caller{Role: engine.RoleAdmin, Budget: budget.New(0, nil), ReadOnly: x.ReadOnly})}
	s.shutDown, err = program.Init(ctx, scripting.Env{Session: s.session, Output: output})
	if err := s.finish(ctx, err); err != nil {
		return nil, err
	}
	s.Warnings = s.session.TakeWarnings()
	return s, nil
}

// ShutDown calls the onShutDown of each hook, as one transaction.
func (s *InitScript) ShutDown(ctx context.Context) error { return s.finish(ctx, s.shutDown(ctx)) }

func (s *InitScript) finish(ctx context.Context, err error) error {
	defer s.session.Rollback()
	if err != nil {
		return err
	}
	return s.session.Finish(ctx)
}
