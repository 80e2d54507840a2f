// Package peer runs the systems that Trellis is compared with, on loopback, from
// their Maven packages. It needs Java 17 and Maven.
package peer

import (
	"encoding/xml"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// Package is a set of Maven artifacts that run together.
type Package struct {
	Name      string
	Artifacts []string // group:artifact:version
}

const (
	tinkerPop = "org.apache.tinkerpop"
	logger    = "org.slf4j:slf4j-simple:1.7.36"
)

// The packages.
var (
	TinkerGraph = Package{"tinkergraph", []string{
		tinkerPop + ":gremlin-server:3.8.1", tinkerPop + ":tinkergraph-gremlin:3.8.1", tinkerPop + ":gremlin-driver:3.8.1", logger,
	}}
	JanusGraph = Package{"janusgraph", []string{
		"org.janusgraph:janusgraph-server:1.1.0", "org.janusgraph:janusgraph-berkeleyje:1.1.0",
		"org.apache.commons:commons-lang3:3.14.0", logger,
	}}
	// JanusGraphWithLucene can build mixed indexes. Lucene's own Spatial4j is too old for polygons.
	JanusGraphWithLucene = Package{"janusgraph-lucene", append([]string{
		"org.janusgraph:janusgraph-lucene:1.1.0", "org.locationtech.spatial4j:spatial4j:0.8",
	}, JanusGraph.Artifacts...)}
	Console = Package{"console", []string{tinkerPop + ":gremlin-console:3.7.3", logger}}
)

type coordinates struct {
	Group    string `xml:"groupId"`
	Artifact string `xml:"artifactId"`
	Version  string `xml:"version"`
}

type project struct {
	XMLName xml.Name `xml:"project"`
	Model   string   `xml:"modelVersion"`
	coordinates
	Dependencies []coordinates `xml:"dependencies>dependency"`
}

// Classpath returns the package's jars, which it downloads into the user's cache
// the first time.
func (p Package) Classpath() (string, error) {
	cache, err := os.UserCacheDir()
	if err != nil {
		return "", err
	}
	dir := filepath.Join(cache, "trellis-peers", p.Name)
	ready := filepath.Join(dir, "ready")
	if _, err := os.Stat(ready); err != nil {
		if err := p.download(dir); err != nil {
			return "", err
		}
		if err := os.WriteFile(ready, nil, 0o600); err != nil {
			return "", err
		}
	}
	return filepath.Join(dir, "lib", "*"), nil
}

func (p Package) download(dir string) error {
	pom := project{Model: "4.0.0", coordinates: coordinates{"trellis.peer", p.Name, "0"}}
	for _, artifact := range p.Artifacts {
		parts := strings.Split(artifact, ":")
		pom.Dependencies = append(pom.Dependencies, coordinates{parts[0], parts[1], parts[2]})
	}
	text, err := xml.Marshal(pom)
	if err == nil {
		err = writeFiles(dir, map[string]string{"pom.xml": string(text)})
	}
	if err != nil {
		return err
	}
	maven := exec.Command("mvn", "--quiet", "--batch-mode", "dependency:copy-dependencies", "-DoutputDirectory=lib")
	maven.Dir = dir
	if output, err := maven.CombinedOutput(); err != nil {
		return fmt.Errorf("maven could not fetch %s: %w\n%s", p.Name, err, output)
	}
	return nil
}

// Java returns the command that runs a class of the package.
func (p Package) Java(options []string, class string, args ...string) (*exec.Cmd, error) {
	classpath, err := p.Classpath()
	if err != nil {
		return nil, err
	}
	all := []string{"-cp", classpath, "-Dorg.slf4j.simpleLogger.defaultLogLevel=error"}
	// Gryo and Groovy reach into these by reflection.
	for opened := range strings.FieldsSeq(`java.io java.lang java.net java.nio java.time java.util java.util.concurrent
		java.util.concurrent.atomic sun.nio.cs sun.util.calendar`) {
		all = append(all, "--add-opens", "java.base/"+opened+"=ALL-UNNAMED")
	}
	return exec.Command("java", append(append(append(all, options...), class), args...)...), nil
}

func writeFiles(dir string, files map[string]string) error {
	if err := os.MkdirAll(dir, 0o750); err != nil {
		return err
	}
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			return err
		}
	}
	return nil
}
