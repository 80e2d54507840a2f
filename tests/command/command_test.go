package command

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/trellis/trellis/tests/internal/binary"
)

func TestMain(m *testing.M) { binary.Main(m) }

const (
	people = "~id,~label,name:String\n1,person,Ada\n2,person,Bram\n"
	knows  = "~id,~from,~to,~label\n3,1,2,knows\n"
)

// newShell returns a shell in a new folder, which has people.csv and knows.csv.
func newShell(t *testing.T, variables ...string) binary.Shell {
	s := binary.Shell{Dir: t.TempDir(), Env: variables}
	write(t, s, "people.csv", people)
	write(t, s, "knows.csv", knows)
	return s
}

func write(t *testing.T, s binary.Shell, name, text string) {
	t.Helper()
	if err := os.WriteFile(filepath.Join(s.Dir, name), []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}

func exists(s binary.Shell, name string) bool {
	_, err := os.Stat(filepath.Join(s.Dir, name))
	return err == nil
}

func withInput(s binary.Shell, stdin string) binary.Shell {
	s.Stdin = stdin
	return s
}

// want checks the status, all of standard output, and a phrase of standard
// error, which must be empty if the phrase is.
func want(t *testing.T, got binary.Result, status int, stdout, remark string) {
	t.Helper()
	if got.Status != status || got.Stdout != stdout || !strings.Contains(got.Stderr, remark) || remark == "" && got.Stderr != "" {
		t.Errorf(" got %d %q %q\nwant %d %q …%q…", got.Status, got.Stdout, got.Stderr, status, stdout, remark)
	}
}

// bothWays runs a test on a folder, and through a server.
func bothWays(t *testing.T, test func(t *testing.T, s binary.Shell)) {
	t.Run("folder", func(t *testing.T) { test(t, newShell(t)) })
	t.Run("url", func(t *testing.T) {
		s := newShell(t, "TRELLIS_URL="+binary.Serve(t, "--data", t.TempDir()).URL)
		if test(t, s); exists(s, "trellis-data") {
			t.Error("a folder was made in spite of the URL")
		}
	})
}

func TestWrongCalls(t *testing.T) {
	s := newShell(t)
	for line, phrase := range map[string]string{
		"qeury":                                  "query",
		"query":                                  "either a query or -f FILE",
		"query 1 2":                              "one query, in quotes",
		"query 1 --colour":                       "unknown flag",
		"query 1 --format xml":                   "one of text, json",
		"query 1 --data a --url ws://127.0.0.1":  "exclude each other",
		"query 1 --url ftp://127.0.0.1":          "ws, wss, http or https",
		"query 1 --url ws://127.0.0.1 --user me": "TRELLIS_PASSWORD",
		"console 1":                              "flags only",
		"load":                                   "files or folders",
		"load knows.csv --from a":                "--from and --to go together",
		"load knows.csv --encoding klingon":      "no encoding",
		"export graph.txt":                       "does not tell a format",
		"export -":                               "standard output needs --format",
		"backup":                                 "one file",
		"user ada --users users":                 "--role",
		"serve --memory --listen nonsense":       "--listen",
		"serve --memory --max-request-size lots": "64MiB",
	} {
		want(t, s.Try(t, strings.Fields(line)...), 2, "", phrase)
	}
	if exists(s, "trellis-data") {
		t.Error("a wrong call has made a folder")
	}
}

func TestHelpAndVersionAreResults(t *testing.T) {
	for _, arg := range []string{"--help", "help", "version", "--version"} {
		if got := binary.Try(t, arg); got.Status != 0 || got.Stderr != "" || !strings.Contains(got.Stdout, "trellis ") {
			t.Errorf("%s: got %+v", arg, got)
		}
	}
}

func TestVariablesStandInForFlags(t *testing.T) {
	s := newShell(t, "TRELLIS_DATA=here", "TRELLIS_GRAPH=club", "TRELLIS_DRY_RUN=true")
	want(t, s.Try(t, "load", "people.csv"), 0, "would load 2 vertices and 0 edges\n", "")
	want(t, s.Try(t, "load", "people.csv", "--dry-run=false"), 0, "loaded 2 vertices and 0 edges\n", "")
	if !exists(s, "here/club.trellis") {
		t.Error("the variables did not pick the graph")
	}
	want(t, s.Try(t, "query", "g.V().count()", "--graph", "g"), 0, "0\n", "")
	want(t, newShell(t, "TRELLIS_URL=nonsense").Try(t, "query", "1", "--data", "here"), 0, "1\n", "")
	want(t, newShell(t, "TRELLIS_FORMAT=xml").Try(t, "query", "1"), 2, "", "TRELLIS_FORMAT")

	server := newShell(t, "TRELLIS_GRAPH=a,b", "TRELLIS_MEMORY=1").Serve(t)
	want(t, binary.Try(t, "query", "g.V().count()", "--graph", "b", "--url", server.URL), 0, "0\n", "")
}

func TestQuery(t *testing.T) {
	bothWays(t, func(t *testing.T, s binary.Shell) {
		want(t, s.Try(t, "query", `g.inject(1, 1, 'a\u001b').barrier()`), 0, "1\n1\na\x1b\n", "")
		want(t, s.Try(t, "query", "g.inject(1, [a: 'b'])", "--format", "json"), 0, "[1,\n{\"a\":\"b\"}]\n", "")
		want(t, s.Try(t, "query", "g.V()", "--format", "json"), 0, "[]\n", "")
		want(t, withInput(s, "\uFEFFx = 2\r\nx * 3").Try(t, "query", "-f", "-"), 0, "6\n", "")
		write(t, s, "bad.groovy", "1\ng.V(,)")
		want(t, s.Try(t, "query", "-f", "bad.groovy"), 1, "", "trellis: error syntax: bad.groovy: ")
		want(t, s.Try(t, "query", "-f", "none.groovy"), 1, "", "error notFound: none.groovy")
		want(t, s.Try(t, "query", `g.addV().fail('no\u001b')`), 1, "", `no\u001b`)
		want(t, s.Try(t, "query", "g.V().count()"), 0, "0\n", "")
		want(t, s.Try(t, "query", "1", "--graph", "other"), 1, "", "other")
		want(t, s.Try(t, "query", "schema.traversal().addVType('a').constraint('colour', 1).count()"), 0, "1\n", "warning: colour")
	})
}

func TestLoadAndExport(t *testing.T) {
	bothWays(t, func(t *testing.T, s binary.Shell) {
		write(t, s, "bad.csv", "~id,age:Int\n7,old\n8,older\n")
		want(t, s.Try(t, "load", "people.csv", "bad.csv"), 1, "",
			"  bad.csv, line 2, column 2: \"age\": \"old\" is not an Integer\n  bad.csv, line 3, column 2: \"age\": \"older\" is not an Integer\nnothing was loaded\n")
		want(t, s.Try(t, "load", "none.csv"), 1, "", "none.csv does not exist")
		want(t, s.Try(t, "load", "people.csv", "--dry-run"), 0, "would load 2 vertices and 0 edges\n", "")
		want(t, s.Try(t, "load", "people.csv", "--dry-run", "--graph", "new"), 0, "would load 2 vertices and 0 edges\n", "")
		want(t, s.Try(t, "query", "1", "--graph", "new"), 1, "", "new")
		want(t, withInput(s, people).Try(t, "load", "knows.csv", "-"), 0, "loaded 2 vertices and 1 edge\n", "")

		whole := "~kind,~id,~from,~to,~label,name:String\nvertex,1,,,person,Ada\nvertex,2,,,person,Bram\nedge,3,1,2,knows,\n"
		for i, name := range []string{"a.json.gz", "a.graphml", "tables/"} {
			copied := "copy" + string(rune('a'+i))
			want(t, s.Try(t, "export", name), 0, "", "exported 2 vertices and 1 edge to "+name)
			want(t, s.Try(t, "load", name, "--graph", copied), 0, "loaded 2 vertices and 1 edge\n", "")
			want(t, s.Try(t, "export", "-", "--format", "csv", "--graph", copied), 0, whole, "exported")
		}

		write(t, s, "sheet.txt", "who|whom\nwho|whom|since|fee\n1|9|03/04/2020|1,500\n9|1\n")
		flags := "load sheet.txt --from who --to whom --label owes --create-vertices --short-rows --delimiter | --header-line 2 --decimal , --date-order dmy"
		want(t, s.Try(t, strings.Fields(flags)...), 0, "loaded 1 vertex and 2 edges\n", "note: ")
		want(t, s.Try(t, "query", "g.V(1).outE('owes').values('since', 'fee')"), 0, "2020-04-03T00:00Z\n1.5\n", "")

		s.Run(t, "query", "g.V(1).property(list, 'name', 'Countess')")
		write(t, s, "old.graphml", "old")
		want(t, s.Try(t, "export", "old.graphml"), 1, "", `vertex key "name": of several values`)
		if text, _ := os.ReadFile(filepath.Join(s.Dir, "old.graphml")); string(text) != "old" {
			t.Errorf("a refused export has left %q", text)
		}
		want(t, s.Try(t, "export", "old.graphml", "--allow-loss"), 0, "", `lost: vertex key "name"`)

		s.Run(t, "query", "g.V(1).as('v').valueMap().unfold().as('e').select('v').property('entry', select('e'))")
		if want(t, s.Try(t, "export", "entry.json"), 1, "", `vertex key "entry"`); exists(s, "entry.json") {
			t.Error("a refused export has left a file")
		}
	})
}

func TestIOGivesALoadsNotesAsWarnings(t *testing.T) {
	s := newShell(t)
	write(t, s, "titled.csv", "Our people\n"+people)
	want(t, s.Try(t, "query", "g.io('titled.csv').read().iterate(); g.V().count()"), 0, "2\n", "warning: titled.csv: the header is line 2")
}

func TestOnlyWritersMakeAFolder(t *testing.T) {
	s := newShell(t)
	for _, line := range []string{"export a.json", "backup a.trellis", "check", "compact"} {
		want(t, s.Try(t, strings.Fields(line)...), 1, "", "trellis-data")
	}
	if s.Run(t, "load", "people.csv", "--dry-run"); exists(s, "trellis-data") {
		t.Error("a folder has been made")
	}
}

func TestBackupCheckAndCompact(t *testing.T) {
	bothWays(t, func(t *testing.T, s binary.Shell) {
		s.Run(t, "load", "people.csv")
		want(t, s.Try(t, "backup", "restored/g.trellis"), 0, "", "backed up")
		want(t, s.Try(t, "check", "--data", "restored"), 0, "g: ok\n", "")
		if got := s.Run(t, "compact", "--data", "restored"); !strings.HasPrefix(got, "g: from ") {
			t.Errorf("got %q", got)
		}
		want(t, s.Try(t, "query", "g.V().count()", "--data", "restored"), 0, "2\n", "")
		want(t, s.Try(t, "export", "restored/g.trellis", "--format", "csv", "--data", "restored"), 2, "", "would be overwritten")
	})
}

func TestNoOutputReplacesAGraphInAnotherFolder(t *testing.T) {
	s := newShell(t)
	s.Run(t, "load", "people.csv")
	for range 2 {
		want(t, s.Try(t, "backup", "other/g.trellis"), 0, "", "backed up")
	}
	want(t, s.Try(t, "export", "other/g.trellis", "--format", "graphml"), 2, "", "would be overwritten")
	want(t, s.Try(t, "schema", "export", "other/g.trellis"), 2, "", "would be overwritten")

	server := binary.Serve(t, "--data", filepath.Join(s.Dir, "other"))
	s.Run(t, "query", "g.addV()", "--url", server.URL)
	for _, file := range []string{"other/g.trellis", "other/g.trellis-wal"} {
		want(t, s.Try(t, "backup", file), 2, "", "would be overwritten")
	}
	want(t, s.Try(t, "query", "g.V().count()", "--url", server.URL), 0, "3\n", "")
}

func TestAServedFolderIsReachedByURLAndPassword(t *testing.T) {
	s := newShell(t)
	withInput(s, "a long secret\n").Run(t, "user", "ada", "--role", "read", "--users", "users")
	server := s.Serve(t, "--users", "users")
	want(t, s.Try(t, "query", "1"), 1, "", "--url")
	s.Env = []string{"TRELLIS_URL=http://" + server.Address}
	want(t, s.Try(t, "query", "1"), 1, "", "error unauthenticated")
	s.Env = append(s.Env, "TRELLIS_USER=ada", "TRELLIS_PASSWORD=a long secret")
	want(t, s.Try(t, "query", "1"), 0, "1\n", "")
	want(t, s.Try(t, "load", "people.csv"), 1, "", "error denied")
	server.Stop()
	want(t, s.Try(t, "query", "1"), 1, "", "error unreachable")
}

func TestConsoleRunsPipedInput(t *testing.T) {
	bothWays(t, func(t *testing.T, s binary.Shell) {
		script := "n = 2\n:begin\ng.addV().count()\n:rollback\n:begin\ng.addV().count()\n:commit\ng.V()\n  .count().map { it.get() * n }\n[a: 1]\n"
		want(t, withInput(s, script).Try(t, "console"), 0, "==> 2\n==> 1\n==> 1\n==> 2\nkey │ value\n────┼──────\na   │     1\n", "")
		want(t, withInput(s, "1\n\ng.V().fail('no')\ng.addV()").Try(t, "console"), 1, "==> 1\n", "the entry at line 3: ")
		want(t, withInput(s, ":begin\ng.addV().count()").Try(t, "console"), 1, "==> 1\n", "ends inside a transaction")
		want(t, s.Try(t, "query", "g.V().count()"), 0, "1\n", "")
	})
}
