package console

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/lang/signature"
	"github.com/trellis/trellis/traversal"
)

var commandNames = []string{"begin", "commit", "help", "quit", "rollback", "schema"}

const help = `Type a traversal or a script. Each entry commits, unless a transaction is open.

  :begin      open a transaction
  :commit     commit it
  :rollback   discard it
  :schema     show the schema, with the count of each label
  :help STEP  show how a step is called
  :quit       leave, as does Ctrl-D

  Tab         complete a step, a label or a key
  Enter       run the entry, or go on to a new line if it is unfinished
  Alt-Enter   go on to a new line
  Up, Ctrl-R  recall or search earlier entries
  Ctrl-C      cancel the query, or drop what has been typed
`

func (c *Console) runCommand(ctx context.Context, text string) error {
	name, argument, _ := strings.Cut(text, " ")
	if argument = strings.TrimSpace(argument); argument != "" && name != "help" {
		name = text
	}
	switch name {
	case "help", "h", "?":
		return c.help(strings.TrimSuffix(argument, "()"))
	case "quit", "q", "exit", "x":
		return c.quit()
	case "begin":
		if c.inTransaction {
			return fault.New(fault.Argument, "a transaction is open already; end it with :commit or :rollback")
		}
		c.inTransaction, c.warned = true, false
		return nil
	case "schema":
		return c.showSchema(ctx)
	case "commit", "rollback":
		return c.endTransaction(ctx, name)
	}
	return fault.New(fault.Argument, "there is no command :%s%s", text, cmp.Or(fault.Suggest(name, commandNames), "; :help lists them"))
}

func (c *Console) help(step string) error {
	text := help
	if step != "" {
		if text = signature.Usage(step) + "\n"; text == "\n" {
			return fault.New(fault.Argument, "there is no step %s%s", step, fault.Suggest(step, signature.StepNames()))
		}
	}
	_, err := fmt.Fprint(c.Out, text)
	return unprinted(err)
}

func (c *Console) showSchema(ctx context.Context) error {
	query := Query{Script: "g.call('schema.store', [format: 'text'])", InSession: c.inTransaction}
	_, err := c.Execute(ctx, query, func(text any, _ int64) error {
		_, err := fmt.Fprint(c.Out, Printable(value.String(text)))
		return unprinted(err)
	})
	return c.noticeLostSession(err)
}

func (c *Console) quit() error {
	if c.interactive && c.inTransaction && !c.warned {
		c.warned = true
		c.remark("a transaction is open: :commit keeps it, and leaving again rolls it back")
		return nil
	}
	return errQuit
}

func (c *Console) endTransaction(ctx context.Context, ending string) error {
	if !c.inTransaction {
		return fault.New(fault.Argument, "no transaction is open: each entry commits by itself, until :begin")
	}
	// It ends whatever the outcome, as a commit that fails is rolled back. It is
	// not to be canceled, which could leave it open unseen.
	c.inTransaction = false
	code := &traversal.Bytecode{Source: []traversal.Instruction{{Name: "tx", Args: []any{ending}}}}
	warnings, err := c.Execute(context.WithoutCancel(ctx), Query{Bytecode: code, InSession: true}, func(any, int64) error { return nil })
	for _, warning := range warnings {
		c.remark("warning: %s", warning)
	}
	switch {
	case err != nil && !fault.Is(err, unreachable):
		return fmt.Errorf("%w\nthe transaction has been rolled back", err)
	case err == nil && c.interactive:
		c.remark("%s", map[string]string{"commit": "committed", "rollback": "rolled back"}[ending])
	}
	return err
}
