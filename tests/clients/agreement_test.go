package clients

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/trellis/trellis/internal/lang/signature"
	"github.com/trellis/trellis/internal/plans"
	"github.com/trellis/trellis/tests/internal/binary"
)

// method is a schema step in one of the places where a client must offer it.
type method struct {
	place, step string
	arity       int
}

// methods comes from the server's own list, so that a new step fails each client that lacks it.
func methods() (all []method) {
	arities := map[string]int{"type": 0, "instances": 0, "constraint": 2, "addIndex": 3}
	for _, step := range signature.StepNames() {
		if !plans.IsSchemaStep(step) && step != "from" && step != "to" {
			continue
		}
		arity, ok := arities[step]
		if !ok {
			arity = 1
		}
		all = append(all, method{"traversal", step, arity}, method{"anonymous", step, arity})
		if signature.IsStart(step) {
			all = append(all, method{"source", step, arity})
		}
	}
	return all
}

func goName(step string) string   { return strings.ToUpper(step[:1]) + step[1:] }
func javaName(step string) string { return step }

func javaScriptName(step string) string {
	if step == "from" {
		return "from_"
	}
	return step
}

func pythonName(step string) string {
	if step == "from" || step == "type" {
		return step + "_"
	}
	return strings.ToLower(regexp.MustCompile(`[A-Z]`).ReplaceAllString(step, "_$0"))
}

// checkTour gives a tour the URL, the folder of the files, and each method to call as PLACE:NAME:ARITY.
func checkTour(t *testing.T, p project, name func(step string) string, command ...string) {
	command = append(command, binary.Serve(t, "--memory").URL, testdata(""))
	for _, m := range methods() {
		command = append(command, fmt.Sprintf("%s:%s:%d", m.place, name(m.step), m.arity))
	}
	checkReport(t, []byte(p.run(t, command...)))
}

func checkReport(t *testing.T, report []byte) {
	got, want := decode(t, report), decode(t, must(os.ReadFile(testdata("report.json"))))
	var instructions []any
	for _, m := range methods() {
		instructions = append(instructions, m.step+strings.Repeat(" x", m.arity))
	}
	want["instructions"] = instructions
	for part := range want {
		if !reflect.DeepEqual(got[part], want[part]) {
			t.Errorf("%s is\n%s\nwant\n%s", part, must(json.Marshal(got[part])), must(json.Marshal(want[part])))
		}
	}
}

var jsonKey = regexp.MustCompile(`"\w+":`)

// decode spells all keys alike, since each language names fields in its own way.
func decode(t *testing.T, text []byte) (report map[string]any) {
	text = jsonKey.ReplaceAllFunc(text, func(key []byte) []byte { return bytes.ToLower(bytes.ReplaceAll(key, []byte("_"), nil)) })
	if err := json.Unmarshal(text, &report); err != nil {
		t.Fatalf("%v in\n%s", err, text)
	}
	return report
}

func manualBlocks(language string) (blocks []string) {
	page := strings.ReplaceAll(string(must(os.ReadFile(filepath.Join(root, "docs", "clients.md")))), "\r", "")
	for _, found := range regexp.MustCompile("(?s)```"+language+"\n(.*?)```").FindAllStringSubmatch(page, -1) {
		blocks = append(blocks, found[1])
	}
	return blocks
}

// checkExample expects the output that the manual shows.
func checkExample(t *testing.T, p project, command ...string) {
	got := p.run(t, append(command, binary.Serve(t, "--memory").URL)...)
	if want := strings.Join(manualBlocks("text"), ""); strings.Replace(got, "True", "true", 1) != want {
		t.Errorf("the example printed\n%swant\n%s", got, want)
	}
}

func TestTheManualQuotesTheExamples(t *testing.T) {
	squeeze := func(text string) string { return strings.Join(strings.Fields(text), " ") }
	for language, folder := range map[string]string{"go": "go", "python": "python", "javascript": "js", "java": "java"} {
		var examples []string
		for _, path := range must(filepath.Glob(filepath.Join(root, "clients", folder, "example", "*.*"))) {
			examples = append(examples, squeeze(string(must(os.ReadFile(path)))))
		}
		blocks := manualBlocks(language)
		if len(blocks) == 0 {
			t.Errorf("the manual has no %s", language)
		}
		for _, paragraph := range strings.Split(strings.Join(blocks, "\n"), "\n\n") {
			if !slices.ContainsFunc(examples, func(example string) bool { return strings.Contains(example, squeeze(paragraph)) }) {
				t.Errorf("no example in clients/%s has\n%s", folder, paragraph)
			}
		}
	}
}
