package remote

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"net/http"

	"github.com/trellis/trellis"
	"github.com/trellis/trellis/schemagraph"
)

// StoreSchema is Graph.StoreSchema through the server.
func (c *Client) StoreSchema(ctx context.Context, format schemagraph.Format) (string, error) {
	var text bytes.Buffer
	parameters := c.parameters(nil)
	parameters.Set("format", string(format))
	err := c.call(ctx, http.MethodGet, "trellis/schema", parameters, nil, func(answer content) error {
		_, err := io.Copy(&text, answer)
		return err
	})
	return text.String(), err
}

// PlanSchema is Graph.PlanSchema through the server.
func (c *Client) PlanSchema(ctx context.Context, m trellis.Migration) (schemagraph.Plan, error) {
	return c.migrate(ctx, "trellis/schema/plan", m)
}

// ApplySchema is Graph.ApplySchema through the server.
func (c *Client) ApplySchema(ctx context.Context, m trellis.Migration) (schemagraph.Plan, error) {
	return c.migrate(ctx, "trellis/schema/apply", m)
}

func (c *Client) migrate(ctx context.Context, path string, m trellis.Migration) (plan schemagraph.Plan, err error) {
	body, _ := json.Marshal(m) // it is plain data
	err = c.call(ctx, http.MethodPost, path, c.parameters(nil), &content{bytes.NewReader(body), "application/json"}, func(answer content) error {
		if err := json.NewDecoder(answer).Decode(&plan); err != nil {
			return c.broken(err)
		}
		return nil
	})
	return plan, err
}

// Validate is Graph.Validate through the server. A violation names its element
// only in its message.
func (c *Client) Validate(ctx context.Context, visit func(schemagraph.Violation) error) error {
	return c.call(ctx, http.MethodGet, "trellis/schema/validate", c.parameters(nil), nil, func(answer content) error {
		for lines := json.NewDecoder(answer); lines.More(); {
			var v schemagraph.Violation
			if err := lines.Decode(&v); err != nil {
				return c.broken(err)
			}
			if err := visit(v); err != nil {
				return err
			}
		}
		return nil
	})
}
