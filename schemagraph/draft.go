package schemagraph

import (
	"slices"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/pgraph"
	"github.com/trellis/trellis/internal/schematx"
	"github.com/trellis/trellis/internal/values/datatype"
	"github.com/trellis/trellis/internal/values/valuebase"
	"github.com/trellis/trellis/traversal"
)

type prop = pgraph.Prop

// draft is the properties of one vertex or edge while they are being changed.
// Nothing is stored until all checks have passed. The slices of
// meta-properties may be shared with the store, so they are copied to be changed.
type draft struct {
	tx    *transaction
	ref   pgraph.Ref // its Num is 0 until a new element is stored
	link  pgraph.Link
	label *def
	props []prop
	// defaults names the keys of a new element that hold their default.
	defaults []string
}

func (e *draft) isVertex() bool { return e.ref.Kind == pgraph.VertexKind }

// create drafts a new element.
func (e *draft) create(kind Kind, label string, writes []schematx.Write) (err error) {
	tx := e.tx
	if e.label, err = tx.labelFor(kind, label); err != nil {
		return err
	}
	e.props = tx.scratch[:0]
	for i := range writes {
		if _, err := e.apply(&writes[i]); err != nil {
			return err
		}
	}
	if tx.eager() {
		if err := e.checkUniqueness(""); err != nil {
			return err
		}
	}
	return e.addDefaults(writes)
}

// finish follows the storing of a draft.
func (e *draft) finish() {
	e.tx.scratch = e.props
	if s := e.tx.now; s.digested().hasRequired && s.lacksRequired(e.label, e.props) {
		e.tx.noteIncomplete(e.ref)
	}
	for _, key := range e.defaults {
		e.tx.defaulted.set(e.ref.Num, key, true)
	}
}

func (e *draft) load() { e.props = e.tx.data.Props(e.tx.scratch[:0], e.ref, nil) }

// store checks and stores a change to one key of an element that exists.
func (e *draft) store(key string) error {
	if e.tx.eager() {
		if err := e.checkChange(key); err != nil {
			return err
		}
	}
	if err := e.tx.data.Err(); err != nil { // what was loaded may be incomplete
		return err
	}
	if err := e.tx.data.SetProps(e.ref, e.props); err != nil {
		return err
	}
	e.finish()
	return nil
}

func (e *draft) checkChange(key string) error {
	g := e.tx.now.digested()
	if g.hasStatic {
		if err := e.tx.checkStatic(e.ref); err != nil {
			return err
		}
	}
	if g.hasImmutable && !e.tx.data.IsNew(e.ref) {
		if err := e.tx.checkImmutable(e.label, e.tx.data.CommittedProps(e.ref), e.props, key); err != nil {
			return err
		}
	}
	return e.checkUniqueness(key)
}

func (e *draft) setProperty(owner valuebase.Attached, w schematx.Write) (valuebase.Attached, error) {
	switch owner := owner.(type) {
	case *pgraph.Property:
		return nil, fault.New(fault.Evaluation, "a property of an edge or of another property cannot have properties")
	case *pgraph.VertexProperty:
		return e.setMetaProperty(owner, w)
	case pgraph.Vertex:
		if p, done, err := e.appendValue(&w); done {
			if err != nil {
				return nil, err
			}
			return &pgraph.VertexProperty{Vertex: owner, Prop: p}, nil
		}
	}
	e.load()
	i, err := e.apply(&w)
	if err == nil {
		err = e.store(w.Key)
	}
	if err != nil || i < 0 {
		return nil, err
	}
	if vertex, ok := owner.(pgraph.Vertex); ok {
		return &pgraph.VertexProperty{Vertex: vertex, Prop: e.props[i]}, nil
	}
	return &pgraph.Property{Owner: owner, Prop: e.props[i]}, nil
}

// appendValue adds to a list without reading it, if no constraint needs the other values.
func (e *draft) appendValue(w *schematx.Write) (p prop, done bool, err error) {
	tx := e.tx
	b := tx.now.bind(e.label, w.Key)
	own, g := b.defs[ownDef], tx.now.digested()
	if own == nil || !own.multi || w.Value == nil || b.sorter() != nil || e.label.static ||
		g.hasDefault && tx.defaulted.has(e.ref.Num, w.Key) || g.hasUniqueness(e.label, own) {
		return p, false, nil
	}
	cardinality, err := e.cardinality(b, w)
	if err != nil || cardinality != traversal.List || w.Cardinality == schematx.Loaded {
		return p, false, nil
	}
	if p, err = e.newValue(b, w, cardinality, true); err == nil {
		p, err = tx.data.AppendProp(e.ref, p)
		if p.Name = w.Key; g.hasRequiredMeta {
			tx.noteIncomplete(e.ref)
		}
	}
	return p, true, err
}

