package remote

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"github.com/trellis/trellis"
	"github.com/trellis/trellis/graphio"
	"github.com/trellis/trellis/gremlinserver"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/trellistest"
)

func fileOf(name, text string) graphio.File {
	return graphio.File{Name: name, Size: int64(len(text)), Open: func() (io.ReadCloser, error) { return io.NopCloser(strings.NewReader(text)), nil }}
}

// people is a CSV file of n vertices.
func people(n int) graphio.File {
	rows := []string{"~id,~label,name:String"}
	for i := range n {
		rows = append(rows, fmt.Sprintf("%d,person,name %d", i, i))
	}
	return fileOf("data/people.csv", strings.Join(rows, "\n"))
}

// folder takes the files of an export.
type folder map[string]*bytes.Buffer

func (f folder) create(name string) (io.Writer, error) {
	f[name] = &bytes.Buffer{}
	return f[name], nil
}

func TestAGraphTravelsFreeOfTheLimitsOnQueries(t *testing.T) {
	limits := gremlinserver.Limits{RequestBytes: 1000, Timeout: time.Nanosecond, TransactionBytes: 1000}
	server := trellistest.NewServer(t, trellistest.WithConfig(gremlinserver.Config{Limits: limits}))
	source, target := connect(t, Options{URL: server.URL}), connect(t, Options{URL: server.URL, Graph: "copy"})

	var progress graphio.Progress
	var options trellis.LoadOptions
	options.Progress = func(p graphio.Progress) { progress = p }
	report, err := source.Load(t.Context(), []graphio.File{fileOf("édges.csv", "~id,~from,~to,~label\n1,0,1,knows"), people(5000)}, options)
	if err != nil || report.Vertices != 5000 || report.Edges != 1 || progress.Done != progress.Total || progress.Done == 0 {
		t.Fatalf("the load gave %+v, %v, after %+v", report, err, progress)
	}

	out := folder{}
	report, err = source.Export(t.Context(), "out/", out.create, graphio.ExportOptions{})
	names := slices.Sorted(maps.Keys(out))
	if err != nil || report.Vertices != 5000 || !slices.Equal(names, []string{filepath.Join("out", "edges.csv"), filepath.Join("out", "vertices.csv")}) {
		t.Fatalf("the export gave %+v, %v, in %v", report, err, names)
	}
	exported := []graphio.File{fileOf(names[0], out[names[0]].String()), fileOf(names[1], out[names[1]].String())}
	_, err = target.Load(t.Context(), exported, trellis.LoadOptions{DryRun: true})
	check(t, err)
	_, err = target.Export(t.Context(), "none.json", out.create, graphio.ExportOptions{})
	expectError(t, err, fault.NotFound, "copy")
	_, err = target.Load(t.Context(), exported, trellis.LoadOptions{})
	check(t, err)
	expect(t, target, Request{Script: "g.V(0).out().values('name')", NoTimeLimit: true}, "[name 1]")
}

func TestALoadThatFailsLeavesNothing(t *testing.T) {
	client := connect(t, Options{URL: trellistest.NewServer(t).URL})
	_, err := client.Load(t.Context(), []graphio.File{people(3), fileOf("data/bad.csv", "~id,~label,age:Int\n9,person,old")}, trellis.LoadOptions{})
	if expectError(t, err, fault.Input, "data/bad.csv"); fault.From(err).Line != 2 {
		t.Errorf("the error is not placed on line 2: %+v", fault.From(err))
	}
	unreadable := graphio.File{Name: "torn.csv", Open: func() (io.ReadCloser, error) {
		return io.NopCloser(io.MultiReader(strings.NewReader("~id,~label\n9,person\n"), iotest.ErrReader(errors.New("bad sector")))), nil
	}}
	_, err = client.Load(t.Context(), []graphio.File{people(3), unreadable}, trellis.LoadOptions{})
	expectError(t, err, fault.Input, "torn.csv cannot be read: bad sector")
	expect(t, client, walk(g.V().Count()), "[0]")
	_, err = client.Export(t.Context(), "graph.xyz", folder{}.create, graphio.ExportOptions{})
	expectError(t, err, fault.Argument, "graph.xyz")
}

func TestAReaderMayNotLoadOrCreate(t *testing.T) {
	server := trellistest.NewServer(t, trellistest.WithConfig(gremlinserver.Config{Users: oneReader(t)}))
	options := Options{URL: server.URL, User: "ada", Password: "secret"}
	_, err := connect(t, options).Load(t.Context(), []graphio.File{people(50_000)}, trellis.LoadOptions{})
	expectError(t, err, fault.Denied, "write")
	check(t, connect(t, options).CreateGraph(t.Context()))
	options.Graph = "new"
	expectError(t, connect(t, options).CreateGraph(t.Context()), fault.Denied, "admin")
}

func TestAnAnswerThatFailsHalfwayIsNotTakenForWhole(t *testing.T) {
	for code, end := range map[fault.Code]func(http.ResponseWriter){
		fault.Storage: func(w http.ResponseWriter) {
			w.Header().Set(errorTrailer, `{"code":"storage","message":"the disk broke"}`)
		},
		Unreachable: func(http.ResponseWriter) { panic(http.ErrAbortHandler) },
	} {
		server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Trailer", errorTrailer)
			fmt.Fprint(w, strings.Repeat("x", 1<<16))
			end(w)
		}))
		expectError(t, connect(t, Options{URL: server.URL}).Backup(t.Context(), io.Discard), code, "broke")
		server.Close()
	}
}
