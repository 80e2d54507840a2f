package workbench_test

import (
	"context"
	"io"
	"math"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/trellis/trellis/internal/lang/signature"
	"github.com/trellis/trellis/internal/lang/traversalop"
	"github.com/trellis/trellis/tests/internal/binary"
)

func TestInChromium(t *testing.T) {
	browser := startBrowser(t)
	for name, test := range map[string]func(*testing.T, context.Context){
		"completion": completion, "errors": errorsAtTheirPlace, "table": table, "graph": graph, "large": largeAnswers,
		"schema": schemaDiagram, "tangle": tangledSchema, "graphs": severalGraphs, "hostile": hostileText, "passwords": passwordsAndRoles,
		"keyboard": keyboardAlone, "themes": themes, "airRoutes": airRoutes,
	} {
		t.Run(name, func(t *testing.T) { test(t, browser) })
	}
}

func serveGarden(t *testing.T, flags ...string) *binary.Server {
	return binary.Serve(t, append(flags, "--memory", "--init", "../../examples/garden.groovy")...)
}

func inGarden(t *testing.T, browser context.Context, flags ...string) *tab {
	return visit(t, browser, serveGarden(t, flags...), "/").settle()
}

const offered = "#completions bdi"

func completion(t *testing.T, browser context.Context) {
	p := inGarden(t, browser)
	p.press("g.V().hasL")
	p.expect("#completions li", "hasLabel"+signature.Usage("hasLabel"))
	p.press(kb.Enter, "'")
	p.expect(offered, "gardener|plant")
	p.press(kb.ArrowDown, kb.Tab, kb.End, ".values('")
	p.expect("#completions li", "familyString|heightInteger|nameString")
	p.screenshot("completion")
	p.click("#completions li", "height")
	p.expect("#query", "g.V().hasLabel('plant').values('height'")

	p.run("schema.traversal().vertexType('plant').propertyType('sun').constraint('allowedValues', ['full', 'part']).iterate()")
	for before, want := range map[string]string{
		"g.V().out('":                                "grows|helps",
		"g.E().hasLabel(\"":                          "grows|helps",
		"g.V().in('grows').values('":                 "name|since",
		"g.V().outE('grows').order().by('":           "beds",
		"g.V().has('gardener', '":                    "name|since",
		"g.V().has('plant', 'sun', '":                "full|part",
		"g.V().has('name', '":                        "",
		"g.E().where(inV().hasLabel('plant').has('s": "sun",
		"g.V().has('height', betw":                   "between",
		"g.V().order().by('name', Order.d":           "desc",
		"g.withSa":                                   "withSack",
		"g.V() // ou":                                "",
	} {
		p.paste(before)
		p.control(" ")
		p.expect(offered, want)
	}
	p.paste("g.V().")
	p.control(" ")
	p.expectCount(offered, len(signature.StepNames()))
	p.press(kb.Escape)
	p.expect(offered, "")
}

func errorsAtTheirPlace(t *testing.T, browser context.Context) {
	p := inGarden(t, browser)
	p.run("g.V().\n  has('name', '😀😀').outt('grows')")
	p.expectPart("#error", "did you mean out?")
	p.expect("#colours mark", "outt")
	p.screenshot("error")
	p.click("#error button", "Go to it")
	p.press("in")
	p.expect("#query", "g.V().\n  has('name', '😀😀').in('grows')")
	p.expectCount("#colours mark", 0)

	for _, c := range [][3]string{
		{"g.V().limit(3))", "syntax", ")"},
		{"g.V().limit(", "syntax", ""},
		{"g.V().values('name').out()", "evaluation", "out"},
		{"g.addV('plant').property('name', 'leek').property('height', 'tall')", "schema.type", "'height'"},
	} {
		p.run(c[0])
		p.expect("#error code", c[1])
		p.expectCount("#colours mark", 1)
		if c[2] != "" {
			p.expect("#colours mark", c[2])
		}
	}
	p.run("schema.traversal().call('schema.configure', [mode: 'strict'])")
	p.expect("#error p", "")
	p.run("g.V().has('nmae', 'Ada')")
	p.expect("#colours mark", "'nmae'")
	p.run("schema.traversal().vertexType('plant').constraint('colour', 'green').iterate()")
	p.expectPart("#error .warning", "colour")

	p.server.Stop()
	p.run("g.V()")
	p.expect("#error code", "unreachable")
}

