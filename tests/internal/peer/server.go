package peer

import (
	"encoding/json"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"
)

const startTimeout = 3 * time.Minute

// Server is a running server with the graph "graph" and its source g.
type Server struct {
	// Address is its host and port, for WebSocket and HTTP.
	Address string
	// Startup is how long it took to accept a connection.
	Startup time.Duration

	command *exec.Cmd
	ended   chan struct{}
}

// StartTinkerGraph starts Gremlin Server with an empty TinkerGraph, whose ids
// are Longs. Its configuration is written to dir.
func StartTinkerGraph(dir string) (*Server, error) {
	const home = tinkerPop + ".gremlin.tinkergraph"
	return start(TinkerGraph, tinkerPop+".gremlin.server.GremlinServer", dir,
		home+".jsr223.TinkerGraphGremlinPlugin", home+".structure.TinkerIoRegistryV3",
		"gremlin.graph="+home+".structure.TinkerGraph",
		"gremlin.tinkergraph.vertexIdManager=LONG", "gremlin.tinkergraph.edgeIdManager=LONG")
}

// StartJanusGraph starts JanusGraph on BerkeleyJE, with its cache on and further
// settings as key=value. Its data is in the folder data of dir.
func StartJanusGraph(dir string, settings ...string) (*Server, error) {
	return startJanusGraph(JanusGraph, dir, settings...)
}

// StartJanusGraphWithLucene is StartJanusGraph with the index backend "search".
func StartJanusGraphWithLucene(dir string) (*Server, error) {
	return startJanusGraph(JanusGraphWithLucene, dir,
		"index.search.backend=lucene", "index.search.directory="+filepath.ToSlash(filepath.Join(dir, "search")))
}

func startJanusGraph(p Package, dir string, settings ...string) (*Server, error) {
	const home = "org.janusgraph.graphdb"
	return start(p, home+".server.JanusGraphServer", dir,
		home+".tinkerpop.plugin.JanusGraphGremlinPlugin", home+".tinkerpop.JanusGraphIoRegistry",
		append([]string{
			"gremlin.graph=org.janusgraph.core.JanusGraphFactory", "storage.backend=berkeleyje",
			"storage.directory=" + filepath.ToSlash(filepath.Join(dir, "data")),
			"cache.db-cache=true", "cache.db-cache-size=0.25", "cache.db-cache-time=0",
		}, settings...)...)
}

func start(p Package, class, dir, plugin, registry string, settings ...string) (*Server, error) {
	port, err := FreePort()
	if err != nil {
		return nil, err
	}
	type object = map[string]any
	var serializers []object
	for _, format := range []string{"GraphSONMessageSerializerV3", "GraphBinaryMessageSerializerV1"} {
		serializers = append(serializers,
			object{"className": tinkerPop + ".gremlin.util.ser." + format, "config": object{"ioRegistries": []string{registry}}})
	}
	// JSON is YAML too.
	configuration, err := json.Marshal(object{
		"host": "127.0.0.1", "port": port, "evaluationTimeout": 0, "serializers": serializers,
		"channelizer": tinkerPop + ".gremlin.server.channel.WsAndHttpChannelizer",
		"graphs":      object{"graph": "graph.properties"},
		"scriptEngines": object{"gremlin-groovy": object{"plugins": object{
			plugin: object{},
			tinkerPop + ".gremlin.server.jsr223.GremlinServerGremlinPlugin": object{},
			tinkerPop + ".gremlin.jsr223.ScriptFileGremlinPlugin":           object{"files": []string{"globals.groovy"}},
		}}},
	})
	if err == nil {
		err = writeFiles(dir, map[string]string{
			"server.yaml": string(configuration), "graph.properties": strings.Join(settings, "\n"),
			"globals.groovy": "[g: graph.traversal()]",
		})
	}
	if err != nil {
		return nil, err
	}
	command, err := p.Java([]string{"-Xms512m", "-Xmx4g"}, class, "server.yaml")
	if err != nil {
		return nil, err
	}
	command.Dir, command.Stdout, command.Stderr = dir, os.Stderr, os.Stderr
	return Start(command, port)
}

// FreePort returns a loopback port that nothing listens on.
func FreePort() (int, error) {
	listener, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	if err != nil {
		return 0, err
	}
	return listener.Addr().(*net.TCPAddr).Port, listener.Close()
}

// Start runs any server, and waits until it listens on a loopback port.
func Start(command *exec.Cmd, port int) (*Server, error) {
	s := &Server{Address: fmt.Sprintf("127.0.0.1:%d", port), command: command, ended: make(chan struct{})}
	began := time.Now()
	if err := command.Start(); err != nil {
		return nil, err
	}
	go func() {
		_ = command.Wait() // that it ended is all that matters
		close(s.ended)
	}()
	for time.Since(began) < startTimeout {
		if connection, err := net.Dial("tcp", s.Address); err == nil {
			s.Startup = time.Since(began)
			return s, connection.Close()
		}
		select {
		case <-s.ended:
			return nil, fmt.Errorf("%s ended before it listened", command.Path)
		case <-time.After(time.Millisecond + time.Since(began)/100):
		}
	}
	s.Stop()
	return nil, fmt.Errorf("%s did not listen within %v", command.Path, startTimeout)
}

// PID returns the server's process id.
func (s *Server) PID() int { return s.command.Process.Pid }

// Stop asks the server to end, and kills it if it does not.
func (s *Server) Stop() {
	if s.command.Process.Signal(os.Interrupt) == nil {
		select {
		case <-s.ended:
		case <-time.After(30 * time.Second):
		}
	}
	_ = s.command.Process.Kill() // it has usually ended already
	<-s.ended
}
