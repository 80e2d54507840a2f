package crash_test

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os/exec"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/remote"
	"github.com/trellis/trellis/tests/internal/binary"
)

const (
	startCounter = "g.addV('counter').property(T.id, 'c').property('n', 0).iterate()"
	increment    = "g.with('logIdentifier', 'counts').V('c').property('n', union(values('n'), constant(1)).sum()).iterate()"
)

// follower runs "trellis log --follow" on a log whose entry n takes a counter from n-1 to n.
type follower struct {
	*testing.T
	flags   []string
	last    int
	command *exec.Cmd
	lines   *bufio.Reader
}

func (f *follower) start() {
	command, stdout := binary.StartPiped(f, append([]string{"log", "counts", "--follow", "--after", strconv.Itoa(f.last)}, f.flags...)...)
	f.command, f.lines = command, bufio.NewReader(stdout)
}

// take checks the next whole line, and reports whether there was one.
func (f *follower) take() bool {
	line, err := f.lines.ReadBytes('\n')
	if err != nil {
		return false
	}
	var entry struct {
		Number  int
		Changes []struct {
			Old, New struct{ N []struct{ Value int } }
		}
	}
	if err := json.Unmarshal(line, &entry); err != nil {
		f.Fatalf("%v in %s", err, line)
	}
	want := fmt.Sprintf("{%d [{{[{%d}]} {[{%[1]d}]}}]}", f.last+1, f.last)
	if got := fmt.Sprint(entry); got != want {
		f.Fatalf("after entry %d came %s", f.last, line)
	}
	f.last++
	return true
}

func (f *follower) readTo(number int) {
	f.Helper()
	for f.last < number {
		if !f.take() {
			f.Fatalf("the follower ended at entry %d: %v", f.last, f.command.Wait())
		}
	}
}

// kill ends the process, and takes what it had printed.
func (f *follower) kill() {
	_ = f.command.Process.Kill()
	for f.take() {
	}
	_ = f.command.Wait() // it was killed
}

func TestAKilledFollowerOfAKilledServer(t *testing.T) {
	dir, random := t.TempDir(), rand.New(rand.NewPCG(*seed, 1))
	binary.Run(t, "query", "--data", dir, startCounter)
	server := binary.Serve(t, "--data", dir)
	url, address := server.URL, server.Address

	writing, stop := context.WithCancel(t.Context())
	var all sync.WaitGroup
	defer all.Wait()
	defer stop()
	var acknowledged atomic.Int64
	for range writers {
		client := dial(t, url)
		all.Go(func() {
			for writing.Err() == nil {
				_, err := client.Execute(context.Background(), remote.Request{Script: increment}, nil)
				if err == nil {
					acknowledged.Add(1)
				} else if !fault.Is(err, remote.Unreachable) {
					t.Error(err)
					return
				}
				time.Sleep(2 * time.Millisecond) // keeps the log short
			}
		})
	}

	f := &follower{T: t, flags: []string{"--url", url}}
	f.start()
	for round := range max(*kills/2, 6) {
		// It gets past all that was committed before this round, and so to the running server.
		f.readTo(int(acknowledged.Load()) + writers + 1 + random.IntN(20))
		killsServer, killsFollower := round%3 != 0, round%3 != 1
		if killsServer {
			server.Kill()
		}
		if killsFollower {
			f.kill()
			f.start()
		}
		if killsServer {
			server = binary.Serve(t, "--data", dir, "--listen", address)
		}
	}
	stop()
	all.Wait()
	count, err := strconv.Atoi(binary.Run(t, "query", "--url", url, "g.V('c').values('n')"))
	if err != nil || int64(count) < acknowledged.Load() {
		t.Fatalf("the counter is %d after %d acknowledged commits: %v", count, acknowledged.Load(), err)
	}
	f.readTo(count)
	if f.kill(); f.last != count {
		t.Errorf("the follower saw %d changes of %d", f.last, count)
	}
	server.Kill()
	binary.Run(t, "check", "--data", dir)
	t.Logf("followed %d commits", count)
}

func TestFollowingAFolder(t *testing.T) {
	dir := t.TempDir()
	binary.Run(t, "query", "--data", dir, startCounter)
	f := &follower{T: t, flags: []string{"--data", dir}}
	for n := 1; n <= 4; n++ {
		if binary.Run(t, "query", "--data", dir, increment); n == 1 {
			f.start()
		}
		f.readTo(n)
	}
	f.kill()

	binary.Run(t, "query", "--data", dir, "g.call('log.trim', [name:'counts', upTo:1])")
	for _, c := range []struct {
		args          string
		status, lines int
		says          string
	}{
		{"counts", 0, 3, ""},
		{"counts --after 3", 0, 1, ""},
		{"counts --after 9", 0, 0, ""},
		{"counts --after 0", 1, 0, "error log.trimmed"},
		{"counts --after 0 --follow", 1, 0, "error log.trimmed"},
		{"counts --after 9 --follow", 1, 0, "error log.ahead"},
		{"cuonts", 1, 0, "no change log cuonts"},
		{"counts --after -1", 2, 0, "0 or more"},
	} {
		got := binary.Try(t, append([]string{"log", "--data", dir}, strings.Fields(c.args)...)...)
		if got.Status != c.status || strings.Count(got.Stdout, "\n") != c.lines || !strings.Contains(got.Stderr, c.says) {
			t.Errorf("log %s: %+v", c.args, got)
		}
	}
	binary.Serve(t, "--data", dir)
	if got := binary.Try(t, "log", "counts", "--follow", "--data", dir); got.Status != 1 || !strings.Contains(got.Stderr, "--url") {
		t.Errorf("following a server's folder: %+v", got)
	}
}