func table(t *testing.T, browser context.Context) {
	p := inGarden(t, browser)
	for _, c := range [][3]string{
		{"g.V().has('name', 'Ada')", "id|label|name|since", "1|gardener|Ada|2009"},
		{"g.V().has('name', 'basil').outE().elementMap('by').select('by')", "value", "scent"},
		{"g.V().groupCount().by(label)", "key|value", "gardener|3|plant|6"},
		{"g.inject([a: 1], [b: [true, null]])", "a|b", "1|||[true, null]"},
		{"g.V().has('name', 'basil').out().path().by('name')", "1|2", "basil|tomato"},
		{"g.V().has('name', 'basil').out().tree().by('name')", "key|value", "basil|{tomato={}}"},
		{"g.inject(9007199254740993L, 0.10000000000000000001m, 1.0d, NaN)", "value", "9007199254740993|0.10000000000000000001|1.0|NaN"},
		{"g.inject(datetime('2020-03-04T05:06:07Z'))", "value", "2020-03-04T05:06:07Z"},
		{"g.V().has('name', 'nobody')", "", ""},
	} {
		p.run(c[0])
		p.expect("thead button", c[1])
		p.expect("td", c[2])
	}
	p.expect("#table", "No results.")
	p.run("g.V().out().profile()")
	p.expect("td:nth-child(2)", "V()|out()")

	p.run("g.V().hasLabel('plant').project('name', 'height').by('name').by('height')")
	p.click("thead button", "height")
	p.expect("td.number", "40|50|120|150|200|250")
	p.click("thead button", "height")
	p.expect("td.number", "250|200|150|120|50|40")

	p.run("g.addV('shed').property(list, 'tool', 'hoe', 'since', 1999).property(list, 'tool', 'rake')")
	p.expectPart("td", "[hoe, rake]")
	p.click("td", "shed")
	p.expect("#details dt", "tool|since|tool")
}

func graph(t *testing.T, browser context.Context) {
	p := inGarden(t, browser)
	p.run("g.V().has('name', 'Ada')")
	p.click("#graph-tab", "")
	p.expect(".vertex text", "Ada")
	p.click(".vertex", "Ada")
	p.expect(".vertex text", "Ada|bean|maize|squash")
	p.expect(".link-name", "grows|grows|grows")
	p.expect("#details dd", "Ada|2009")
	p.click(".vertex", "Ada")
	p.expectPart("#graph-note", "No more neighbours")

	p.click(".vertex", "bean")
	p.expectPart("#graph-note", "4 vertices, 5 edges")
	p.click(".link", "grows")
	p.expect("#details dt", "beds")

	p.run("g.V()")
	p.expectPart("#graph-note", "9 vertices, 12 edges")
	p.expectApart(".vertex rect")
	p.screenshot("garden-graph")
	x, y := p.centre(".vertex", "pea")
	p.do(chromedp.DragAndDropXY(x, y, x+30, y+20))
	if movedX, movedY := p.centre(".vertex", "pea"); math.Hypot(movedX-x-30, movedY-y-20) > 1 {
		t.Errorf("dragging by 30, 20 moved the vertex by %v, %v", movedX-x, movedY-y)
	}
	p.do(chromedp.Focus(chromedp.CSS("#legend select")))
	p.press("s")
	p.expectPart(".vertex text", "2009|2018|2021")

	// An edge brings its ends without their properties, and so without their captions.
	p.run("g.E().has('by', 'scent')")
	p.expect(".vertex text", "basil|tomato")

	// Once the user has zoomed, a vertex stays in its place as it expands.
	p.click("#zoom-in", "")
	x, y = p.centre(".vertex", "tomato")
	p.click(".vertex", "tomato")
	p.expectCount(".vertex", 4)
	if nowX, nowY := p.centre(".vertex", "tomato"); math.Hypot(nowX-x, nowY-y) > 1 {
		t.Errorf("expanding moved the vertex by %v, %v", nowX-x, nowY-y)
	}
	p.click("#details button", "Take out")
	p.expectCount(".vertex", 3)
	p.expectCount(".vertex:focus", 1)

	// With motion, vertices glide until they are apart.
	call(p, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{})
	p.run("g.V().has('name', 'basil')")
	p.click(".vertex", "basil")
	p.await(`all("#canvas")[0].getBBox().width > 300`, "true")
	p.prefer("light")

	p.run("schema.traversal().edgeType('grows')")
	p.click(".vertex", "grows")
	p.expectCount(".vertex", 4)

	p.run("g.addV('big').property(id, 9007199254740993L).as('a').addE('self').to('a').outV().addE('to').to(addV('big').property(id, \"it's\")).outV()")
	p.click(".vertex", "9007199254740993")
	p.expect(".vertex text", "9007199254740993|it's")
	p.expectCount(".link", 2)
}

