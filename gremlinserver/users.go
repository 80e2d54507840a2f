package gremlinserver

import (
	"context"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"unicode"

	"github.com/trellis/trellis/internal/engine"
	"github.com/trellis/trellis/internal/fault"
)

// identity is who a request runs as.
type identity struct {
	name string
	role engine.Role
}

// anonymous is every client of a server that has no users.
var anonymous = identity{role: engine.RoleAdmin}

var errBadPassword = fault.New(codeUnauthenticated, "Username and/or password are incorrect")

// Users are those who may log in. They are kept in a file with a line for each,
// name:role:hash, which is read again when it changes.
type Users struct {
	path string
	// secret keys the digests by which a right password is known the next time.
	secret []byte
	// hashing bounds the memory and processor time that guessing can take.
	hashing chan struct{}

	mu       sync.Mutex
	file     fs.FileInfo
	accounts map[string]*account
}

type account struct {
	identity
	hash passwordHash
	// verified spares HTTP, which logs in for each request, the slow hash.
	verified atomic.Pointer[[]byte]
}

// LoadUsers reads a users file.
func LoadUsers(path string) (*Users, error) {
	u := &Users{path: path, secret: []byte(rand.Text()), hashing: make(chan struct{}, 2)}
	if _, err := u.current(); err != nil {
		return nil, err
	}
	return u, nil
}

// current returns the accounts as the file has them now.
func (u *Users) current() (map[string]*account, error) {
	u.mu.Lock()
	defer u.mu.Unlock()
	file, err := os.Stat(u.path)
	if err != nil {
		return nil, fault.New(fault.Input, "the users file cannot be read; make one with trellis user: %w", err)
	}
	if u.file == nil || !os.SameFile(file, u.file) || !file.ModTime().Equal(u.file.ModTime()) || file.Size() != u.file.Size() {
		_, accounts, err := readUsers(u.path)
		if err != nil {
			return nil, err
		}
		u.file, u.accounts = file, accounts
	}
	return u.accounts, nil
}

// authenticate takes as long for a name that is not known as for a wrong password.
func (u *Users) authenticate(ctx context.Context, name, password string) (identity, error) {
	accounts, err := u.current()
	if err != nil {
		return identity{}, err
	}
	user, known := accounts[name]
	if !known {
		user = &account{hash: newPasswordHash()}
	}
	mac := hmac.New(sha256.New, u.secret)
	mac.Write([]byte(password))
	digest := mac.Sum(nil)
	if user.wasVerified(digest) {
		return user.identity, nil
	}
	select {
	case u.hashing <- struct{}{}:
		defer func() { <-u.hashing }()
	case <-ctx.Done():
		return identity{}, ctx.Err()
	}
	// A pool opens its connections together, and all but the first need no hash.
	if !user.wasVerified(digest) && !user.hash.matches(password) || !known {
		return identity{}, errBadPassword
	}
	user.verified.Store(&digest)
	return user.identity, nil
}

func (a *account) wasVerified(digest []byte) bool {
	verified := a.verified.Load()
	return verified != nil && hmac.Equal(*verified, digest)
}

// readUsers returns a file's lines, and the accounts in them.
func readUsers(path string) ([]string, map[string]*account, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, nil, fault.New(fault.Input, "the users file cannot be read: %w", err)
	}
	var lines []string
	accounts := map[string]*account{}
	for line := range strings.Lines(strings.TrimPrefix(string(text), "\uFEFF")) {
		line = strings.TrimSpace(line)
		if lines = append(lines, line); line == "" || line[0] == '#' {
			continue
		}
		user, err := parseAccount(line)
		if err == nil && accounts[user.name] != nil {
			err = fmt.Errorf("the user %s is there twice", user.name)
		}
		if err != nil {
			return nil, nil, fault.New(fault.Input, "%s, line %d: %w", path, len(lines), err)
		}
		accounts[user.name] = user
	}
	return lines, accounts, nil
}

// parseAccount never quotes the line, in case it holds a password.
func parseAccount(line string) (*account, error) {
	fields := strings.Split(line, ":")
	if len(fields) != 3 {
		return nil, errors.New("expected name:role:hash, as trellis user writes it")
	}
	role, err := engine.ParseRole(fields[1])
	if err != nil {
		return nil, errors.New("the role is not read, write or admin")
	}
	hash, ok := parsePasswordHash(fields[2])
	if !ok {
		return nil, errors.New("the hash is not Argon2id; set the password with trellis user")
	}
	return &account{identity: identity{fields[0], role}, hash: hash}, nil
}

// SetUser adds a user to a users file, or gives one a new password and role. The
// role is "read", "write" or "admin". It creates the file if need be.
func SetUser(path, name, password, role string) error {
	unfit := func(c rune) bool { return c == ':' || unicode.IsSpace(c) || unicode.IsControl(c) }
	if name == "" || name[0] == '#' || strings.ContainsFunc(name, unfit) {
		return fault.New(fault.Argument, "%q cannot be a user's name, which has no colon or space and does not start with #", name)
	}
	if password == "" || strings.ContainsRune(password, 0) {
		return fault.New(fault.Argument, "a password cannot be empty or hold a NUL")
	}
	if _, err := engine.ParseRole(role); err != nil {
		return err
	}
	lines, _, err := readUsers(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return writeUsers(path, append(withoutUser(lines, name), fmt.Sprintf("%s:%s:%s", name, role, hashPassword(password))))
}

// RemoveUser takes a user out of a users file.
func RemoveUser(path, name string) error {
	lines, accounts, err := readUsers(path)
	if err != nil {
		return err
	}
	if accounts[name] == nil {
		return fault.New(fault.NotFound, "%s has no user %s", path, name)
	}
	return writeUsers(path, withoutUser(lines, name))
}

func withoutUser(lines []string, name string) []string {
	return slices.DeleteFunc(lines, func(line string) bool { return strings.HasPrefix(line, name+":") })
}

// writeUsers replaces the file in one step, so that a server never reads half.
// A new file is for its owner alone.
func writeUsers(path string, lines []string) error {
	file, err := os.CreateTemp(filepath.Dir(path), filepath.Base(path)+".*")
	if err == nil {
		defer os.Remove(file.Name())
		if old, statErr := os.Stat(path); statErr == nil {
			err = file.Chmod(old.Mode())
		}
		_, writeErr := file.WriteString(strings.Join(lines, "\n") + "\n")
		err = errors.Join(err, writeErr, file.Sync(), file.Close())
	}
	if err == nil {
		err = os.Rename(file.Name(), path)
	}
	if err != nil {
		return fault.New(fault.Storage, "the users file cannot be written: %w", err)
	}
	return nil
}
