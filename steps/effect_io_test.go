package steps_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/trellis/trellis"
	"github.com/trellis/trellis/internal/engine"
	"github.com/trellis/trellis/internal/lang/traversalop"
	"github.com/trellis/trellis/internal/serving"
)

const ioSample = "g.addV('a').property(id, 1).property('n', 2).addE('e').to(addV('b').property(id, 2)).property('w', 0.5).count()"

func TestIORoundTrips(t *testing.T) {
	folder := t.TempDir()
	from := openDatabase(t, trellis.Options{IODir: folder})
	from.expect(ioSample, "[1]")
	for _, c := range []struct{ write, read string }{
		{"g.io('g.json').write()", "g.io('g.json').read()"},
		{"g.io('g.xml').write()", "g.io(" + traversalop.Literal(filepath.Join(folder, "g.xml")) + ").read()"},
		{"g.io('g.csv.gz').write()", "g.io('g.csv.gz').read()"},
		{"g.io('g.table').with(IO.writer, 'csv').write()", "g.io('g.table').with(IO.reader, 'csv').read()"},
		{"g.io('tables/').write()", "g.io('tables').read()"},
		{"g.withStrategies(ReadOnlyStrategy).io('g.dat').with(IO.writer, IO.graphml).write()", "g.io('g.dat').with(IO.reader, IO.graphml).read()"},
	} {
		from.expect(c.write, "[]")
		to := openDatabase(t, trellis.Options{IODir: folder})
		to.expect(c.read, "[]")
		to.expect("g.V(1).outE().inV().path().by(values('n')).by('w').by(label)", "[path[2, 0.5, b]]")
	}
	if files, err := os.ReadDir(folder); len(files) != 6 {
		t.Errorf("the folder holds %v (%v)", files, err)
	}
}

func TestIOStaysInItsFolder(t *testing.T) {
	outer := t.TempDir()
	folder := filepath.Join(outer, "io")
	if err := os.Mkdir(folder, 0o700); err != nil {
		t.Fatal(err)
	}
	owner := openDatabase(t, trellis.Options{IODir: outer})
	owner.expect(ioSample+".iterate(); g.io('outside.json').write()", "[]")

	d := openDatabase(t, trellis.Options{IODir: folder})
	d.expect("g.io('../outside.json').read()", "denied:")
	d.expect("g.io('../new.json').write()", "denied:")
	d.expect("g.io("+traversalop.Literal(filepath.Join(outer, "outside.json"))+").read()", "denied:")
	if err := os.Symlink(outer, filepath.Join(folder, "up")); err != nil {
		t.Skipf("this system makes no links: %v", err)
	}
	d.expect("g.io('up/outside.json').read()", "input:")
	d.expect("g.io('up/new.json').write()", "storage:")
	d.expect("g.V().count()", "[0]")
	if files, err := os.ReadDir(outer); len(files) != 2 {
		t.Errorf("the outer folder holds %v (%v)", files, err)
	}
}

func TestIORefusals(t *testing.T) {
	openDatabase(t, trellis.Options{}).expect("g.io('g.json').read()", "unsupported: io() is turned off")

	folder := t.TempDir()
	d := openDatabase(t, trellis.Options{IODir: folder})
	d.expect("g.io('g.kryo').read()", "unsupported: io() does not support Gryo")
	d.expect("g.io('g.json').with(IO.writer, IO.gryo).write()", "unsupported: io() does not support Gryo")
	d.expect("g.io('g.txt').read()", "argument: io() cannot tell the format")
	d.expect("g.io('g.json')", "argument: IO mode was not set")
	d.expect("g.io('g.json').read()", "notFound:")
	d.expect("g.withStrategies(ReadOnlyStrategy).io('g.json').read()", "verification:")
	d.expectOf(serving.Request{Script: "g.io('g.json').write()", Role: engine.RoleWrite}, "denied:")

	if err := os.WriteFile(filepath.Join(folder, "bad.json"), []byte(`{"id":1,"label":"a"}`+"\n{"), 0o600); err != nil {
		t.Fatal(err)
	}
	d.expect("g.io('bad.json').read()", "input:")
	d.expect("g.V().count()", "[0]")
}

func TestAFailedWriteKeepsTheOldFile(t *testing.T) {
	folder := t.TempDir()
	d := openDatabase(t, trellis.Options{IODir: folder})
	d.expect(ioSample+".iterate(); g.io('g.xml').write()", "[]")
	// GraphML cannot hold a meta-property.
	d.expect("g.addV().property(single, 'k', 1, 'meta', 2).iterate(); g.io('g.xml').write()", "output:")
	openDatabase(t, trellis.Options{IODir: folder}).expect("g.io('g.xml').read().iterate(); g.V().count()", "[2]")
	if files, err := os.ReadDir(folder); len(files) != 1 {
		t.Errorf("the folder holds %v (%v)", files, err)
	}
}
