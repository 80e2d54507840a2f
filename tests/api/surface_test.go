package api

import (
	"fmt"
	"go/ast"
	"go/types"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/go/packages"
)

// viaAlias marks the members of internal types, into which apidiff does not look.
const viaAlias = " // by alias"

// surface is what a module shows to other modules.
type surface struct {
	module   string
	packages map[string]*types.Package
	entries  map[string][]string // by package, the functions that are not API
	lines    []string            // the listing
	breaches []string
	aliased  map[*types.TypeName]bool
}

func isInternal(path string) bool { return slices.Contains(strings.Split(path, "/"), "internal") }

func load(t *testing.T, dir string, mode packages.LoadMode, patterns ...string) []*packages.Package {
	t.Helper()
	loaded, err := packages.Load(&packages.Config{Dir: dir, Mode: packages.NeedName | mode}, patterns...)
	if err != nil || packages.PrintErrors(loaded) > 0 {
		t.Fatalf("cannot load the packages: %v", err)
	}
	return loaded
}

// survey reads the module in a folder, but for its commands and test suites.
func survey(t *testing.T, dir string) *surface {
	t.Helper()
	s := &surface{packages: map[string]*types.Package{}, entries: map[string][]string{}, aliased: map[*types.TypeName]bool{}}
	var paths []string
	for _, p := range load(t, dir, packages.NeedModule, "./...") {
		s.module = p.Module.Path
		if p.Name != "main" && !isInternal(p.PkgPath) && !strings.HasPrefix(p.PkgPath, s.module+"/tests/") {
			paths = append(paths, p.PkgPath)
		}
	}
	var exported []types.Object
	for _, p := range load(t, dir, packages.NeedTypes|packages.NeedSyntax|packages.NeedImports, paths...) {
		s.packages[p.PkgPath], s.entries[p.PkgPath] = p.Types, entriesOf(p.Syntax)
		for _, name := range p.Types.Scope().Names() {
			if object := p.Types.Scope().Lookup(name); object.Exported() {
				exported = append(exported, object)
			}
		}
	}
	for _, object := range exported {
		if name, ok := object.(*types.TypeName); ok && name.IsAlias() {
			if target, ok := types.Unalias(name.Type()).(*types.Named); ok {
				s.aliased[target.Obj()] = true
			}
		}
	}
	for _, object := range exported {
		s.add(object)
	}
	slices.Sort(s.lines)
	return s
}

func entriesOf(files []*ast.File) (names []string) {
	for _, file := range files {
		for _, declaration := range file.Decls {
			if f, ok := declaration.(*ast.FuncDecl); ok && f.Recv == nil &&
				strings.HasSuffix(strings.Join(strings.Fields(f.Doc.Text()), " "), "It is not API.") {
				names = append(names, f.Name.Name)
			}
		}
	}
	return names
}

func (s *surface) add(object types.Object) {
	path := object.Pkg().Path()
	name := s.short(path) + "." + object.Name()
	if slices.Contains(s.entries[path], object.Name()) {
		if len(s.hidden(object.(*types.Func).Signature().Params())) == 0 {
			s.breaches = append(s.breaches, name+" says that it is not API, but has no parameter of an internal type")
		}
		return
	}
	switch object := object.(type) {
	case *types.Const:
		s.list(name, "const ", object.Type(), " = "+object.Val().ExactString())
	case *types.Var:
		s.list(name, "var ", object.Type(), "")
	case *types.Func:
		s.list(name, "", object.Type(), "")
	case *types.TypeName:
		s.addType(name, object)
	}
}

func (s *surface) addType(name string, object *types.TypeName) {
	t, mark := types.Unalias(object.Type()), ""
	if object.IsAlias() {
		s.list(name, "type = ", t, "")
		if named, ok := t.(*types.Named); !ok || !s.isOwnInternal(named.Obj()) {
			return
		}
		mark = viaAlias
	}
	switch t.Underlying().(type) {
	case *types.Struct:
		s.lines = append(s.lines, name+" type struct"+mark)
	case *types.Interface:
		s.lines = append(s.lines, name+" type interface"+mark)
	default:
		s.list(name, "type ", t.Underlying(), mark)
	}
	for _, member := range members(t) {
		s.list(name+"."+member.Name(), "", member.Type(), mark)
	}
}

