package schemafile

// oldName is a name that a member of some owner is renamed from.
type oldName struct {
	owner *Definition
	memberName
}

// renames finds the member that has taken an old name's place.
type renames map[oldName]*Definition

func (r renames) successor(owner *Definition, section Section, name string) *Definition {
	return r[oldName{owner, memberName{section, name}}]
}

// checkRenames refuses renames that could not be told from ones already made,
// and old names that the file goes on using.
func checkRenames(f *File) (err error) {
	r, cleared := renames{}, map[*Definition]bool{}
	f.Walk(func(owner, d *Definition) {
		if first := r.successor(owner, d.Section, d.RenamedFrom); first != nil && err == nil {
			err = d.Place.mistake("%s is renamed from %s already", Name(first.Name), Name(d.RenamedFrom))
		} else if d.RenamedFrom != "" {
			r[oldName{owner, memberName{d.Section, d.RenamedFrom}}] = d
		}
	})
	f.Walk(func(owner, d *Definition) {
		for later := d; err == nil && later != nil && !cleared[later]; {
			cleared[later] = true
			if later = r.successor(owner, d.Section, later.Name); later == d {
				err = d.Place.mistake("the renames lead back to %s; swap names in two steps, through a third", Name(d.Name))
			}
		}
		if err == nil {
			err = r.checkOldNames(f, owner, d)
		}
	})
	return err
}

func (r renames) checkOldNames(f *File, owner, d *Definition) error {
	scope, section, names := owner, Properties, d.Mentions()
	switch {
	case d.Section.IsRole():
		scope, section, names = &f.Definition, VertexTypes, append(namesIn(d.Get("targets")), d.Name)
	case d.Section != Indexes:
		scope = d
	}
	for _, name := range names {
		if next := r.successor(scope, section, name); next != nil && scope.Member(section, name) == nil {
			return d.Place.mistake("%s is renamed to %s on line %d; use the new name here too", Name(name), Name(next.Name), next.Place.Line)
		}
	}
	return nil
}
