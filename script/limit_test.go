package script_test

import (
	"context"
	"strings"
	"testing"
	"time"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/serving"
)

var smallMemory = serving.Limits{Memory: 4 << 20}

func TestGrowthMeetsTheMemoryLimit(t *testing.T) {
	db := garden(t)
	const big, doubled = "s = 'x' * 100000; ", "l = [1]; 60.times { l = [l, l] }; "
	for _, text := range []string{
		"s = 'x'; while (true) s += s",
		"s = 'x'; while (true) s = \"$s$s\"",
		"s = 'xx'; while (true) s = s.replace('x', s)",
		"s = 'xx'; while (true) s = s.replaceAll('x', s)",
		"'x' * Long.MAX_VALUE",
		"'x'.padLeft(2000000000)",
		"[1] * 2000000000",
		"l = []; l[2000000000] = 1",
		"l = []; while (true) l << 1",
		"l = [1]; while (true) l.addAll(l)",
		"l = []; while (true) l = [l]",
		"m = [:]; for (i in 0..<Integer.MAX_VALUE) m[i] = i",
		"b = new StringBuilder(); while (true) b << 'xxxxxxxx'",
		"f = { 0 }; while (true) { def inner = f; f = { inner() } }",
		"(1..2000000000).toList()",
		"g.inject(1..2000000000)",
		"g.inject(0).repeat(identity()).emit().toList()",
		"g.inject(1).repeat(union(identity(), identity()).barrier()).times(40).toBulkSet().toList()",
		"t = __.identity(); while (true) t = __.union(t, t)",
		"t = g.V(); while (true) t.out()",
		"l = []; while (true) { t = g.V(); t.next(); l << t }",
		"l = []; while (true) l << TinkerGraph.open()",
		"other = TinkerGraph.open(); while (true) other.addVertex('k', 'x' * 1000)",
		doubled + "l.toString()",
		doubled + "l == l",
		doubled + "[(l): 1]",
		doubled + "l.flatten()",
		doubled + "g.inject(l)",
		doubled + "l",
		big + "(1..1000).collect { s + it }.size()",
		big + "(1..1000).collect { [] }.each { it << s + 1; null }.size()",
		big + "(1..1000).join(s)",
		big + "def f(n) { def mine = s + n; f(n + 1) }\nf(0)",
		big + "([new StringBuilder(s)] * 1000).toString()",
		big + "(1..1000).collect { def mine = s + it; g.V().map { mine } }.size()",
		big + "try { s * 1000 } catch (Throwable e) { 'caught' }",
	} {
		ctx, cancel := context.WithTimeout(t.Context(), 20*time.Second)
		if _, err := execute(ctx, db, serving.Request{Script: text, Limits: smallMemory}); !fault.Is(err, fault.LimitMemory) {
			t.Errorf("%s: %v", text, err)
		}
		cancel()
	}
}

func TestGarbageIsNotCharged(t *testing.T) {
	db := garden(t)
	for _, text := range []string{
		"s = ''; 10000.times { s += 'xxxx' }; 1",
		"s = 'x' * 10000; for (i in 1..2000) { def l = [s + i] }; 1",
		"s = 'x' * 10000; (1..2000).collect { (s + it).size() }; 1",
		"s = 'x' * 10000; i = 0; while (s + i++ && i < 2000); 1",
		"1000.times { t = g.V(); t.next() }; 1",
		"[1].collectMany { g.inject(0).repeat(identity()).emit().limit(30000) }.size() / 30000",
		"v = g.V().next(); 10000.times { v.keys(); g.V().order().by('name').fold().next() }; 1",
		"100.times { TinkerGraph.open().addVertex() }; 1",
		"''" + strings.Repeat(" + 'xxxx'", 5000) + "; 1",
	} {
		expect(t, db, serving.Request{Script: text, Limits: smallMemory}, "[1]")
	}
}

func TestSessionVariablesShareTheLimit(t *testing.T) {
	session := garden(t).NewSession()
	defer session.Close()
	expect(t, session, serving.Request{Script: "l = []", Limits: smallMemory}, "[]")
	var err error
	for i := 0; i < 200 && err == nil; i++ {
		_, err = execute(t.Context(), session, serving.Request{Script: "l << 'x' * 50000; 1", Limits: smallMemory})
	}
	if !fault.Is(err, fault.LimitMemory) {
		t.Errorf("10 MB of variables: %v", err)
	}
	expect(t, session, serving.Request{Script: "l = null; ('x' * 2000000).size()", Limits: smallMemory}, "[2000000]")
}

func TestEveryLoopEndsWithItsRequest(t *testing.T) {
	db := garden(t)
	for _, text := range []string{
		"while (true);",
		"for (;;) { try { while (true) {} } catch (Throwable e) {} finally { continue } }",
		"for (i in 0..<Long.MAX_VALUE) {}",
		"Long.MAX_VALUE.times {}",
		"1.step(2, 1e-300) {}",
		"(0..<Long.MAX_VALUE).count(-1)",
		"def f(n) { n ? f(n - 1) + f(n - 1) : 0 }\nf(100)",
		"Thread.sleep(Long.MAX_VALUE)",
		"g.V().map { sleep(100000) }",
		"g.inject(0).repeat(identity()).emit().each {}",
		"l = [1]; 60.times { l = [l, l] }; l.toString()",
	} {
		ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
		if _, err := execute(ctx, db, serving.Request{Script: text}); !fault.Is(err, fault.LimitTime) {
			t.Errorf("%s: %v", text, err)
		}
		cancel()
	}
}

func TestDepthLimitIsTheRequests(t *testing.T) {
	db := garden(t)
	for _, text := range []string{
		strings.Repeat("[", 30) + "1" + strings.Repeat("]", 30) + ".flatten()",
		"def f(n) { n ? f(n - 1) : 1 }\nf(30)",
		"t = __.identity(); 30.times { t = __.local(t) }; g.inject(1).local(t)",
	} {
		expect(t, db, serving.Request{Script: text, Limits: serving.Limits{Depth: 20}}, "error limit.depth")
		expect(t, db, serving.Request{Script: text}, "[1]")
	}
}
