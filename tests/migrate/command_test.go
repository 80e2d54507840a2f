package migrate_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/trellis/trellis/tests/internal/binary"
)

// expect runs a command, and looks for phrases in its output, whatever the spaces.
func (d *desk) expect(status int, args []string, phrases ...string) string {
	d.Helper()
	result := d.Try(d.T, args...)
	output := strings.Join(strings.Fields(result.Stdout+result.Stderr), " ")
	if result.Status != status || slices.ContainsFunc(phrases, func(phrase string) bool { return !strings.Contains(output, phrase) }) {
		d.Fatalf("%q should give the status %d and %q, but gives %d and\n%s%s", args, status, phrases, result.Status, result.Stdout, result.Stderr)
	}
	return result.Stdout
}

func (d *desk) schema(status int, args string, phrases ...string) string {
	d.Helper()
	return d.expect(status, strings.Fields("schema "+args), phrases...)
}

func (d *desk) query(status int, script string, phrases ...string) {
	d.Helper()
	d.expect(status, []string{"query", script}, phrases...)
}

const people = `{"vertexTypes": {"person": {"properties": {"prénom": "String"}}}}`

func TestARefusedMigrationLeavesNothing(t *testing.T) {
	eachRoute(t, nil, func(d *desk) {
		d.expect(0, []string{"query", "-f", "examples/garden.groovy"})
		d.schema(0, "export schema.json")
		before := d.read("schema.json")
		d.edit(`"in centimetres", "type": "Integer"`, `"in centimetres", "type": "Byte"`)
		d.edit(`"by": "String"`, `"way": {"renamedFrom": "by", "type": "String"}`)
		d.schema(1, "apply schema.json", "3 convert, 3 do not", "error schema.type: nothing was changed")

		for script, phrase := range map[string]string{
			`g.V().has('name', 'bean').property('height', 100).iterate()`: "2 stored elements stand in the way",
			`g.addV('x').iterate(); g.inject(1).fail('no')`:               "the script:",
			`g.addV('x').iterate(); g.tx().commit()`:                      "must not commit",
			`g.V(`:                                                        "error syntax",
		} {
			d.write("mend.groovy", script)
			d.schema(1, "apply schema.json --then mend.groovy", phrase)
		}
		if d.schema(0, "export") != before {
			d.Error("the schema has changed")
		}
		d.query(0, `[g.V().count().next(), g.V().values('height').sum().next(), g.E().has('by').count().next()].join(' ')`, "9 810 5")

		d.write("mend.groovy", `g.V().has('height').property('height', values('height').math('_ / 10')).iterate()`)
		d.schema(0, "apply schema.json --then mend.groovy", "Applied 2 changes")
		d.schema(0, "apply schema.json --then mend.groovy", "No changes", "the script was not run")
		d.query(0, `g.V().values('height').sum()`, "81")
	})
}

func TestRemovalsNeedDrop(t *testing.T) {
	eachRoute(t, nil, func(d *desk) {
		d.write("people.json", people)
		d.write("pets.json", `{"vertexTypes": {"pet": {}}}`)
		d.schema(0, "apply people.json")
		d.schema(1, "plan pets.json", "- person vertex type nothing in the way, needs drop", `give that "renamedFrom": "person"`)
		d.schema(1, "apply pets.json", "error schema.drop", "--drop")
		d.schema(2, "apply pets.json --drop --merge", "exclude each other")
		d.schema(0, "plan pets.json --drop", "2 changes, ready to apply")
		d.schema(1, "plan pets.json --drop --check")
		d.schema(0, "apply pets.json --merge", "Applied 1 change")
		d.query(0, `schema.lock()`)
		d.schema(1, "plan pets.json --drop", "the schema is locked")
		d.schema(1, "apply pets.json --drop", "error schema.locked")
		d.query(0, `schema.unlock()`)
		d.schema(0, "apply pets.json --drop", "- person")
		d.schema(0, "show", "0 vertices of 1 type")
	})
}

func TestApplyCreatesAGraphAndNothingElseDoes(t *testing.T) {
	eachRoute(t, []string{"--timeout", "1ns"}, func(d *desk) {
		d.write("schema.json", people)
		d.write("bad.json", "{\n\"vertexTypes\": {\"a\": {\"closed\": 1}}}")
		d.schema(0, "plan schema.json --graph new", "there is no graph new yet", "+ person.prénom key String")
		d.schema(1, "apply bad.json --graph new", "bad.json: line 2, vertexTypes.a.closed:")
		d.schema(1, "show --graph new", "error notFound")
		if _, err := os.Stat(filepath.Join(d.Dir, "trellis-data")); err == nil {
			d.Error("a folder was made")
		}
		d.schema(0, "apply schema.json --graph new", "Applied 2 changes")
		d.schema(0, "show --graph new", "prénom String")
		d.schema(0, "validate --graph new")
	})
}

func TestValidateListsViolations(t *testing.T) {
	eachRoute(t, nil, func(d *desk) {
		d.query(0, `schema.load('{"validation": "off", "properties": {"n": "Integer"}}')
			['a', 'b', 'c'].each { g.addV('x\u001b[2J').property('n', it).iterate() }`)
		if out := d.schema(1, "validate", `schema.type: x\u001b[2J.n must be an Integer, but "c"`, "found 3 violations"); strings.Count(out, "\n") != 3 {
			d.Errorf("got\n%s", out)
		}
		if out := d.schema(1, "validate --limit 2", "stopped after 2"); strings.Count(out, "\n") != 2 {
			d.Errorf("got\n%s", out)
		}
		d.schema(0, "show", `vertex type "x\u001b[2J": 3 vertices`)
	})
}

