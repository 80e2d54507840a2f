package schemagraph

import (
	"cmp"
	"slices"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/schemafile"
)

// reconciler makes a schema equal to a file by ordinary declarations, so that
// the history can replay them. Each stage looks at the schema as it is by then,
// since one declaration may bring about others.
type reconciler struct {
	Schema
	target      *schemafile.File
	interrupted func() error
	// pairs has graph-wide keys first, as the others depend on them.
	pairs     []pair
	converted map[setting]int64
	// provisional holds the inferred definitions that a rehearsal leaves declared.
	provisional map[Definition]bool
}

// pair is a definition with what it is to become.
type pair struct {
	Definition
	want *entry
}

// setting is one constraint of an entry.
type setting struct {
	entry *entry
	key   string
}

// reconcile returns how many values each constraint has converted.
func (m *migration) reconcile(s Schema, target *schemafile.File) (map[setting]int64, error) {
	r := &reconciler{
		Schema: s, target: target, interrupted: m.tx.data.Interrupted,
		converted: map[setting]int64{}, provisional: map[Definition]bool{},
	}
	for _, stage := range [...]func() error{
		r.relaxMode,
		func() error { return r.dropOthers(s.graph(), &target.Definition) },
		func() error { return r.addMembers(s.graph(), &target.Definition) },
		r.each(r.describeKey),
		r.each(r.unsetOthers),
		r.each(r.setType),
		r.each(r.setAll),
		r.each(r.adopt),
		r.configure,
		r.each(r.disown),
		r.each(r.setType), // again, for what has made way
		r.each(r.setAll),
	} {
		if err := stage(); err != nil {
			return nil, err
		}
	}
	return r.converted, nil
}

func (r *reconciler) each(visit func(pair) error) func() error {
	return func() error {
		for _, p := range r.pairs {
			if err := cmp.Or(r.interrupted(), visit(p)); err != nil {
				return err
			}
		}
		return nil
	}
}

// relaxMode leaves the mode for a while if it would refuse to index a key that is not declared.
func (r *reconciler) relaxMode() error {
	relax := false
	eachStrayKey(r.target, func(*entry, string) { relax = true })
	if !relax || r.Settings().Mode == Auto || r.matches() {
		return nil
	}
	return r.Configure(value.MapOf("mode", string(Auto)))
}

// matches reports whether the schema is the target already.
func (r *reconciler) matches() bool {
	have, _ := r.file().JSON()
	want, _ := r.target.JSON()
	return have == want
}

// eachStrayKey visits the keys that an index, a sortKey or a signature names, and that are not declared for it.
func eachStrayKey(file *schemafile.File, visit func(user *entry, key string)) {
	anywhere := map[string]bool{}
	file.Walk(func(_, e *entry) { anywhere[e.Name] = anywhere[e.Name] || e.Section == schemafile.Properties })
	file.Walk(func(owner, e *entry) {
		if e.Section != schemafile.Indexes {
			owner = e
		}
		for _, key := range e.Mentions() {
			if owner.Member(schemafile.Properties, key) == nil && file.Member(schemafile.Properties, key) == nil &&
				(owner.Section != "" || !anywhere[key]) {
				visit(e, key)
			}
		}
	})
}

