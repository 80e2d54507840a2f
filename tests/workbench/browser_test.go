// Package workbench_test uses the workbench in headless Chromium, against the real command.
//
// Each test also fails if its page throws, breaks its Content-Security-Policy, opens
// a dialog, or asks anything of another host.
package workbench_test

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/trellis/trellis/internal/testkit/outside"
	"github.com/trellis/trellis/tests/internal/binary"
)

const patience = time.Minute

func TestMain(m *testing.M) { binary.Main(m) }

// startBrowser starts a Chromium that resolves no name, and ends with the test.
func startBrowser(t *testing.T) context.Context {
	path, err := exec.LookPath("chromium")
	if err != nil {
		path = outside.Tool(t, "bin/chromium")
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(path), chromedp.DisableGPU, chromedp.StartTimeout(patience),
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true), chromedp.Flag("no-proxy-server", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
		chromedp.Flag("disable-lcd-text", true), chromedp.Flag("no-sandbox", os.Geteuid() == 0))
	allocator, release := chromedp.NewExecAllocator(context.Background(), options...)
	t.Cleanup(release)
	browser, closeBrowser := chromedp.NewContext(allocator)
	t.Cleanup(closeBrowser)
	if err := chromedp.Do(browser); err != nil {
		t.Fatal(err)
	}
	return browser
}

// tab is the workbench in a browser, used by real key presses and clicks.
type tab struct {
	*testing.T
	ctx    context.Context
	server *binary.Server

	mutex    sync.Mutex
	problems []string
}

// visit opens a server's page. A server has its own port, and so its own storage.
func visit(t *testing.T, browser context.Context, server *binary.Server, path string) *tab {
	p := &tab{T: t, server: server}
	ctx, closeTab := chromedp.NewContext(browser, chromedp.WithListener(p.watch))
	p.ctx = ctx
	t.Cleanup(func() {
		closeTab()
		p.mutex.Lock()
		defer p.mutex.Unlock()
		for _, problem := range p.problems {
			t.Error(problem)
		}
	})
	p.check(chromedp.Do(ctx, chromedp.EmulateViewport(1280, 800)))
	p.prefer("light")
	p.do(chromedp.Navigate("http://" + server.Address + path))
	return p
}

func (p *tab) watch(event any) {
	var problem string
	switch event := event.(type) {
	case *runtime.EventExceptionThrown:
		problem = fmt.Sprint("the page threw: ", event.ExceptionDetails.Text, " ", event.ExceptionDetails.Exception.Description)
	case *page.EventJavascriptDialogOpening:
		problem = "the page opened a dialog: " + event.Message
	case *log.EventEntryAdded:
		if event.Entry.Source == "security" || event.Entry.Level == "error" && strings.Contains(event.Entry.URL, "/ui/") {
			problem = "the browser logged: " + event.Entry.Text + " " + event.Entry.URL
		}
	case *network.EventRequestWillBeSent:
		if !strings.HasPrefix(event.Request.URL, "http://"+p.server.Address+"/") {
			problem = "the page asked for " + event.Request.URL
		}
	}
	if problem != "" {
		p.mutex.Lock()
		defer p.mutex.Unlock()
		p.problems = append(p.problems, problem)
	}
}

func (p *tab) check(err error) {
	p.Helper()
	if err != nil {
		p.Fatal(err)
	}
}

func (p *tab) do(actions ...chromedp.Action[chromedp.Void]) {
	p.Helper()
	ctx, stop := context.WithTimeout(p.ctx, patience)
	defer stop()
	p.check(chromedp.Do(ctx, actions...))
}

func call[P, R any](p *tab, command cdp.Command[P, R], parameters P) {
	p.Helper()
	_, err := chromedp.Call(p.ctx, command, parameters)
	p.check(err)
}

// prefer sets the system's colour scheme. With reduced motion, a vertex is where it will stay.
func (p *tab) prefer(scheme string) {
	call(p, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Features: []*emulation.MediaFeature{
		{Name: "prefers-color-scheme", Value: scheme}, {Name: "prefers-reduced-motion", Value: "reduce"},
	}})
}

// evaluate gives an expression's value, once the browser has drawn what is due. In
// the expression, all(selector) is an array of the visible elements that match.
func evaluate[T any](p *tab, expression string) (T, error) {
	ctx, stop := context.WithTimeout(p.ctx, patience)
	defer stop()
	return chromedp.Run(ctx, chromedp.Evaluate[T](`(async () => {
		await new Promise(drawn => requestAnimationFrame(() => setTimeout(drawn)));
		const all = selector => [...document.querySelectorAll(selector)].filter(element => element.checkVisibility({visibilityProperty: true}));
		return `+expression+`})()`, chromedp.EvalAwaitPromise))
}

