package gremlinserver_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gorilla/websocket"

	"github.com/trellis/trellis/datagraph/value"
	"github.com/trellis/trellis/internal/lang/invoke"
	"github.com/trellis/trellis/internal/wire/graphbinary"
	"github.com/trellis/trellis/internal/wire/graphson"
	"github.com/trellis/trellis/internal/wire/message"
	"github.com/trellis/trellis/traversal"
	"github.com/trellis/trellis/trellistest"
)

func TestResultsComeInBatchesThatEndWithAFullAnswer(t *testing.T) {
	w := dial(t, trellistest.NewServer(t))
	for request, want := range map[*message.Request][]string{
		script("1..128"):                              {"206:64", "200:64"},
		script("1..5", "batchSize", int64(2)):         {"206:2", "206:2", "200:1"},
		script("g.V()"):                               {"204:0"},
		script("''"):                                  {"200:1"},
		script("(1..3).collect { 'x' * 200000 }"):     {"206:1", "206:1", "200:1"},
		script("g.inject(1, 1, 1).barrier()"):         {"200:3"},
		bytecode(g.Inject(1, 1, 1).Barrier()):         {"200:1"},
		script("g.with('batchSize', 1).inject(1, 2)"): {"206:1", "200:1"},
	} {
		w.send(request)
		var got []string
		for status := message.PartialContent; status == message.PartialContent; {
			response := w.receive()
			status = response.Status
			got = append(got, fmt.Sprintf("%d:%d", status, len(response.Data)))
		}
		if !slices.Equal(got, want) {
			t.Errorf("%v came as %v, want %v", request.Args, got, want)
		}
	}
}

func TestBytecodeGivesTraversersAndScriptsBareValues(t *testing.T) {
	w := dial(t, trellistest.NewServer(t))
	if got := w.answer(w.send(bytecode(g.Inject(nil)))).Data; !slices.Equal(got, []any{message.Traverser{Bulk: 1}}) {
		t.Errorf("bytecode gave %v", got)
	}
	w.expect(script("null"), "[null]")
	w.expect(script(""), "[null]")
	w.expect(script("[a: 1, b: 2]"), "[{a=1}, {b=2}]")
	w.expect(script("x + 1", "bindings", value.MapOf("x", int32(1))), "[2]")
}

func TestTheConsoleGetsText(t *testing.T) {
	w := dial(t, trellistest.NewServer(t))
	w.mediaType = graphbinary.StringsMediaType
	got := w.answer(w.send(script("[g.addV().property(id, 1).next(), null, [a: [1]]]"))).Data
	if !slices.Equal(got, []any{"v[1]", "null", "{a=[1]}"}) {
		t.Errorf("got %#v", got)
	}
	w.check(w.answer(w.send(script("[a: 1]"))), "[a=1]")
}

func TestGraphSONInEachKindOfFrame(t *testing.T) {
	w := dial(t, trellistest.NewServer(t))
	// An older community client's request: no types, a bare id and null bindings.
	const request = `{"requestId":"cb682578-9d92-4499-9ebc-5c6aa73c5397","op":"eval","processor":"",
		"args":{"gremlin":"x.inject([1L])","bindings":null,"rebindings":{"x":"g"},"language":"gremlin-groovy"}}`
	const v3, v2 = `"data":{"@type":"g:List","@value":[{"@type":"g:List"`, `"data":[[{"@type":"g:Int64","@value":1}]]`
	for mediaType, want := range map[string]string{
		"": v3, "application/json": v3, "application/vnd.gremlin-v3.0+json": v3, "application/vnd.gremlin-v2.0+json": v2,
		"application/vnd.gremlin-v3.0+json;types=false": `"data":[[1]]`, "application/vnd.gremlin-v2.0+json;types=false": `"data":[[1]]`,
	} {
		sent, frame := websocket.BinaryMessage, prefixed(mediaType, []byte(request))
		if mediaType == "" {
			sent, frame = websocket.TextMessage, []byte(request)
		}
		w.sendRaw(sent, frame)
		if received, text := w.receiveRaw(); received != sent || !strings.Contains(string(text), want) {
			t.Errorf("%q: got a frame of type %d with %s", mediaType, received, text)
		}
	}
}

