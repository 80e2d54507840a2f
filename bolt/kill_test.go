package bolt

import (
	"bufio"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/trellis/trellis/internal/store"
)

var kills = flag.Int("kills", 20, "how often TestKill kills its child")

const childVariable = "TRELLIS_TEST_KILL_PATH"

// count adds one to a counter, and writes the new number to so many keys that
// a part of the update would show.
func count(s *fileStore, keys int) (n int, err error) {
	err = s.Update(func(w store.Writer) error {
		last, err := w.Get([]byte("count"))
		n, _ = strconv.Atoi(string(last))
		n++
		w.Put([]byte("count"), []byte(strconv.Itoa(n)))
		for i := range keys {
			w.Put(fmt.Appendf(nil, "n/%08d/%03d", n, i), []byte(strconv.Itoa(keys)))
		}
		return err
	})
	return n, err
}

// expectCounted checks that s holds the whole of every update up to its
// counter, nothing of a later one, and at least the acknowledged ones.
func expectCounted(t *testing.T, s *fileStore, acknowledged int) {
	t.Helper()
	view, err := s.Snapshot()
	must(t, err)
	defer view.Close()
	text, err := view.Get([]byte("count"))
	must(t, err)
	counter, _ := strconv.Atoi(string(text))
	missing := map[string]int{}
	must(t, view.Scan(store.Prefix([]byte("n/")), func(key, value []byte) bool {
		update := string(key[:10])
		if _, ok := missing[update]; !ok {
			missing[update], _ = strconv.Atoi(string(value))
		}
		missing[update]--
		return true
	}))
	if counter < acknowledged || len(missing) != counter {
		t.Fatalf("%d updates were acknowledged; the counter is %d, and %d left keys", acknowledged, counter, len(missing))
	}
	for update, keys := range missing {
		if keys != 0 {
			t.Fatalf("update %s lacks %d keys", update, keys)
		}
	}
}

// TestMain lets the test binary be its own victim.
func TestMain(m *testing.M) {
	if path := os.Getenv(childVariable); path != "" {
		fmt.Println(0)
		for range 1000 {
			liveOnce(path)
		}
		os.Exit(2)
	}
	os.Exit(m.Run())
}

// liveOnce opens, commits small and large updates, closes and compacts.
func liveOnce(path string) {
	check := func(err error) {
		if err != nil {
			fmt.Println(err)
			os.Exit(1)
		}
	}
	s, err := openStore(path, openOptions{tuning: tiny()})
	check(err)
	var writers sync.WaitGroup
	for range 4 {
		writers.Go(func() {
			for range 15 {
				n, err := count(s, []int{1, 2, 3, 5, 8, 13, 21, 50}[rand.IntN(8)])
				check(err)
				fmt.Println(n)
			}
		})
	}
	writers.Wait()
	check(s.Close())
	_, _, err = Compact(store.Location{Path: path})
	check(err)
}

func TestKill(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	var path string
	var acknowledged, total int
	for round := range *kills {
		life := time.Duration(random.IntN(120_000)) * time.Microsecond
		if round%5 == 0 { // aim at the creation
			path, acknowledged, life = newPath(t), 0, life/40
		}
		acknowledged = max(acknowledged, runUntilKilled(t, path, life))
		total += acknowledged
		if !exists(path) && acknowledged == 0 {
			continue
		}
		s, err := openStore(path, openOptions{ReadOnly: true}) // the next child does the recovery
		must(t, err)
		expectCounted(t, s, acknowledged)
		must(t, s.Check(func(problem string) { t.Error(problem) }))
		must(t, s.Close())
	}
	if total == 0 {
		t.Error("no child lived to commit")
	}
}

// runUntilKilled returns the highest count that the child saw committed.
func runUntilKilled(t *testing.T, path string, life time.Duration) (acknowledged int) {
	child := exec.Command(os.Args[0])
	child.Env = append(os.Environ(), childVariable+"="+path)
	var crash strings.Builder
	child.Stderr = &crash
	output, err := child.StdoutPipe()
	must(t, err)
	must(t, child.Start())
	for lines := bufio.NewScanner(output); lines.Scan(); {
		n, err := strconv.Atoi(lines.Text())
		if err != nil {
			t.Errorf("the child failed: %s", lines.Text())
		} else if n == 0 {
			time.AfterFunc(life, func() { _ = child.Process.Kill() })
		}
		acknowledged = max(acknowledged, n)
	}
	if err := child.Wait(); crash.Len() > 0 {
		t.Errorf("the child ended with %v: %s", err, &crash)
	}
	return acknowledged
}