func largeAnswers(t *testing.T, browser context.Context) {
	p := inGarden(t, browser)
	p.run("hub = g.addV('hub').property('name', 'hub').next()\n" +
		"g.inject((1..100_001).toList()).unfold().addV('leaf').addE('spoke').from(V(hub)).iterate()\n" +
		"g.V(hub).addE('rare').to(V().has('name', 'Ada')).iterate()")
	p.expect("#error p", "")
	p.run("g.V().hasLabel('leaf')")
	p.expectPart("#status", "The first 1,000 results; there are more")
	p.expectCount("tbody tr", 100)
	p.click("#more-rows", "100 of 1,000")
	p.expectCount("tbody tr", 200)
	p.click("#graph-tab", "")
	p.expect("#graph-note", "200 vertices, 0 edges. There are more than can be drawn.")

	p.run("g.V().hasLabel('hub')")
	p.click(".vertex", "hub")
	p.expect("#graph-note", "26 vertices, 25 edges. Added 25 neighbours. Click again for more.")
	p.expect(".bundles .entry", "outrare1|outspokeover 100,000")
	p.click(".vertex", "hub")
	p.expectCount(".vertex", 51)
	p.click(".bundles .entry", "rare")
	p.expectPart(".vertex text", "Ada")
	p.expect(".link-name", "rare")
	p.screenshot("supernode")

	p.run("g.inject(1).repeat(identity()).emit()")
	p.expectPart("#status", "there are more")
	p.run("'x' * 40_000_000")
	p.expect("#error code", "too large")

	p.paste("while (true) {}")
	p.control(kb.Enter)
	const running = `(await (await fetch("status")).json()).running`
	p.await(running, "1")
	p.press(kb.Escape)
	p.settle().expect("#status", "Canceled")
	p.await(running, "0")
}

func schemaDiagram(t *testing.T, browser context.Context) {
	p := inGarden(t, browser)
	p.expect(".card h3", "gardener3|plant6|grows7|helps5")
	p.expect(".card:nth-of-type(1) li", "nameStringrequiredunique|sinceIntegerminValue 1950")
	p.expectPart(".card .rule", "multiplicity SIMPLE")
	p.expectCount("#diagram > svg > path", 4)
	p.expectApart(".card")
	p.screenshot("garden-schema")

	p.run(`s = schema.traversal()
s.edgeType('grows').edgeRole('gardener').constraint('maxCount', 9).iterate()
s.vertexType('plant').addIndex('bySize', 'family', 'height').iterate(); s.propertyType('note').constraint('maxLength', 80).iterate()
g.V().has('name', 'Ada').as('a').addV('bed').as('b').addE('keptBy').to('a').V().has('name', 'pea').addE('in').to('b').addV('shed').iterate()`)
	for _, part := range []string{"from gardenermaxCount 9", "bySizeindexkeys [family, height]", "notemaxLength 80"} {
		p.expectPart(".card li", part)
	}
	p.expectPart(".card h3", "shedinferred1")
	p.expectCount("#diagram > svg > path", 8)
	p.expectApart(".card")
	p.screenshot("garden-cycle")

	p.click(".card li", "since")
	p.expect("#query", "g.V().hasLabel('gardener').limit(100)")
	p.expect("td:nth-child(4)", "Ada|Bram|Chidi")
	p.click("#schema-tab", "")
	p.click(".card button", "helps")
	p.expectCount("tbody tr", 5)
}

func tangledSchema(t *testing.T, browser context.Context) {
	p := visit(t, browser, binary.Serve(t, "--memory"), "/").settle()
	p.run(`['person knows person', 'person likes post', 'person livesIn place', 'person worksAt company', 'person follows tag', 'post by person',
 'post about tag', 'comment by person', 'comment repliesTo post', 'forum holds post', 'forum member person', 'company basedIn place', 'place partOf place'].
  each { w = it.split(' '); g.addV(w[0]).property('name', 'x').addE(w[1]).to(addV(w[2]).property('name', 'y')).iterate() }; []`)
	p.expectCount(".card", 19)
	p.expectCount("#diagram > svg > path", 25)
	p.expectApart(".card")
	p.screenshot("tangle")
	// No arrow passes behind a card.
	p.expectThat(`all("#diagram > svg > path").every(path => [...Array(49).keys()].every(i => {
		const {x, y} = path.getPointAtLength(path.getTotalLength() * (i + 1) / 50);
		return !all("#diagram .card").some(card =>
			x > card.offsetLeft + 1 && x < card.offsetLeft + card.offsetWidth - 1 && y > card.offsetTop && y < card.offsetTop + card.offsetHeight);
	}))`)
}

