package api

import (
	"archive/zip"
	"bytes"
	"errors"
	"go/token"
	"go/types"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/exp/apidiff"
	"golang.org/x/tools/go/gcexportdata"
)

const listingFile, typesFile = "api.txt", "api.zip"

// write records a surface. The archive has each package's export data, with its entries as the comment.
func (s *surface) write(dir string) error {
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	for _, path := range slices.Sorted(maps.Keys(s.packages)) {
		w, err := archive.CreateHeader(&zip.FileHeader{Name: path, Method: zip.Deflate, Comment: strings.Join(s.entries[path], " ")})
		if err != nil {
			return err
		}
		// An empty file set keeps positions, and so the checkout's path, out of the record.
		if err := gcexportdata.Write(w, token.NewFileSet(), s.packages[path]); err != nil {
			return err
		}
	}
	if err := errors.Join(archive.Close(), os.MkdirAll(dir, 0o777)); err != nil {
		return err
	}
	return errors.Join(
		os.WriteFile(filepath.Join(dir, typesFile), data.Bytes(), 0o666),
		os.WriteFile(filepath.Join(dir, listingFile), []byte(strings.Join(s.lines, "\n")+"\n"), 0o666))
}

func read(dir string) (*surface, error) {
	listing, err := os.ReadFile(filepath.Join(dir, listingFile))
	if err != nil {
		return nil, err
	}
	s := &surface{packages: map[string]*types.Package{}, entries: map[string][]string{}}
	s.lines = strings.FieldsFunc(string(listing), func(r rune) bool { return r == '\n' || r == '\r' })
	archive, err := zip.OpenReader(filepath.Join(dir, typesFile))
	if err != nil {
		return nil, err
	}
	defer archive.Close()
	for _, file := range archive.File {
		r, err := file.Open()
		if err != nil {
			return nil, err
		}
		s.entries[file.Name] = strings.Fields(file.Comment)
		s.packages[file.Name], err = gcexportdata.Read(r, token.NewFileSet(), map[string]*types.Package{}, file.Name)
		if err := errors.Join(err, r.Close()); err != nil {
			return nil, err
		}
	}
	return s, nil
}

// breaks lists the changes from old to s that could stop a program from compiling.
func (s *surface) breaks(old *surface) (found []string) {
	for _, path := range slices.Sorted(maps.Keys(old.packages)) {
		if s.packages[path] == nil {
			found = append(found, s.short(path)+": package removed")
			continue
		}
		for _, change := range apidiff.Changes(old.packages[path], s.packages[path]).Changes {
			if name, _, _ := strings.Cut(change.Message, ":"); !change.Compatible && !old.belongsToEntry(path, name) {
				found = append(found, s.short(path)+"."+change.Message)
			}
		}
	}
	for _, line := range without(old.lines, s.lines) {
		if strings.HasSuffix(line, viaAlias) {
			found = append(found, line+": removed or changed")
		}
	}
	for _, line := range without(s.lines, old.lines) {
		name, _, _ := strings.Cut(line, " ")
		if owner := name[:strings.LastIndex(name, ".")]; slices.Contains(old.lines, owner+" type interface"+viaAlias) {
			found = append(found, line+": added to an interface")
		}
	}
	return found
}

// belongsToEntry reports whether a name is an entry, or a method of an unexported
// type that one returns.
func (s *surface) belongsToEntry(path, name string) bool {
	return slices.ContainsFunc(s.entries[path], func(entry string) bool {
		for result := range s.packages[path].Scope().Lookup(entry).Type().(*types.Signature).Results().Variables() {
			if named, ok := result.Type().(*types.Named); ok && !named.Obj().Exported() && strings.HasPrefix(name, named.Obj().Name()+".") {
				return true
			}
		}
		return entry == name
	})
}

func without(lines, others []string) []string {
	return slices.DeleteFunc(slices.Clone(lines), func(line string) bool { return slices.Contains(others, line) })
}

// check returns what is wrong with a surface, given the record in a folder. If
// asked to record, it does so unless something is wrong.
func (s *surface) check(dir string, record, mayBreak bool) (faults []string, err error) {
	old, err := read(dir)
	if errors.Is(err, fs.ErrNotExist) && record && mayBreak {
		old = &surface{}
	} else if err != nil {
		return s.breaches, errors.Join(err, errors.New("-record -break makes a new record"))
	}
	faults = slices.Clone(s.breaches)
	report := func(what string, lines []string) {
		for _, line := range lines {
			faults = append(faults, what+line)
		}
	}
	if !record || !mayBreak {
		report("incompatible: ", s.breaks(old))
	}
	if !record {
		report("not recorded (use -record): ", without(s.lines, old.lines))
		report("recorded, but gone: ", without(old.lines, s.lines))
	} else if len(faults) == 0 {
		err = s.write(dir)
	}
	return faults, err
}