func TestErrorsHaveAStatusAndACodeAndLeaveTheSocketUsable(t *testing.T) {
	w := dial(t, trellistest.NewServer(t))
	unknownStep := &traversal.Bytecode{Steps: []traversal.Instruction{{Name: "V"}, {Name: "frobnicate"}}}
	wrongProcessor := script("1")
	wrongProcessor.Processor = "other"
	cases := []struct {
		request *message.Request
		status  message.Status
		code    string
	}{
		{newRequest("dance"), 498, "operation"},
		{wrongProcessor, 499, "request"},
		{newRequest("eval"), 499, "request"},
		{newRequest("bytecode", "gremlin", "g.V()"), 499, "request"},
		{script("1", "batchSize", int32(0)), 499, "request"},
		{script("1", "materializeProperties", []any{}), 499, "request"},
		{script("1", "aliases", value.MapOf("g", "nowhere")), 499, "notFound"},
		{script("g.V("), 597, "syntax"},
		{script("g.inject('a').sum().math('_')"), 597, "evaluation"},
		{bytecode(g.Inject("a").Math("_")), 500, "evaluation"},
		{bytecode(g.Inject(1).Fail("no")), 595, "fail"},
		{newRequest("bytecode", "gremlin", unknownStep), 599, "unsupported"},
		{bytecode(g.Inject(1).Map(invoke.Lambda{Script: "class A {}", Language: "gremlin-groovy", Arity: 1})), 599, "unsupported"},
	}
	for _, c := range cases {
		w.expectRefusal(c.request, c.status, c.code)
		w.expect(script("1"), "[1]")
	}
	attributes := w.answer(w.send(script("1\n+ )"))).Attributes
	if line, _ := attributes.Get("line"); line != int32(2) {
		t.Errorf("a syntax error has the attributes %v", attributes)
	}
	if said, _ := w.answer(w.send(script("g.inject(1).fail('no')"))).Attributes.Get("failStepMessage"); said != "no" {
		t.Errorf("failStepMessage is %q", said)
	}
}

func TestAnUnreadableRequestIsAnsweredUnderItsID(t *testing.T) {
	w := dial(t, trellistest.NewServer(t))
	request := script("g.V().count()")
	frame := w.frame(request)
	w.sendRaw(websocket.BinaryMessage, frame[:len(frame)-3])
	w.checkRefusal(w.answer(request), 499, "input")

	w.sendRaw(websocket.BinaryMessage, nil)
	if response := w.checkRefusal(w.receive(), 499, "input"); response.ID.Valid {
		t.Errorf("an empty frame was answered under the id %v", response.ID)
	}
	w.sendRaw(websocket.TextMessage, []byte("hello"))
	_, text := w.receiveRaw()
	w.checkRefusal(must(graphson.Decoder{}.DecodeResponse(text)), 499, "input")
	w.expect(script("1"), "[1]")
}

func TestALongQueryHoldsUpNeitherPingsNorOtherQueries(t *testing.T) {
	w := dial(t, trellistest.NewServer(t))
	pong := ""
	w.SetPongHandler(func(data string) error {
		pong = data
		return nil
	})
	w.send(script(forever))
	if err := w.WriteControl(websocket.PingMessage, []byte("there?"), time.Now().Add(patience)); err != nil {
		t.Fatal(err)
	}
	waiting := map[string]string{}
	for i := range 200 {
		waiting[w.send(script(fmt.Sprint(i))).ID.UUID.String()] = fmt.Sprintf("[%d]", i)
	}
	for range 200 {
		response := w.receive()
		w.check(response, waiting[response.ID.UUID.String()])
		delete(waiting, response.ID.UUID.String())
	}
	if pong != "there?" {
		t.Error("the ping was not answered")
	}
}