func severalGraphs(t *testing.T, browser context.Context) {
	p := inGarden(t, browser, "--graph", "other")
	p.expect("#graphs", "g")
	p.do(chromedp.Focus(chromedp.CSS("#graphs")))
	p.press("o")
	p.settle().expectPart("#schema", "This graph is empty")
	p.run("g.addV('stone')")
	p.expect("#types .entry", "stone1")
	p.do(chromedp.Reload())
	p.settle().expect("#types .entry", "stone1")
	p.expect("#history .entry", "g.addV('stone')")

	p = visit(t, browser, p.server, "/?graph=absent").settle()
	p.expectPart("#error", "There is no graph absent")
	p.expectPart("#types", "plant6")
}

func hostileText(t *testing.T, browser context.Context) {
	const (
		label = `<img src=x onerror=alert(1)>'"\${1}`
		key   = `</td><script>alert(2)</script>`
		text  = `<svg onload=alert(3)>`
	)
	p := visit(t, browser, binary.Serve(t, "--memory"), "/").settle()
	p.run("label = " + traversalop.Literal(label) + "; key = " + traversalop.Literal(key) + "; text = " + traversalop.Literal(text) + `
g.addV(label).property(id, text).property(key, text).property('__proto__', 'a\u202Eb').property('@type', '"@value":1').as('a').
  addV('constructor').addE(label).from('a').iterate()
schema.traversal().vertexType(label).constraint('description', text).iterate()`)
	noMarkup := func() {
		t.Helper()
		p.expectThat(`document.querySelectorAll("img, script, [onload], [onerror]").length == 2`) // the logo and main.js
	}
	p.expect("#error p", "")
	p.expect(".card h3 bdi", label+"|constructor|"+label)
	p.expect(".card em", text)
	p.screenshot("hostile")
	noMarkup()

	p.click(".card button", label)
	p.expect("thead button", "id|label|"+key+"|__proto__|@type")
	p.expect("td", text+"|"+label+"|"+text+`|a\u202eb|"@value":1`)
	p.click("#graph-tab", "")
	p.click(".vertex", text)
	p.expectCount(".vertex", 2)
	p.expect(".bundles bdi", label)
	p.expectPart("#details dt", key)
	noMarkup()

	for _, quote := range []string{`'`, `"`} {
		p.paste("g.V().hasLabel(" + quote + "<")
		p.control(" ")
		p.expect(offered, label)
		p.press(kb.Enter, ").count()")
		p.control(kb.Enter)
		p.settle().expect("td", "1")
	}
	p.run("g.inject(1).fail(" + traversalop.Literal(text) + ")")
	p.expectPart("#error", text)
	noMarkup()

	// Were a module ever to hand text to the HTML parser, the policy would stop it.
	call(p, log.Disable, cdp.Empty{}) // this breach of it is meant
	p.expectThat(`(() => { try { document.body.innerHTML = "<b>" } catch (error) { return error instanceof TypeError } return false })()`)
}

func passwordsAndRoles(t *testing.T, browser context.Context) {
	users := filepath.Join(t.TempDir(), "users")
	setUser := func(name, role, password string) {
		binary.Shell{Stdin: password + "\n"}.Run(t, "user", name, "--role", role, "--users", users)
	}
	const password = "pässword:long enough"
	setUser("rita", "read", password)
	setUser("wim", "write", password)
	p := visit(t, browser, serveGarden(t, "--users", users), "/")
	asks := func() { t.Helper(); p.await(`all("#login :focus").length`, "1") }

	asks()
	p.expect("#types .entry", "")
	p.press(kb.Escape, kb.Escape, "rita", kb.Tab, "wrong", kb.Enter)
	p.await(`all("#login-error")[0].textContent`, "The user or the password is wrong.")
	p.press(password, kb.Enter)
	p.settle().expect("#user > *", "rita|read")
	p.run("g.V().count()")
	p.expect("td", "9")
	p.run("g.addV('weed')")
	p.expect("#error code", "denied")
	p.expectThat(`!JSON.stringify([localStorage, sessionStorage, document.cookie, location]).match(/ssword|Basic/)`)

	p.do(chromedp.MouseClickXY(p.centre("#sign-out", "")))
	asks()
	p.expectThat(`!JSON.stringify(localStorage).includes("weed")`)
	p.press("wim", kb.Tab, password, kb.Enter)
	p.settle().run("g.addV('weed').label()")
	p.expect("td", "weed")
	p.run("schema.traversal().addVType('pest')")
	p.expect("#error code", "denied")

	// A changed password is asked for again, and the query is kept.
	setUser("wim", "admin", "another password")
	p.control(kb.Enter)
	asks()
	p.screenshot("login")
	p.press(kb.Tab, "another password", kb.Enter)
	p.await(`all("#user")[0].textContent`, "wimadmin")
	p.control(kb.Enter)
	p.settle().expectPart("#types", "pest0")
}

