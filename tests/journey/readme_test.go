package journey_test

import (
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/trellis/trellis/tests/internal/binary"
)

func TestTheReadmeServesTheGarden(t *testing.T) {
	readme, err := os.ReadFile("../../README.md")
	if err != nil {
		t.Fatal(err)
	}
	serve := regexp.MustCompile(`(?m)^go run ./cmd/trellis serve (.*)$`).FindSubmatch(readme)
	curl := regexp.MustCompile(`(?m)^curl localhost:8182 -H 'Accept: (.*)' -d '(.*)'$`).FindSubmatch(readme)
	if serve == nil || curl == nil {
		t.Fatal("the README lacks its commands")
	}
	server := binary.Shell{Dir: "../.."}.Serve(t, strings.Fields(string(serve[1]))...)
	request, err := http.NewRequest(http.MethodPost, "http://"+server.Address, strings.NewReader(string(curl[2])))
	if err != nil {
		t.Fatal(err)
	}
	request.Header.Set("Accept", string(curl[1]))
	request.Header.Set("Content-Type", "application/x-www-form-urlencoded") // as curl does
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	if body, err := io.ReadAll(response.Body); err != nil || strings.TrimSpace(string(body)) != "==>bean\n==>maize\n==>squash" {
		t.Errorf("got %q, %v", body, err)
	}
	server.Stop()
}

// readmeBlock returns the README's one block in a language.
func readmeBlock(t *testing.T, language string) string {
	readme, err := os.ReadFile("../../README.md")
	if err != nil {
		t.Fatal(err)
	}
	text := strings.ReplaceAll(string(readme), "\r\n", "\n")
	blocks := regexp.MustCompile("(?ms)^```"+language+"\n(.*?)^```$").FindAllStringSubmatch(text, -1)
	if len(blocks) != 1 {
		t.Fatalf("the README has %d blocks of %s", len(blocks), language)
	}
	return blocks[0][1]
}

func TestTheReadmesWalk(t *testing.T) {
	shell, want := binary.Shell{Dir: t.TempDir()}, readmeBlock(t, "console")
	if err := os.CopyFS(filepath.Join(shell.Dir, "examples"), os.DirFS("../../examples")); err != nil {
		t.Fatal(err)
	}
	if got := shell.Transcript(t, want); got != want {
		t.Errorf("the README says\n%s\nbut that gives\n%s", want, got)
	}
}

func TestTheReadmesProgramRunsInAModuleOfItsOwn(t *testing.T) {
	dir, program := t.TempDir(), readmeBlock(t, "go")
	root, err := filepath.Abs("../..")
	if err == nil {
		err = os.WriteFile(filepath.Join(dir, "main.go"), []byte(program), 0o600)
	}
	if err != nil {
		t.Fatal(err)
	}
	var output []byte
	for _, args := range [][]string{{"mod", "init", "example"}, {"work", "init", ".", root}, {"run", "."}} {
		command := exec.Command("go", args...)
		command.Dir, command.Env = dir, append(os.Environ(), "GOPROXY=off", "GOWORK=")
		if output, err = command.CombinedOutput(); err != nil {
			t.Fatalf("go %s: %v\n%s", args[0], err, output)
		}
	}
	if !strings.Contains(program, "// Output: "+string(output)) {
		t.Errorf("it prints %q", output)
	}
}
