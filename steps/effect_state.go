package steps

// sideEffects holds a run's named side effects.
type sideEffects struct {
	effects map[string]any
}

func (r *run) setUpSideEffects() error {
	for _, args := range r.plan.SideEffects {
		if r.effects == nil {
			r.effects = map[string]any{}
		}
		key, _ := args[0].(string)
		r.effects[key] = args[1]
	}
	return nil
}