func keyboardAlone(t *testing.T, browser context.Context) {
	p := inGarden(t, browser)
	p.press("g.V().has('name', 'Ada').out()")
	p.control(kb.Enter)
	p.settle().press(kb.Tab, kb.Tab)
	p.expect(":focus", "Table")
	p.press(strings.Repeat(kb.Tab, 6), kb.ArrowDown, kb.Enter) // past five headings
	p.expect("#details dd", "maize|grass|250")
	p.press(kb.Escape)
	p.expectCount("#details", 0)

	p.press("1", kb.ArrowRight)
	p.settle().press(kb.Tab, kb.PageDown)
	p.expect(":focus text", "maize")
	p.press(kb.Enter)
	p.settle().expect(".vertex text", "bean|maize|squash|Ada|pea")
	p.expect(":focus text", "maize")
	const across = `document.activeElement.getBoundingClientRect().x`
	p.press(kb.ArrowLeft)
	left := value[float64](p, across)
	p.press(kb.ArrowRight)
	if right := value[float64](p, across); right <= left {
		t.Errorf("the right arrow went from %v to %v", left, right)
	}
	p.press(kb.Delete)
	p.expectCount(".vertex", 4)
	p.expectCount(".vertex:focus", 1)
	const extent = `document.getElementById("canvas").getBBox().width`
	before := value[float64](p, extent)
	if p.press("+"); value[float64](p, extent) <= before {
		t.Error("+ did not zoom in")
	}

	p.press("3", kb.Tab, kb.Enter)
	p.settle().expect("#query:focus", "g.V().hasLabel('gardener').limit(100)")
	p.control(kb.ArrowUp)
	p.expect("#query", "g.V().has('name', 'Ada').out()")
	p.press(kb.Escape, "?")
	p.expect("dialog h2", "Shortcuts")
	p.screenshot("keys")
	p.press(kb.Escape, "/")
	p.expectCount("#query:focus", 1)
}

func themes(t *testing.T, browser context.Context) {
	const background, light, dark = "getComputedStyle(document.documentElement).backgroundColor", "rgb(255, 255, 255)", "rgb(23, 27, 26)"
	p := inGarden(t, browser)
	p.await(background, light)
	p.prefer("dark")
	p.await(background, dark)
	p.do(chromedp.Focus(chromedp.CSS("#theme")))
	p.press("l")
	p.await(background, light)
	p.do(chromedp.Reload())
	p.settle().await(background, light)

	p.do(chromedp.EmulateViewport(420, 800))
	p.run("g.V()")
	p.expectThat("document.documentElement.scrollWidth <= innerWidth")
	p.screenshot("narrow")
}

func TestFilesOverHTTP(t *testing.T) {
	base := "http://" + binary.Serve(t, "--memory").Address
	get := func(path, etag string, status int) (http.Header, string) {
		t.Helper()
		request, _ := http.NewRequestWithContext(t.Context(), http.MethodGet, base+path, nil)
		request.Header.Set("If-None-Match", etag)
		response, err := http.DefaultClient.Do(request)
		if err != nil {
			t.Fatal(err)
		}
		defer response.Body.Close()
		body, err := io.ReadAll(response.Body)
		if err != nil || response.StatusCode != status {
			t.Fatalf("%s: status %d, want %d (%v)", path, response.StatusCode, status, err)
		}
		return response.Header, string(body)
	}
	header, page := get("/", "", http.StatusOK)
	if policy := header.Get("Content-Security-Policy"); !strings.HasPrefix(policy, "default-src 'none';") || strings.Contains(policy, "unsafe") {
		t.Errorf("the policy is %q", policy)
	}
	get("/", header.Get("ETag"), http.StatusNotModified)
	if _, redirected := get("/ui/", "", http.StatusOK); redirected != page {
		t.Error("/ui/ does not lead to the page")
	}
	for _, path := range []string{"/ui/absent.js", "/ui/../workbench.go", "/ui/."} {
		get(path, "", http.StatusNotFound)
	}
	files, err := os.ReadDir("../../internal/workbench/page")
	if err != nil {
		t.Fatal(err)
	}
	for _, file := range files {
		if header, _ := get("/ui/"+file.Name(), "", http.StatusOK); header.Get("Content-Type") == "" {
			t.Errorf("%s has no media type", file.Name())
		}
	}
}