func (e *draft) setMetaProperty(owner *pgraph.VertexProperty, w schematx.Write) (valuebase.Attached, error) {
	if err := refuseVertexOnlyParts(&w, "a meta-property"); err != nil {
		return nil, err
	}
	e.load()
	i := slices.IndexFunc(e.props, owner.Prop.SameID)
	if i < 0 {
		return nil, fault.New(fault.NotFound, "VertexProperty with id %s was removed.", value.String(owner.ID()))
	}
	if err := e.tx.setMeta(&e.props[i], []value.Property{{Key: w.Key, Value: w.Value}}); err != nil {
		return nil, err
	}
	p := e.props[i]
	e.sort(e.tx.now.bind(e.label, p.Name), i)
	if err := e.store(p.Name); err != nil {
		return nil, err
	}
	if at := indexOfKey(p.Meta, w.Key); at >= 0 {
		return &pgraph.Property{Owner: owner, Prop: p.Meta[at]}, nil
	}
	return nil, nil
}

func refuseVertexOnlyParts(w *schematx.Write, what string) error {
	switch {
	case w.Cardinality == traversal.List || w.Cardinality == traversal.Set:
		return fault.New(fault.Argument, "%s cannot have the cardinality %s: only a vertex's key has several values (key %s)",
			what, w.Cardinality, w.Key)
	case len(w.Meta) > 0 || w.ID != nil:
		return fault.New(fault.Argument, "%s cannot have an id or properties of its own (key %s)", what, w.Key)
	}
	return nil
}

// apply makes one write to the draft. It returns the position of the value, or
// -1 if it was a null that is not stored.
func (e *draft) apply(w *schematx.Write) (at int, err error) {
	tx := e.tx
	if !e.isVertex() {
		if err := refuseVertexOnlyParts(w, "an edge's property"); err != nil {
			return -1, err
		}
		e.props, at, err = tx.setSingle(e.label, e.props, w.Key, w.Value)
		return at, err
	}
	b := tx.now.bind(e.label, w.Key)
	if len(tx.defaulted.keys) > 0 && tx.defaulted.has(e.ref.Num, w.Key) {
		e.props = withoutKey(e.props, w.Key)
		tx.defaulted.set(e.ref.Num, w.Key, false)
	}
	cardinality, err := e.cardinality(b, w)
	if err != nil {
		return -1, err
	}
	if w.Value == nil && !tx.now.settings.NullProperties {
		if cardinality == traversal.Single {
			e.props = withoutKey(e.props, w.Key)
		}
		return -1, checkKeyName(w.Key)
	}
	if cardinality == traversal.Set {
		v := b.convert(w.Value)
		if at = slices.IndexFunc(e.props, func(p prop) bool { return p.Name == w.Key && value.Same(p.Value, v) }); at >= 0 {
			err = tx.setMeta(&e.props[at], w.Meta)
			return e.sort(b, at), err
		}
	}
	joins := cardinality != traversal.Single && indexOfKey(e.props, w.Key) >= 0
	p, err := e.newValue(b, w, cardinality, joins)
	if err != nil {
		return -1, err
	}
	if !joins {
		e.props, at = replaceKey(e.props, p)
		return at, nil
	}
	for at = len(e.props); e.props[at-1].Name != w.Key; {
		at--
	}
	e.props = slices.Insert(e.props, at, p)
	return e.sort(b, at), nil
}

// cardinality decides how a write to a vertex treats the values that are there.
func (e *draft) cardinality(b binding, w *schematx.Write) (traversal.Cardinality, error) {
	asked, declared := w.Cardinality, b.cardinality()
	if asked == schematx.Loaded || asked == "" && e.ref.Num == 0 {
		repeats := indexOfKey(e.props, w.Key) >= 0
		switch {
		case repeats && declared == "" && e.tx.now.settings.DefaultCardinality != traversal.Set,
			repeats && declared == traversal.Single && asked == schematx.Loaded:
			asked = traversal.List
		default:
			asked = ""
		}
	}
	switch {
	case asked == "" && declared != "":
		return declared, nil
	case asked == "":
		return e.tx.defaultCardinality(b), nil
	case asked != traversal.Single && asked != traversal.List && asked != traversal.Set:
		return "", fault.New(fault.Argument, "there is no cardinality %s: it is single, list or set", asked)
	case asked != traversal.Single && declared != "" && asked != declared && e.tx.eager():
		return "", e.tx.now.keyBreach(codeOf("cardinality"), b, "has the cardinality %s, so %s cannot be added to it as a %s",
			declared, schematx.Show(w.Value), asked)
	}
	return asked, nil
}

func (tx *transaction) defaultCardinality(b binding) traversal.Cardinality {
	if c := tx.now.settings.DefaultCardinality; c != InferredCardinality {
		return c
	}
	if own := b.defs[ownDef]; own != nil && own.cardinality != "" {
		return own.cardinality
	}
	return traversal.Single
}

// newValue makes a new value of a vertex's key, with its meta-properties.
func (e *draft) newValue(b binding, w *schematx.Write, cardinality traversal.Cardinality, joins bool) (prop, error) {
	if declared := b.cardinality(); declared != "" {
		cardinality = declared
	}
	p, err := e.tx.admit(b, w.Value, observation{cardinality: cardinality, multi: joins})
	if err != nil {
		return p, err
	}
	p.ID = w.ID
	if err := e.tx.setMeta(&p, w.Meta); err != nil {
		return p, err
	}
	return p, e.tx.addMetaDefaults(&p, w.Meta)
}

