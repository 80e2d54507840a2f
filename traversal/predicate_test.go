package traversal

import (
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/valuegen"
	"github.com/trellis/trellis/internal/valueop"
)

func TestPredicates(t *testing.T) {
	const sentence = "No fear of a Death-star"
	nan := math.NaN()
	athens, _ := value.GeoshapeOf(37.97, 23.72)
	around, _ := value.GeoshapeOf(38, 23.7, 50)
	tested := map[string]bool{}
	for _, c := range []struct {
		p          *P
		pass, fail []any
	}{
		{Eq(1), []any{1.0, int8(1)}, []any{"1", nil}},
		{Neq(nan), []any{nan, nil}, nil},
		{Lt(1), []any{0.5}, []any{1.0, "a", nil, nan}},
		{Lte(nil), []any{nil}, []any{1.0}},
		{Gt("a"), []any{"b"}, []any{"a", 2.0}},
		{Gte(1), []any{1.0}, []any{0.5, "a", nan}},
		{Lt(1).Negate(), []any{1.0, "a", nan}, []any{0.5}},
		{Between(1, 3), []any{1.0, 2.0}, []any{3.0}},
		{Inside(1, 3), []any{2.0}, []any{1.0, 3.0}},
		{Outside(1, 3), []any{0.0, 4.0}, []any{1.0, 3.0, "a"}},
		{Within([]int{1, 2}), []any{2.0}, []any{3.0, []any{1.0, 2.0}}},
		{Within([][]int{{1, 2}}), []any{[]any{1.0, 2.0}}, []any{2.0}},
		{Without(), []any{nil}, nil},
		{Gt(1).And(Lt(3)), []any{2.0}, []any{1.0, 3.0}},
		{Gt(1).Or(Eq("a")), []any{2.0, "a"}, []any{1.0}},
		{TypeOf(TypeProperty), []any{&value.Property{}, &value.VertexProperty{}}, []any{nil, &value.Edge{}}},
		{newP("typeOf", "Number"), []any{int8(1), 1.0}, []any{"1"}},
		{newP("typeOf", value.Class("java.util.Date")), []any{value.Date(1)}, []any{nil, 1.0}},
		{Containing("ar"), []any{"marko"}, []any{"josh", nil, 1.0}},
		{NotContaining("ar"), []any{"josh", nil}, []any{"marko"}},
		{StartingWith("m"), []any{"marko"}, []any{"vadim"}},
		{NotStartingWith("m"), []any{"vadim"}, []any{"marko"}},
		{EndingWith("m"), []any{"vadim"}, []any{"marko"}},
		{NotEndingWith("m"), []any{"marko"}, []any{"vadim"}},
		{Regex(`(?iu)\u00e9\p{Digit}[\p{Alpha}+]\Q(?=\E`), []any{"aÉ1+(?=z"}, []any{"é11(?="}},
		{NotRegex("^m"), []any{"am"}, []any{"ma"}},
		{TextContains("STAR, fear"), []any{sentence}, []any{"star", nil}},
		{TextContains("a"), nil, []any{sentence}},
		{TextNotContains("star"), []any{"stars"}, []any{sentence, nil}},
		{TextContainsPhrase("of death"), []any{sentence}, []any{"death of"}},
		{TextContainsPrefix(" DEA"), []any{sentence}, []any{"idea"}},
		{TextContainsRegex("d.*h"), []any{sentence}, []any{"deaths"}},
		{TextContainsFuzzy("Feat"), []any{sentence}, []any{"faet"}},
		{TextPrefix("No f"), []any{sentence}, []any{"no f"}},
		{TextRegex("a|ab"), []any{"ab"}, []any{"abc"}},
		{TextFuzzy("hercules"), []any{"herculez", "ercule"}, []any{"ercul"}},
		{GeoWithin(around), []any{athens}, []any{around, nil}},
		{GeoContains(athens), []any{around}, []any{athens}},
		{GeoIntersect(athens), []any{around, athens}, []any{nil}},
		{newP("geoDisjoint", []any{0, 0}), []any{around}, []any{nil}},
	} {
		tested[c.p.Name] = true
		holds, err := c.p.Compile()
		if err != nil {
			t.Fatal(err)
		}
		for i, v := range slices.Concat(c.pass, c.fail) {
			direct, err := c.p.Test(v, func(operand any) any { return operand })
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
	for want, p := range map[string]*P{
		"did you mean within?":             {Name: "whitin"},
		"between() takes two arguments":    {Name: "between", Args: []any{1.0}},
		"P.and() takes predicates":         {Name: "and", Args: []any{Eq(1), "a"}},
		"cannot be null":                   Not(nil),
		"not the traversal __.out()":       Gt(Anon.Out()),
		"takes a string":                   newP("containing", 1),
		"Strng is not a registered type":   newP("typeOf", "Strng"),
		"blank":                            newP("textContains", " "),
		"is not a Geoshape":                newP("geoWithin", true),
		"is not valid: missing closing )":  Regex("(a"),
		"a lookahead":                      Regex("a(?!b)"),
		"a lookbehind":                     Regex("(?<=a)b"),
		"a backreference":                  Regex(`(a)\1`),
		"a possessive quantifier":          Regex("a{2}+"),
		"a character class within another": Regex("[a-z&&[^b]]"),
	} {
		if _, err := p.Compile(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestWithinHashesAsEqualCompares(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		members := rapid.SliceOfN(rapid.Custom(valuegen.Storable), 9, 20).Draw(t, "members")
		holds, _ := (&P{Name: "within", Args: members}).Compile()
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
	p := Without("seen").And(Lt("a"))
	resolve := func(label any) any { return scope[label] }
	if got := p.Map(resolve).String(); got != "and(without([1.0]), lt(5.0))" {
		t.Errorf("got %s", got)
	}
	for v, want := range map[int32]bool{1: false, 2: true, 5: false} {
		if got, err := p.Test(v, resolve); got != want || err != nil {
			t.Errorf("%d: got %v, %v", v, got, err)
		}
	}
}

func TestOperators(t *testing.T) {
	bulks := value.NewBulkSet()
	bulks.Add("a", 2)
	for _, c := range []struct {
		operator Operator
		a, b     any
		want     string
	}{
		{OpSum, 6.0, 2.0, "8.0"}, {OpSumLong, int64(6), int64(2), "8"}, {OpMinus, 6.0, 2.0, "4.0"}, {OpMult, 6.0, 2.0, "12.0"},
		{OpDiv, 6.0, 2.0, "3.0"}, {OpMin, 6.0, 2.0, "2.0"}, {OpMax, 6.0, 2.0, "6.0"}, {OpAssign, 6.0, nil, "null"},
		{OpAnd, true, false, "false"}, {OpOr, false, true, "true"}, {OpAnd, nil, true, "true"},
		{OpAnd, true, "a", "Operator.and needs two Booleans, but met Boolean and String"},
		{OpAddAll, []any{"b"}, bulks, "[b, a, a]"}, {OpAddAll, bulks, bulks, "{a=4}"},
		{OpAddAll, value.NewSet("b"), []any{"a", "b"}, "[b, a]"},
		{OpAddAll, value.MapOf("a", 1.0), value.MapOf("b", 2.0), "{a=1.0, b=2.0}"},
		{OpAddAll, []any{}, 1.0, "Objects must be both of Map or Collection: a=ArrayList b=Double"},
	} {
		before := value.String(c.a)
		got, err := c.operator.Apply(c.a, c.b)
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
		if gtype, ok := token.(GType); ok && gtypes[gtype].matches == nil {
			t.Errorf("GType.%s matches nothing", gtype)
		}
	}
}
