package journey_test

import (
	"io"
	"net/http"
	"os"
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
