package trellisclient

import "fmt"

// Options say what becomes of the definitions that a file leaves out: Drop
// removes them, and Merge keeps them. With neither, such a file is refused.
type Options struct{ Drop, Merge bool }

// Change is one line of a plan.
type Change struct {
	// Text is the whole line, for people. Action is add, change, rename or remove.
	Text, Action, Subject, Change string
	// Converted counts the values that take on a new type, and Blocking the stored
	// elements that stand in the way. Only a plan counts those.
	Converted, Blocking int64
	Examples            []string
	NeedsDrop           bool
}

// StoreSchema returns the text of the schema file.
func (s *Source) StoreSchema() (string, error) {
	result, err := s.Call("schema.store").Next()
	if err != nil {
		return "", err
	}
	return result.GetString(), nil
}

// LoadSchema merges the text of a schema file into the schema.
func (s *Source) LoadSchema(file string) ([]Change, error) {
	return s.changes("schema.load", map[string]any{"schema": file})
}

// PlanSchema lists the changes that ApplySchema would make, with the stored data
// that stands in their way.
func (s *Source) PlanSchema(file string, options Options) ([]Change, error) {
	return s.changes("schema.plan", options.parameters(file))
}

// ApplySchema makes the schema equal to the text of a schema file, all or nothing.
func (s *Source) ApplySchema(file string, options Options) ([]Change, error) {
	return s.changes("schema.apply", options.parameters(file))
}

func (o Options) parameters(file string) map[string]any {
	return map[string]any{"schema": file, "drop": o.Drop, "merge": o.Merge}
}

func (s *Source) changes(service string, parameters map[string]any) ([]Change, error) {
	results, err := s.Call(service, parameters).ToList()
	if err != nil {
		return nil, err
	}
	changes := make([]Change, len(results))
	for i, result := range results {
		fields, ok := result.Data.(map[any]any)
		c := &changes[i]
		var examples []any
		if !ok || !(take(fields["text"], &c.Text) && take(fields["action"], &c.Action) &&
			take(fields["subject"], &c.Subject) && take(fields["change"], &c.Change) &&
			take(fields["converted"], &c.Converted) && take(fields["blocking"], &c.Blocking) &&
			take(fields["examples"], &examples) && take(fields["needsDrop"], &c.NeedsDrop)) {
			return nil, fmt.Errorf("%s yielded %v, which is not a change", service, result.Data)
		}
		for _, example := range examples {
			c.Examples = append(c.Examples, fmt.Sprint(example))
		}
	}
	return changes, nil
}

func take[T any](field any, into *T) (ok bool) {
	*into, ok = field.(T)
	return ok
}