func (s *surface) list(name, before string, t types.Type, after string) {
	text := types.TypeString(withoutNames(t), (*types.Package).Name)
	s.lines = append(s.lines, name+" "+before+text+after)
	for _, hidden := range s.hidden(t) {
		s.breaches = append(s.breaches, fmt.Sprintf("%s mentions the internal type %s", name, hidden))
	}
}

// withoutNames leaves out the names of parameters, which are no promise.
func withoutNames(t types.Type) types.Type {
	f, ok := t.(*types.Signature)
	if !ok || f.TypeParams().Len() > 0 {
		return t
	}
	unnamed := func(tuple *types.Tuple) *types.Tuple {
		var all []*types.Var
		for v := range tuple.Variables() {
			all = append(all, types.NewParam(0, nil, "", withoutNames(v.Type())))
		}
		return types.NewTuple(all...)
	}
	return types.NewSignatureType(nil, nil, nil, unnamed(f.Params()), unnamed(f.Results()), f.Variadic())
}

// members returns a type's exported methods and fields, promoted ones too.
func members(t types.Type) (all []types.Object) {
	receiver := t
	if !types.IsInterface(t) {
		receiver = types.NewPointer(t)
	}
	for method := range types.NewMethodSet(receiver).Methods() {
		all = append(all, method.Obj())
	}
	seen := map[*types.Struct]bool{}
	var addFields func(types.Type)
	addFields = func(t types.Type) {
		if pointer, ok := t.(*types.Pointer); ok {
			t = pointer.Elem()
		}
		if fields, ok := t.Underlying().(*types.Struct); ok && !seen[fields] {
			seen[fields] = true
			for field := range fields.Fields() {
				if all = append(all, field); field.Embedded() {
					addFields(field.Type())
				}
			}
		}
	}
	addFields(t)
	return slices.DeleteFunc(all, func(member types.Object) bool { return !member.Exported() })
}

// hidden returns the internal types in t that have no public alias.
func (s *surface) hidden(t types.Type) (names []string) {
	seen := map[types.Type]bool{}
	var walk func(types.Type)
	walkMembers := func(t types.Type) {
		for _, member := range members(t) {
			walk(member.Type())
		}
	}
	walk = func(t types.Type) {
		if t = types.Unalias(t); seen[t] {
			return
		}
		seen[t] = true
		switch t := t.(type) {
		case *types.Named:
			for argument := range t.TypeArgs().Types() {
				walk(argument)
			}
			if name := t.Obj(); s.isOwnInternal(name) && !s.aliased[name] {
				names = append(names, name.Pkg().Name()+"."+name.Name())
			} else if name.Pkg() != nil && !name.Exported() { // it is listed nowhere else
				walkMembers(t)
				walk(t.Underlying())
			}
		case *types.Struct, *types.Interface:
			walkMembers(t)
		case *types.TypeParam:
			walk(t.Constraint())
		case *types.Signature:
			walk(t.Params())
			walk(t.Results())
		case *types.Tuple:
			for v := range t.Variables() {
				walk(v.Type())
			}
		case *types.Map:
			walk(t.Key())
			walk(t.Elem())
		case interface{ Elem() types.Type }:
			walk(t.Elem())
		}
	}
	walk(t)
	return names
}

func (s *surface) isOwnInternal(name *types.TypeName) bool {
	return name.Pkg() != nil && strings.HasPrefix(name.Pkg().Path(), s.module+"/") && isInternal(name.Pkg().Path())
}

// short is a package's folder, or the name of the root package.
func (s *surface) short(path string) string {
	if path == s.module {
		return path[strings.LastIndex(path, "/")+1:]
	}
	return strings.TrimPrefix(path, s.module+"/")
}