func TestExportFollowsTheExtension(t *testing.T) {
	d := newDesk(t)
	d.expect(0, []string{"query", "-f", "examples/garden.groovy"})
	d.schema(0, "export garden.groovy")
	d.expect(0, []string{"query", "-f", "garden.groovy", "--data", "copy"})
	if d.schema(0, "export --data copy") != d.schema(0, "export") {
		t.Error("the script has made another schema")
	}
	if d.schema(0, "export garden.mmd"); d.read("garden.mmd") != d.schema(0, "export --format mermaid", "flowchart LR") {
		t.Error("garden.mmd is no diagram")
	}
	d.schema(0, "export --format jsonschema --data nowhere", "Trellis schema file")
	d.schema(2, "export trellis-data/g.trellis", "would be overwritten")
	d.schema(2, "aply x", "did you mean apply?")
}

func TestFilesAsEditorsSaveThem(t *testing.T) {
	d := newDesk(t)
	for _, e := range []encoding.Encoding{
		unicode.UTF8BOM, charmap.Windows1252,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
	} {
		text, err := e.NewEncoder().String(strings.ReplaceAll(people, "{", "{\r\n\t"))
		if err != nil {
			t.Fatal(err)
		}
		d.write("schema.json", text)
		d.schema(0, "plan schema.json", "+ person.prénom key String")
	}
	d.Stdin = `{"propertyKeys": [{"key": "name", "className": "java.lang.String"}]}`
	d.schema(0, "apply -", "+ *.name key String, lenient")
}

func TestOnlyAnAdminApplies(t *testing.T) {
	d := newDesk(t)
	for _, role := range []string{"read", "write", "admin"} {
		binary.Shell{Dir: d.Dir, Stdin: "a long password\n"}.Run(t, "user", role+"-user", "--role", role, "--users", "users.txt")
	}
	d.Env = []string{"TRELLIS_URL=" + d.Serve(t, "--memory", "--users", "users.txt").URL, "TRELLIS_PASSWORD=a long password"}
	d.write("schema.json", people)
	for _, command := range []string{"show", "export", "validate", "plan schema.json"} {
		d.schema(0, command+" --user read-user")
	}
	d.schema(1, "apply schema.json --user write-user", "error denied")
	d.schema(0, "apply schema.json --user admin-user")
	d.expect(0, []string{"query", "schema.history()*.user", "--user", "read-user"}, "admin-user")
}

func TestWhatAMigrationPassesOverIsSaid(t *testing.T) {
	eachRoute(t, nil, func(d *desk) {
		d.expect(0, []string{"query", "-f", "examples/garden.groovy"})
		if again := d.expect(0, []string{"query", "-f", "examples/garden.groovy"}); again != "" {
			d.Errorf("a second run of the example prints %q", again)
		}
		d.write("taken.json", `{"vertexTypes": {"plant": {"properties": {"family": {"renamedFrom": "name"}}}}}`)
		d.schema(0, "plan taken.json --merge", "plant.name is not renamed to family, which exists already")

		const unrun = "the script: the traversal in line 1 was never run"
		d.write("code.json", `{"vertexTypes": {"plant": {"properties": {"code": {"required": true}}}}}`)
		d.write("mend.groovy", "g.V().hasLabel('plant').property('code', 1)\ng.V().count()")
		d.schema(1, "apply code.json --merge --then mend.groovy", "error schema.required", unrun)
		d.write("mend.groovy", "g.addV('note')\ng.V().hasLabel('plant').property('code', 1)")
		d.schema(0, "apply code.json --merge --then mend.groovy", "Applied", "warning: "+unrun)
	})
}

func TestDataAndSchemaFilesAreNotMixedUp(t *testing.T) {
	eachRoute(t, nil, func(d *desk) {
		d.expect(0, []string{"query", "-f", "examples/garden.groovy"})
		for _, name := range []string{"g.json", "g.json.gz", "g.graphml", "g.csv"} {
			d.expect(0, []string{"export", name})
			d.expect(0, []string{"export", name})
			before := d.read(name)
			if d.schema(1, "export "+name, name+" holds a graph's data"); d.read(name) != before {
				d.Errorf("%s has been replaced", name)
			}
		}
		d.schema(0, "export schema.json")
		d.schema(0, "export schema.json")
		for _, text := range []string{d.read("schema.json"), "\uFEFF" + people, `{"mode": "strict", "edgeTypes": {,`, `{"vertexLabels": []}`} {
			d.write("schema.json", text)
			if d.expect(1, []string{"export", "schema.json"}, "schema.json holds a schema"); d.read("schema.json") != text {
				d.Errorf("%s has been replaced", text)
			}
			d.expect(1, []string{"load", "schema.json"}, "trellis schema apply")
		}

		d.expect(1, []string{"load", "g.json"}, "error idInUse", "Vertex with id already exists: 1", "Edge with id already exists: 8")
	})
}
