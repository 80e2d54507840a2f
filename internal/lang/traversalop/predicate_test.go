package traversalop

import (
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/testkit/valuegen"
	"github.com/trellis/trellis/internal/values/valueop"
	"github.com/trellis/trellis/traversal"
)

func TestPredicates(t *testing.T) {
	const sentence = "No fear of a Death-star"
	nan := math.NaN()
	athens, _ := value.GeoshapeOf(37.97, 23.72)
	around, _ := value.GeoshapeOf(38, 23.7, 50)
	tested := map[string]bool{}
	for _, c := range []struct {
		p          *traversal.P
		pass, fail []any
	}{
		{traversal.Eq(1), []any{1.0, int8(1)}, []any{"1", nil}},
		{traversal.Neq(nan), []any{nan, nil}, nil},
		{traversal.Lt(1), []any{0.5}, []any{1.0, "a", nil, nan}},
		{traversal.Lte(nil), []any{nil}, []any{1.0}},
		{traversal.Gt("a"), []any{"b"}, []any{"a", 2.0}},
		{traversal.Gte(1), []any{1.0}, []any{0.5, "a", nan}},
		{traversal.Lt(1).Negate(), []any{1.0, "a", nan}, []any{0.5}},
		{traversal.Between(1, 3), []any{1.0, 2.0}, []any{3.0}},
		{traversal.Inside(1, 3), []any{2.0}, []any{1.0, 3.0}},
		{traversal.Outside(1, 3), []any{0.0, 4.0}, []any{1.0, 3.0, "a"}},
		{traversal.Within([]int{1, 2}), []any{2.0}, []any{3.0, []any{1.0, 2.0}}},
		{traversal.Within([][]int{{1, 2}}), []any{[]any{1.0, 2.0}}, []any{2.0}},
		{traversal.Without(), []any{nil}, nil},
		{traversal.Gt(1).And(traversal.Lt(3)), []any{2.0}, []any{1.0, 3.0}},
		{traversal.Gt(1).Or(traversal.Eq("a")), []any{2.0, "a"}, []any{1.0}},
		{traversal.TypeOf(traversal.TypeProperty), []any{&value.Property{}, &value.VertexProperty{}}, []any{nil, &value.Edge{}}},
		{&traversal.P{Name: "typeOf", Args: []any{"Number"}}, []any{int8(1), 1.0}, []any{"1"}},
		{&traversal.P{Name: "typeOf", Args: []any{value.Class("java.util.Date")}}, []any{value.Date(1)}, []any{nil, 1.0}},
		{traversal.Containing("ar"), []any{"marko"}, []any{"josh", nil, 1.0}},
		{traversal.NotContaining("ar"), []any{"josh", nil}, []any{"marko"}},
		{traversal.StartingWith("m"), []any{"marko"}, []any{"vadim"}},
		{traversal.NotStartingWith("m"), []any{"vadim"}, []any{"marko"}},
		{traversal.EndingWith("m"), []any{"vadim"}, []any{"marko"}},
		{traversal.NotEndingWith("m"), []any{"marko"}, []any{"vadim"}},
		{traversal.Regex(`(?iu)\u00e9\p{Digit}[\p{Alpha}+]\Q(?=\E`), []any{"aÉ1+(?=z"}, []any{"é11(?="}},
		{traversal.NotRegex("^m"), []any{"am"}, []any{"ma"}},
		{traversal.TextContains("STAR, fear"), []any{sentence}, []any{"star", nil}},
		{traversal.TextContains("a"), nil, []any{sentence}},
		{traversal.TextNotContains("star"), []any{"stars"}, []any{sentence, nil}},
		{traversal.TextContainsPhrase("of death"), []any{sentence}, []any{"death of"}},
		{traversal.TextContainsPrefix(" DEA"), []any{sentence}, []any{"idea"}},
		{traversal.TextContainsRegex("d.*h"), []any{sentence}, []any{"deaths"}},
		{traversal.TextContainsFuzzy("Feat"), []any{sentence}, []any{"faet"}},
		{traversal.TextPrefix("No f"), []any{sentence}, []any{"no f"}},
		{traversal.TextRegex("a|ab"), []any{"ab"}, []any{"abc"}},
		{traversal.TextFuzzy("hercules"), []any{"herculez", "ercule"}, []any{"ercul"}},
		{traversal.GeoWithin(around), []any{athens}, []any{around, nil}},
		{traversal.GeoContains(athens), []any{around}, []any{athens}},
		{traversal.GeoIntersect(athens), []any{around, athens}, []any{nil}},
		{&traversal.P{Name: "geoDisjoint", Args: []any{[]any{0.0, 0.0}}}, []any{around}, []any{nil}},
	} {
		tested[c.p.Name] = true
		holds, err := Compile(t.Context(), c.p)
		if err != nil {
			t.Fatal(err)
		}
		for i, v := range slices.Concat(c.pass, c.fail) {
			direct, err := Test(t.Context(), c.p, v, func(operand any) any { return operand })
			if want := i < len(c.pass); holds(v) != want || direct != want || err != nil {
				t.Errorf("%v on %v: compiled %v, direct %v, %v", c.p, v, holds(v), direct, err)
			}
		}
	}
	for _, name := range PredicateNames() {
		if !tested[strings.Replace(name, "textNot", "text", 1)] {
			t.Errorf("%s has no case", name)
		}
	}
}