func (r *reconciler) dropOthers(owner Definition, e *entry) error {
	for _, d := range owner.members() {
		if !d.Exists() {
			continue
		}
		var err error
		if want := e.Member(d.section(), d.entryName()); want != nil && slices.Equal(want.Keys, d.Keys()) {
			err = r.dropOthers(d, want)
		} else {
			err = cmp.Or(r.drop(d), r.interrupted())
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// drop spares the labels' inferred keys, which would go with a graph-wide one.
func (r *reconciler) drop(d Definition) error {
	if d.Kind() == PropertyType && r.tx.now.root(d.def()).isGraphWide() {
		for _, key := range r.tx.now.keysUnder(d.def()) {
			if key.inferred && !key.dropped {
				d.shed(everyKey)
				if err := (Definition{r.tx, key.num}).SetConstraint("inferred", false); err != nil {
					return err
				}
			}
		}
		for _, meta := range d.PropertyTypes() {
			if err := r.drop(meta); err != nil {
				return err
			}
		}
	}
	return d.Drop()
}

func (r *reconciler) addMembers(owner Definition, e *entry) error {
	for _, section := range [...]schemafile.Section{
		schemafile.Properties, schemafile.VertexTypes, schemafile.EdgeTypes, schemafile.From, schemafile.To, schemafile.Indexes,
	} {
		for _, want := range e.In(section) {
			d, err := r.add(owner, want)
			if err := cmp.Or(want.Place.Blame(err), r.interrupted()); err != nil {
				return err
			}
			r.pairs = append(r.pairs, pair{d, want})
			if err := r.addMembers(d, want); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *reconciler) add(owner Definition, e *entry) (Definition, error) {
	if d, ok := owner.member(e.Section, e.Name); ok {
		return d, nil
	}
	var parent interface {
		DeclarePropertyType(name string) (Definition, error)
		AddIndex(name string, keys ...string) (Definition, error)
	} = owner
	if owner == r.graph() {
		parent = r.Schema
	}
	switch e.Section {
	case schemafile.VertexTypes:
		return r.AddVertexType(e.Name)
	case schemafile.EdgeTypes:
		return r.AddEdgeType(e.Name)
	case schemafile.Properties:
		return parent.DeclarePropertyType(e.Name)
	case schemafile.Indexes:
		return parent.AddIndex(e.Name, e.Keys...)
	}
	vertexType, err := r.Require(VertexType, e.Name)
	switch {
	case err != nil:
		return Definition{}, err
	case e.Section == schemafile.From:
		return owner.From(vertexType)
	}
	return owner.To(vertexType)
}

func (p pair) differs(key string) bool { return !value.Same(p.filed(key), p.want.Get(key)) }

// describeKey finishes an inferred key before the others. It is declared for a
// moment, and must then agree with a graph-wide key that otherwise need not.
func (r *reconciler) describeKey(p pair) error {
	if p.Kind() != PropertyType || p.want.Origin == schemafile.Declared {
		return nil
	}
	for _, stage := range [...]func(pair) error{r.unsetOthers, r.setAll, r.disown} {
		if err := stage(p); err != nil {
			return err
		}
	}
	return nil
}

func (r *reconciler) unsetOthers(p pair) error {
	for _, c := range slices.Backward(p.Constraints()) {
		if p.want.Get(c.Key) == nil {
			if err := r.set(p, schemafile.Constraint{Key: c.Key}); err != nil {
				return err
			}
		}
	}
	return nil
}

// setType comes before the constraints whose values take on the type.
func (r *reconciler) setType(p pair) error {
	for _, key := range [...]string{"type", "lenient"} {
		if i := slices.IndexFunc(p.want.Constraints, func(c schemafile.Constraint) bool { return c.Key == key }); i >= 0 {
			if err := r.set(p, p.want.Constraints[i]); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *reconciler) setAll(p pair) error {
	for _, c := range p.want.Constraints {
		if err := r.set(p, c); err != nil {
			return err
		}
	}
	return nil
}

func (r *reconciler) set(p pair, c schemafile.Constraint) error {
	if !p.differs(c.Key) {
		return nil
	}
	before := r.tx.converted
	err := p.SetConstraint(c.Key, c.Value)
	if fault.Is(err, codeOf(c.Key)) || fault.Is(err, codeOf("inferred")) {
		r.makeWay(p)
		err = p.SetConstraint(c.Key, c.Value)
	}
	// A rehearsal rewrites nothing, so there the last conversion has seen all the values.
	if n := r.tx.converted - before; r.tx.rehearsing && c.Key == "lenient" && n > 0 {
		r.converted[setting{p.want, "type"}], r.converted[setting{p.want, c.Key}] = 0, n
	} else {
		r.converted[setting{p.want, c.Key}] += n
	}
	// Values that a rehearsal has not converted would widen the key again.
	if r.tx.rehearsing && c.Value != nil && slices.Contains(observed, c.Key) && !r.tx.hasNoValues(p.def()) {
		r.provisional[p.Definition] = true
	}
	return cmp.Or(c.Place, p.want.Place).Blame(err)
}

// makeWay removes the constraints around p that are yet to change, and so may be
// at odds with its new ones. Later stages set them again.
func (r *reconciler) makeWay(p pair) {
	s := r.tx.now
	for _, other := range r.pairs {
		isRelated := s.root(other.def()).num == s.root(p.def()).num && other.Kind() != PropertyType
		if p.Kind() == PropertyType {
			isRelated = other.Kind() == PropertyType && other.Name() == p.Name()
		}
		if isRelated && p.want.Origin != schemafile.Declared && s.root(other.def()).isGraphWide() {
			other.shed(everyKey)
		} else if isRelated {
			other.shed(other.differs)
		}
	}
}

func everyKey(string) bool { return true }

// shed removes some of a declared definition's constraints, as far as it can.
func (d Definition) shed(chosen func(key string) bool) {
	for _, c := range slices.Backward(d.Constraints()) {
		if isEnforcing(c.Key) && !d.Inferred() && chosen(c.Key) {
			_ = d.SetConstraint(c.Key, nil) // what stays refuses the change that it is in the way of
		}
	}
}

// configure may adopt keys that are to stay inferred, so it too may need its way made.
func (r *reconciler) configure() error {
	err := r.Configure(settingsOf(r.target))
	if !fault.Is(err, codeOf("inferred")) {
		return err
	}
	for _, p := range r.pairs {
		if p.Kind() == PropertyType && p.want.Origin != schemafile.Declared {
			r.makeWay(p)
		}
	}
	return r.Configure(settingsOf(r.target))
}

func (r *reconciler) adopt(p pair) error {
	if !p.Inferred() || p.want.Origin != schemafile.Declared || r.entersAdoptingMode(p.Kind()) {
		return nil
	}
	return p.SetConstraint("inferred", false)
}

func (r *reconciler) entersAdoptingMode(kind Kind) bool {
	mode := Mode(r.target.Mode())
	return mode != r.Settings().Mode && mode.adopts(kind)
}

func (r *reconciler) disown(p pair) error {
	if p.Inferred() || p.want.Origin == schemafile.Declared || r.provisional[p.Definition] {
		return nil
	}
	if err := p.SetConstraint("inferred", true); err != nil {
		return p.want.Place.Blame(err)
	}
	for _, key := range observed {
		if p.want.Get(key) != nil && !r.tx.hasNoValues(p.def()) && p.differs(key) {
			return fault.New(codeOf(key), "the file gives the inferred %s the %s, but its stored data makes that %s; "+
				"change the data first, or take \"inferred\" out of the file", p, p.want.Phrase(key), p.entry().Show(key))
		}
	}
	return nil
}