func value[T any](p *tab, expression string) T {
	p.Helper()
	result, err := evaluate[T](p, expression)
	p.check(err)
	return result
}

// await waits until an expression's text is as wanted.
func (p *tab) await(expression, want string) {
	p.Helper()
	for deadline := time.Now().Add(patience); ; time.Sleep(20 * time.Millisecond) {
		got, err := evaluate[string](p, "String("+expression+")") // it fails while the page reloads
		if err == nil && got == want {
			return
		}
		if time.Now().After(deadline) {
			p.Fatalf("%s\n got %q (%v)\nwant %q", expression, got, err, want)
		}
	}
}

// settle waits until the page has its answers.
func (p *tab) settle() *tab {
	p.Helper()
	p.await(`all("main[aria-busy=false]").length + all("[aria-busy=true]").length * 2`, "1")
	return p
}

func quoted(text string) string {
	encoded, _ := json.Marshal(text)
	return string(encoded)
}

// texts joins the texts of the visible elements that match, with bars.
func (p *tab) texts(selector string) string {
	p.Helper()
	return value[string](p, "all("+quoted(selector)+`).map(element => element.value && element.localName != "li" ? element.value : element.textContent).join("|")`)
}

func (p *tab) expect(selector, want string) {
	p.Helper()
	if got := p.texts(selector); got != want {
		p.Errorf("%s\n got %.600q\nwant %q", selector, got, want)
	}
}

func (p *tab) expectPart(selector, part string) {
	p.Helper()
	if got := p.texts(selector); !strings.Contains(got, part) {
		p.Errorf("%s\n got %.600q\nwant it to contain %q", selector, got, part)
	}
}

func (p *tab) expectCount(selector string, want int) {
	p.Helper()
	if got := value[int](p, "all("+quoted(selector)+").length"); got != want {
		p.Errorf("%s: got %d elements, want %d", selector, got, want)
	}
}

func (p *tab) expectThat(condition string) {
	p.Helper()
	if !value[bool](p, condition) {
		p.Errorf("false: %s", condition)
	}
}

// expectApart fails if any two of the elements overlap.
func (p *tab) expectApart(selector string) {
	p.Helper()
	p.expectThat("all(" + quoted(selector) + `).map(element => element.getBoundingClientRect()).every((a, i, boxes) =>
		boxes.slice(0, i).every(b => a.right - 1 < b.left || b.right - 1 < a.left || a.bottom - 1 < b.top || b.bottom - 1 < a.top))`)
}

// centre returns the place of the first element that matches and has the text.
func (p *tab) centre(selector, text string) (x, y float64) {
	p.Helper()
	place := value[[]float64](p, fmt.Sprintf(`all(%s).filter(element => element.textContent.includes(%s)).slice(0, 1).flatMap(element => {
		element.scrollIntoView({block: "nearest", inline: "nearest"});
		const box = element.getBoundingClientRect();
		return [box.x + box.width / 2, box.y + box.height / 2];
	})`, quoted(selector), quoted(text)))
	if len(place) == 0 {
		p.Fatalf("no %s has the text %q, of %.600q", selector, text, p.texts(selector))
	}
	return place[0], place[1]
}

func (p *tab) click(selector, text string) {
	p.Helper()
	p.do(chromedp.MouseClickXY(p.centre(selector, text)))
	p.settle()
}

// press sends each key's text with the key, as a keyboard does. chromedp.KeyEvent
// sends it apart, and so types it even where the page has taken the key.
func (p *tab) press(keys ...string) {
	p.Helper()
	for _, key := range strings.Join(keys, "") {
		events := kb.Encode(key)
		down, up := events[0], events[len(events)-1]
		down.Text = events[1].Text
		call(p, input.DispatchKeyEvent, *down)
		call(p, input.DispatchKeyEvent, *up)
	}
}

func (p *tab) control(key string) {
	p.Helper()
	p.do(chromedp.KeyEvent(key, chromedp.KeyModifiers(kb.ModifierCtrl)))
}

// paste replaces the editor's text.
func (p *tab) paste(script string) {
	p.Helper()
	p.do(chromedp.MouseClickXY(p.centre("#editor", "")))
	p.control("a")
	call(p, input.InsertText, input.InsertTextParams{Text: script})
}

func (p *tab) run(script string) {
	p.Helper()
	p.paste(script)
	p.control(kb.Enter)
	p.settle()
}
