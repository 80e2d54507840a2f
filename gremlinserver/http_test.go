package gremlinserver_test

import (
	"fmt"
	"log/slog"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/trellis/trellis/gremlinserver"
	"github.com/trellis/trellis/internal/engine"
	"github.com/trellis/trellis/internal/wire/graphbinary"
	"github.com/trellis/trellis/internal/wire/graphson"
	"github.com/trellis/trellis/trellistest"
)

func TestEachWayOfAskingOverHTTP(t *testing.T) {
	base := trellistest.NewServer(t, trellistest.WithGraphs("other"), trellistest.WithScript("other.addV().iterate()")).HTTPURL
	const long = `{"@type":"g:Int64","@value":99}`
	cases := []struct{ path, body, accept, want string }{
		{"/?gremlin=100L-1", "", "", long},
		{"/gremlin?gremlin=a=1;a%2B1", "", "text/plain", "==>2\n"},
		{"/any/path?gremlin=x&bindings.x=hello", "", "text/plain", "==>hello\n"},
		{"/?gremlin=g.V().count()&aliases.g=other", "", "text/plain", "==>1\n"},
		{"/", `{"gremlin": "x", "bindings": {"x": 99}}`, "*/*", long},
		{"/gremlin", `{"query": "[1, 2]"}`, "text/plain", "==>1\n==>2\n"},
		{"/", `gremlin=` + url.QueryEscape("1+1"), "text/plain", "==>2\n"},
		{"/", `{"gremlin": "g.V().count()", "aliases": {"g": "other"}, "language": "gremlin-lang"}`, "text/plain", "==>1\n"},
		{"/", `{"gremlin": "g.V()"}`, "", `"code":200,"attributes":{"@type":"g:Map","@value":[]}},"result":{"data":{"@type":"g:List","@value":[]}`},
		{"/", `{"gremlin": "[[a: 1]]"}`, "text/plain;q=0.5, application/vnd.gremlin-v3.0+json; types=false", `"data":[{"a":1}]`},
		{"/", `{"gremlin": "1", "requestId": "cb682578-9d92-4499-9ebc-5c6aa73c5397"}`, "", `{"requestId":"cb682578-9d92-4499-9ebc-5c6aa73c5397"`},
	}
	for _, c := range cases {
		fetch(t, base+c.path, c.body, "Accept", c.accept).expect(t, 200, c.want)
	}
}

func TestWholeMessagesAsPythonPostsThem(t *testing.T) {
	base := trellistest.NewServer(t).HTTPURL
	request := bytecode(g.Inject("a"))
	const v3 = "application/vnd.gremlin-v3.0+json"
	text := must(graphson.Encoder{}.AppendRequest(nil, request))
	for _, body := range [][]byte{text, prefixed(v3, text)} {
		fetch(t, base, string(body), "Content-Type", v3, "Accept", v3).expect(t, 200, `{"@type":"g:Traverser","@value":{"bulk"`)
	}
	w := wire{TB: t, mediaType: graphbinary.MediaType}
	post := func(frame []byte) reply {
		return fetch(t, base, string(frame), "Content-Type", w.mediaType, "Accept", w.mediaType)
	}
	w.check(must(graphbinary.Decoder{}.DecodeResponse([]byte(post(w.frame(request)).text))), "[a]")
	failing := script("g.V(")
	post(w.frame(failing)).expect(t, 400, `"requestId":"`+failing.ID.UUID.String())
}

func TestAMessageThatIsRefusedUnreadKeepsItsID(t *testing.T) {
	request, w := script(strings.Repeat(" ", 1000)), wire{TB: t, mediaType: graphbinary.MediaType}
	for status, config := range map[int]gremlinserver.Config{401: withUsers(t, engine.RoleRead), 413: {Limits: gremlinserver.Limits{RequestBytes: 500}}} {
		fetch(t, serve(t, config).HTTPURL, string(w.frame(request)), "Content-Type", w.mediaType).expect(t, status, request.ID.UUID.String())
	}
}

