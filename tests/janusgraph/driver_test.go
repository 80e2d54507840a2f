package janusgraph_test

import (
	"net"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/trellis/trellis/internal/testkit/outside"
)

func TestJanusGraphsJavaDriver(t *testing.T) {
	jars := filepath.Join(outside.Tool(t, "janusgraph/driver"), "*")
	_, port, err := net.SplitHostPort(serveTrellis(t, "--init", gods).Address)
	if err != nil {
		t.Fatal(err)
	}
	var failure strings.Builder
	java := exec.CommandContext(t.Context(), "java", "-Xmx512m", "-XX:TieredStopAtLevel=1", "-cp", jars, "testdata/Driver.java", port)
	java.Stderr = &failure
	output, err := java.Output()
	want := strings.Fields("GraphBinaryMessageSerializerV1 46 GraphSONMessageSerializerV3 46 GraphSONMessageSerializerV2 46")
	if err != nil || !slices.Equal(strings.Fields(string(output)), want) {
		t.Fatalf("%v; these passed:\n%s\n%s", err, output, &failure)
	}
}
