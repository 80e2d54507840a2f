package binary

import (
	"context"
	"os"
	"os/exec"
	"regexp"
	"runtime"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"
)

// Server is a running "trellis serve". It is killed at the end of its test.
type Server struct {
	// URL is like ws://127.0.0.1:40123/gremlin, and Address its host and port.
	URL, Address string

	t              testing.TB
	command        *exec.Cmd
	stdout, stderr transcript
	ended          chan struct{}
}

// transcript is output that may be read while it is written.
type transcript struct {
	mutex sync.Mutex
	text  strings.Builder
}

func (o *transcript) Write(p []byte) (int, error) {
	o.mutex.Lock()
	defer o.mutex.Unlock()
	return o.text.Write(p)
}

func (o *transcript) String() string {
	o.mutex.Lock()
	defer o.mutex.Unlock()
	return o.text.String()
}

var announcement = regexp.MustCompile(`listening on (wss?://([^/]+)/gremlin)\n`)

// Serve starts a server on a free loopback port, and waits until it takes
// requests. The flags should include --data or --memory.
func (s Shell) Serve(t testing.TB, flags ...string) *Server {
	t.Helper()
	server := &Server{t: t, ended: make(chan struct{})}
	server.command = s.command(context.Background(), t, append([]string{"serve", "--listen", "127.0.0.1:0"}, flags...))
	server.command.Stdout, server.command.Stderr = &server.stdout, &server.stderr
	if err := server.command.Start(); err != nil {
		t.Fatal(err)
	}
	go func() {
		_ = server.command.Wait() // Stop reports the status
		close(server.ended)
	}()
	t.Cleanup(server.Kill)
	for deadline := time.After(patience); ; {
		if found := announcement.FindStringSubmatch(server.stdout.String()); found != nil {
			server.URL, server.Address = found[1], found[2]
			return server
		}
		select {
		case <-server.ended:
			t.Fatalf("the server ended as it started:\n%s", server.Log())
		case <-deadline:
			t.Fatalf("the server did not start:\n%s", server.Log())
		case <-time.After(2 * time.Millisecond):
		}
	}
}

// Serve is Shell.Serve in the zero Shell.
func Serve(t testing.TB, flags ...string) *Server {
	t.Helper()
	return Shell{}.Serve(t, flags...)
}

// Log returns what the server has written to standard error so far.
func (s *Server) Log() string { return s.stderr.String() }

// Process returns the server's process.
func (s *Server) Process() *os.Process { return s.command.Process }

// Stop sends SIGTERM, and fails the test unless the server then exits with 0.
// Windows has no such signal, so there it kills.
func (s *Server) Stop() {
	s.t.Helper()
	if runtime.GOOS == "windows" {
		s.Kill()
		return
	}
	if err := s.command.Process.Signal(syscall.SIGTERM); err != nil {
		s.t.Fatalf("%v\n%s", err, s.Log())
	}
	if status := s.Wait(); status != 0 {
		s.t.Fatalf("the server ended with the status %d:\n%s", status, s.Log())
	}
}

// Wait returns the server's exit status, once it has ended.
func (s *Server) Wait() int {
	s.t.Helper()
	select {
	case <-s.ended:
	case <-time.After(patience):
		s.t.Fatalf("the server did not end:\n%s", s.Log())
	}
	return s.command.ProcessState.ExitCode()
}

// Kill ends the server as kill -9 does, and waits until it has gone.
func (s *Server) Kill() {
	_ = s.command.Process.Kill() // it may have ended already
	<-s.ended
}