func TestWrongPredicatesAreRefused(t *testing.T) {
	for want, p := range map[string]*traversal.P{
		"did you mean within?":             {Name: "whitin"},
		"between() takes two arguments":    {Name: "between", Args: []any{1.0}},
		"P.and() takes predicates":         {Name: "and", Args: []any{traversal.Eq(1), "a"}},
		"cannot be null":                   traversal.Not(nil),
		"not the traversal __.out()":       traversal.Gt(traversal.Anon.Out()),
		"takes a string":                   {Name: "containing", Args: []any{int64(1)}},
		"Strng is not a registered type":   {Name: "typeOf", Args: []any{"Strng"}},
		"blank":                            {Name: "textContains", Args: []any{" "}},
		"is not a Geoshape":                {Name: "geoWithin", Args: []any{true}},
		"is not valid: missing closing )":  traversal.Regex("(a"),
		"a lookahead":                      traversal.Regex("a(?!b)"),
		"a lookbehind":                     traversal.Regex("(?<=a)b"),
		"a backreference":                  traversal.Regex(`(a)\1`),
		"a possessive quantifier":          traversal.Regex("a{2}+"),
		"a character class within another": traversal.Regex("[a-z&&[^b]]"),
	} {
		if _, err := Compile(t.Context(), p); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestWithinHashesAsEqualCompares(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		members := rapid.SliceOfN(rapid.Custom(valuegen.Storable), 9, 20).Draw(t, "members")
		holds, _ := Compile(t.Context(), &traversal.P{Name: "within", Args: members})
		for _, member := range members {
			if v := valuegen.Similar(t, member); holds(v) != valueop.Contains(members, v) {
				t.Fatalf("%v in %v: got %v", v, members, holds(v))
			}
		}
	})
}

func TestOperandsAreResolved(t *testing.T) {
	seen := value.NewBulkSet()
	seen.Add(1.0, 3)
	scope := map[any]any{"seen": seen, "a": 5.0}
	p := traversal.Without("seen").And(traversal.Lt("a"))
	resolve := func(label any) any { return scope[label] }
	if got := MapOperands(p, resolve).String(); got != "and(without([1.0]), lt(5.0))" {
		t.Errorf("got %s", got)
	}
	for v, want := range map[int32]bool{1: false, 2: true, 5: false} {
		if got, err := Test(t.Context(), p, v, resolve); got != want || err != nil {
			t.Errorf("%d: got %v, %v", v, got, err)
		}
	}
}

func TestOperators(t *testing.T) {
	bulks := value.NewBulkSet()
	bulks.Add("a", 2)
	for _, c := range []struct {
		operator traversal.Operator
		a, b     any
		want     string
	}{
		{traversal.OpSum, 6.0, 2.0, "8.0"}, {traversal.OpSumLong, int64(6), int64(2), "8"}, {traversal.OpMinus, 6.0, 2.0, "4.0"}, {traversal.OpMult, 6.0, 2.0, "12.0"},
		{traversal.OpDiv, 6.0, 2.0, "3.0"}, {traversal.OpMin, 6.0, 2.0, "2.0"}, {traversal.OpMax, 6.0, 2.0, "6.0"}, {traversal.OpAssign, 6.0, nil, "null"},
		{traversal.OpAnd, true, false, "false"}, {traversal.OpOr, false, true, "true"}, {traversal.OpAnd, nil, true, "true"},
		{traversal.OpAnd, true, "a", "Operator.and needs two Booleans, but met Boolean and String"},
		{traversal.OpAddAll, []any{"b"}, bulks, "[b, a, a]"}, {traversal.OpAddAll, bulks, bulks, "{a=4}"},
		{traversal.OpAddAll, value.NewSet("b"), []any{"a", "b"}, "[b, a]"},
		{traversal.OpAddAll, value.MapOf("a", 1.0), value.MapOf("b", 2.0), "{a=1.0, b=2.0}"},
		{traversal.OpAddAll, []any{}, 1.0, "Objects must be both of Map or Collection: a=ArrayList b=Double"},
	} {
		before := value.String(c.a)
		got, err := Apply(c.operator, c.a, c.b)
		if err != nil {
			got = err.Error()
		}
		if value.String(got) != c.want || value.String(c.a) != before {
			t.Errorf("%s of %s and %v is %v, and leaves %v", c.operator, before, c.b, got, c.a)
		}
	}
}

func TestEveryGTypeHasAMeaning(t *testing.T) {
	for _, token := range Tokens() {
		if gtype, ok := token.(traversal.GType); ok && gtypes[gtype].matches == nil {
			t.Errorf("GType.%s matches nothing", gtype)
		}
	}
}