func TestMaterializeProperties(t *testing.T) {
	w := dial(t, trellistest.NewServer(t))
	w.expect(script("g.addV().property('name', 'ada').iterate()"), "[]")
	options := &traversal.Strategy{Name: "OptionsStrategy", Config: map[string]any{"materializeProperties": "tokens"}}
	inBytecode := bytecode(g.V())
	inBytecode.Arg("gremlin").(*traversal.Bytecode).Source = []traversal.Instruction{{Name: "withStrategies", Args: []any{options}}}
	for request, want := range map[*message.Request]int{
		script("g.V()"): 1, script("g.V()", "materializeProperties", "tokens"): 0, inBytecode: 0,
		script("g.with('materializeProperties', 'all').V()", "materializeProperties", "tokens"): 1,
		script("g.V() // g.with('materializeProperties', 'tokens')"):                            1,
	} {
		result := w.answer(w.send(request)).Data[0]
		if traverser, ok := result.(message.Traverser); ok {
			result = traverser.Value
		}
		if got := len(result.(*value.Vertex).Properties); got != want {
			t.Errorf("%v gave %d properties, want %d", request.Args, got, want)
		}
	}
}

func TestEachDriverGetsTypesThatItCanRead(t *testing.T) {
	server := trellistest.NewServer(t)
	const query = "[datetime('2020-01-01T00:00:00Z'), g.inject(1).tree().next(), 1.5M, g.addV().property('a', 1).next()]"
	for userAgent, want := range map[string]string{
		"app Gremlin-Java.3.6.8 11 Linux.5 amd64":       "DateTime Tree BigDecimal 1",
		"app Gremlin-Go.3.8.1 go1.26 linux.5 amd64":     "DateTime Map BigDecimal 1",
		"app Gremlin-Python.3.7.2 3.11 Linux.5 x86_64":  "Date Map BigDecimal 1",
		"app Gremlin-Python.3.6.8 3.11 Linux.5 x86_64":  "Date Map BigDecimal 0",
		"app Gremlin-Javascript.3.6.4 v20 Linux.5 x64":  "Date Map Double 0",
		"Mozilla/5.0 (X11; Linux x86_64)":               "DateTime Map Double 1",
		"Node.js/22":                                    "Date Map Double 1",
		"app gremlin-dotnet.3.8.1 .NET_8 Linux.5 amd64": "DateTime Map BigDecimal 1",
	} {
		w := dial(t, server, "User-Agent", userAgent)
		response := w.answer(w.send(script(query)))
		if len(response.Data) != 4 {
			t.Fatal(response.Message)
		}
		data := response.Data
		got := fmt.Sprint(value.TypeName(data[0]), " ", value.TypeName(data[1]), " ", value.TypeName(data[2]), " ", len(data[3].(*value.Vertex).Properties))
		if got != want {
			t.Errorf("%s got %s, want %s", userAgent, got, want)
		}
	}
}

func TestAShapeIsTextUntilTheDriverHasSentOne(t *testing.T) {
	server := trellistest.NewServer(t)
	knowing, stock := dial(t, server), dial(t, server)
	knowing.expect(bytecode(g.AddV().Property("place", must(value.GeoshapeOf(1, 2))).Count()), "[1]")
	for want, w := range map[string]wire{"Geoshape": knowing, "String": stock} {
		if got := value.TypeName(w.answer(w.send(script("g.V().values('place')"))).Data[0]); got != want {
			t.Errorf("got a %s, want a %s", got, want)
		}
	}
}

func BenchmarkTrivialRequest(b *testing.B) {
	w := dial(b, trellistest.NewServer(b))
	for name, request := range map[string]*message.Request{"bytecode": bytecode(g.Inject(1)), "script": script("g.inject(1)")} {
		b.Run(name, func(b *testing.B) {
			w.expect(request, "[1]")
			frame := w.frame(request)
			b.ReportAllocs()
			for b.Loop() {
				if err := w.WriteMessage(websocket.BinaryMessage, frame); err != nil {
					b.Fatal(err)
				}
				if _, _, err := w.NextReader(); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