func TestHTTPErrors(t *testing.T) {
	base := trellistest.NewServer(t).HTTPURL
	fetch(t, base, "").expect(t, 400, "no gremlin script supplied")
	fetch(t, base, "g.V()").expect(t, 400, `the body is not JSON`)
	fetch(t, base, "[1]").expect(t, 400, "no gremlin script supplied")
	fetch(t, base, `{"gremlin": 1}`).expect(t, 400, `"code":"request"`)
	fetch(t, base, `{"gremlin": "g.V("}`).expect(t, 400, `"code":"syntax","line":1`)
	fetch(t, base, `{"gremlin": "g.addV().fail('no')"}`).expect(t, 500, `"code":"fail"`)
	fetch(t, base, `{"gremlin": "g.addV()"}`, "Accept", "image/png").expect(t, 400, "image/png")
	fetchBy(t, http.MethodPut, base, "").expect(t, 405, "GET, POST")
	fetch(t, base+"?gremlin=g.V().count()", "", "Accept", "text/plain").expect(t, 200, "==>0")
}

func TestThePageAnswersWhereThereIsNoQuery(t *testing.T) {
	page := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { fmt.Fprint(w, "page at ", r.URL.Path) })
	base := serve(t, gremlinserver.Config{Page: page}).HTTPURL
	fetch(t, base, "", "Sec-Fetch-Site", "cross-site").expect(t, 200, "page at /")
	fetch(t, base+"/ui/app.js", "").expect(t, 200, "page at /ui/app.js")
	fetch(t, base+"/?gremlin=7", "", "Accept", "text/plain").expect(t, 200, "==>7")
}

func TestRunningQueriesAreListedAndCanceled(t *testing.T) {
	server := trellistest.NewServer(t)
	w, status := dial(t, server), server.HTTPURL+"/gremlin/status"
	plain, named := w.send(script(forever)), w.send(script("g.with('queryId', 'mine'); "+forever))
	awaitStatus(t, server, "running", 2)
	fetch(t, status, "").expect(t, 200, `"runningQueryCount":2`)
	fetch(t, status+"?queryId="+plain.ID.UUID.String(), "").expect(t, 200, `"queryString":"`+forever)
	fetch(t, status+"?cancelQuery&queryId=other", "").expect(t, 400, "notFound")

	fetch(t, status, "cancelQuery&queryId=mine", "Content-Type", "application/x-www-form-urlencoded").expect(t, 200, "200 OK")
	w.checkRefusal(w.answer(named), 597, "canceled")
	fetchBy(t, http.MethodDelete, status+"/"+plain.ID.UUID.String(), "").expect(t, 200, "200 OK")
	w.checkRefusal(w.answer(plain), 597, "canceled")
}

func TestSummary(t *testing.T) {
	server := trellistest.NewServer(t, trellistest.WithScript(
		"g.addV('person').property('name', 'ada').as('a').addV('person').addV('city').addE('home').from('a').property('since', 1).iterate()"))
	summary := fetch(t, server.HTTPURL+"/pg/statistics/summary?mode=detailed", "")
	for _, want := range []string{
		`"graphSummary":{`, `"numNodes":3`, `"numEdges":1`, `"nodeLabels":["city","person"]`, `"edgeLabels":["home"]`, `"numNodeLabels":2`,
	} {
		summary.expect(t, 200, want)
	}
	fetch(t, server.HTTPURL+"/pg/statistics/summary?graph=nowhere", "").expect(t, 400, "notFound")
}

func TestMetricsAndTheSlowQueryLog(t *testing.T) {
	var log logBuffer
	server := serve(t, gremlinserver.Config{SlowQuery: 200 * time.Millisecond, Logger: slog.New(slog.NewTextHandler(&log, nil))})
	w := dial(t, server)
	w.expect(script("'quick'"), "[quick]")
	w.expectRefusal(script(forever, "evaluationTimeout", int64(210)), 598, "limit.time")
	if !log.has(`msg="slow query"`) || !log.has(forever) || log.has("quick") {
		t.Errorf("the log is %s", &log.text)
	}
	metrics := fetch(t, server.HTTPURL+"/metrics", "")
	for _, want := range []string{
		`trellis_requests_total{code="ok"} 1`, `trellis_requests_total{code="limit.time"} 1`,
		"trellis_query_duration_seconds_count 2", "trellis_connections 2", "trellis_results_total 1",
	} {
		metrics.expect(t, 200, want)
	}
}