// admit converts and checks a value, and makes the schema describe it.
func (tx *transaction) admit(b binding, v any, o observation) (prop, error) {
	if b.defs[ownDef] == nil {
		if err := checkKeyName(b.name); err != nil {
			return prop{}, err
		}
	}
	v = b.convert(v)
	if tx.eager() {
		if err := tx.now.admitKey(b); err != nil {
			return prop{}, err
		}
		if err := tx.checkValue(b, v); err != nil {
			return prop{}, err
		}
	}
	o.dataType = datatype.Of(v)
	key, err := tx.keyFor(b, o)
	if err != nil {
		return prop{}, err
	}
	return prop{Key: key.num, Name: b.name, Value: v}, nil
}

// setSingle sets a key among the properties of an edge or of a vertex property.
func (tx *transaction) setSingle(owner *def, props []prop, key string, v any) ([]prop, int, error) {
	if v == nil && !tx.now.settings.NullProperties {
		return withoutKey(props, key), -1, checkKeyName(key)
	}
	p, err := tx.admit(tx.now.bind(owner, key), v, observation{})
	if err != nil {
		return props, -1, err
	}
	props, at := replaceKey(props, p)
	return props, at, nil
}

func (tx *transaction) setMeta(p *prop, meta []value.Property) (err error) {
	if len(meta) == 0 {
		return nil
	}
	key := tx.now.live(p.Key)
	if key == nil {
		return fault.New(schematx.CodeUnknown, "the key %s has been dropped, so its values can only be dropped too", p.Name)
	}
	p.Meta = slices.Clone(p.Meta)
	for _, m := range meta {
		if p.Meta, _, err = tx.setSingle(key, p.Meta, m.Key, m.Value); err != nil {
			return err
		}
	}
	return nil
}

func (e *draft) removeProperty(x valuebase.Attached) error {
	e.load()
	key, found := "", false
	switch x := x.(type) {
	case *pgraph.VertexProperty:
		if i := slices.IndexFunc(e.props, x.Prop.SameID); i >= 0 {
			key, found, e.props = e.props[i].Name, true, slices.Delete(e.props, i, i+1)
		}
	case *pgraph.Property:
		hasKey := func(p prop) bool { return p.Key == x.Prop.Key }
		if owner, isMeta := x.Owner.(*pgraph.VertexProperty); !isMeta {
			if i := slices.IndexFunc(e.props, hasKey); i >= 0 {
				key, found, e.props = e.props[i].Name, true, slices.Delete(e.props, i, i+1)
			}
		} else if i := slices.IndexFunc(e.props, owner.Prop.SameID); i >= 0 {
			p := &e.props[i]
			key, found, p.Meta = p.Name, true, slices.DeleteFunc(slices.Clone(p.Meta), hasKey)
			e.sort(e.tx.now.bind(e.label, key), i)
		}
	}
	if !found {
		return e.tx.data.Err()
	}
	return e.store(key)
}

// sort puts a key's values in the order of its sortKey, if it has one. It
// returns where the value at a position has gone.
func (e *draft) sort(b binding, position int) int {
	sorter := b.sorter()
	if sorter == nil {
		return position
	}
	var places []int
	for i, p := range e.props {
		if p.Name == b.name {
			places = append(places, i)
		}
	}
	sorted, before, moved := slices.Clone(places), slices.Clone(e.props), position
	slices.SortStableFunc(sorted, func(i, j int) int { return sorter.compare(before[i], before[j]) })
	for n, from := range sorted {
		if e.props[places[n]] = before[from]; from == position {
			moved = places[n]
		}
	}
	return moved
}

// compare orders two values of a key by its sortKey. A missing meta-property sorts as null.
func (d *def) compare(a, b prop) int {
	for _, key := range d.sortKey {
		if order := value.Order(firstValue(a.Meta, key), firstValue(b.Meta, key)); order != 0 {
			if d.descending {
				return -order
			}
			return order
		}
	}
	return 0
}

func indexOfKey(props []prop, key string) int {
	for i := range props {
		if props[i].Name == key {
			return i
		}
	}
	return -1
}

func firstValue(props []prop, key string) any {
	if i := indexOfKey(props, key); i >= 0 {
		return props[i].Value
	}
	return nil
}

func withoutKey(props []prop, key string) []prop {
	return slices.DeleteFunc(props, func(p prop) bool { return p.Name == key })
}

// replaceKey makes p the only value of its key, in the place of the first that was there.
func replaceKey(props []prop, p prop) ([]prop, int) {
	at := indexOfKey(props, p.Name)
	if at < 0 {
		return append(props, p), len(props)
	}
	props[at] = p
	return props[:at+1+len(withoutKey(props[at+1:], p.Name))], at
}
