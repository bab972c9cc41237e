package compat

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/recal/recal/internal/testenv"
)

func TestEveryExportedGoNameIsKept(t *testing.T) {
	var offered []string
	root := testenv.Root()
	err := filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		switch name := filepath.Base(path); {
		case err != nil:
			return err
		case entry.IsDir() && path != root && (name == "internal" || name == "testdata" || name[0] == '.'):
			return filepath.SkipDir
		case !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go"):
			return nil
		}
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.SkipObjectResolution)
		if err != nil || file.Name.Name == "main" {
			return err
		}
		dir, err := filepath.Rel(root, filepath.Dir(path))
		for _, line := range exportsOf(file) {
			offered = append(offered, filepath.ToSlash(dir)+": "+line)
		}
		return err
	})
	check(t, err)
	testenv.KeepsPromises(t, "testdata/go.txt", offered)
}

// exportsOf gives a line to each exported name. A line holds all that a caller can rely on, and no name of a parameter.
func exportsOf(file *ast.File) (lines []string) {
	for _, declaration := range file.Decls {
		switch d := declaration.(type) {
		case *ast.FuncDecl:
			if d.Name.IsExported() {
				lines = append(lines, functionLine(d)...)
			}
		case *ast.GenDecl:
			for i, spec := range d.Specs {
				switch spec := spec.(type) {
				case *ast.TypeSpec:
					lines = append(lines, typeLines(spec)...)
				case *ast.ValueSpec:
					lines = append(lines, valueLines(d.Tok, i, spec)...)
				}
			}
		}
	}
	return lines
}

func functionLine(d *ast.FuncDecl) []string {
	if d.Recv == nil {
		return []string{"func " + d.Name.Name + typeText(d.Type)}
	}
	receiver := typeText(d.Recv.List[0].Type)
	if !ast.IsExported(strings.TrimPrefix(receiver, "*")) {
		return nil
	}
	return []string{fmt.Sprintf("func (%s) %s%s", receiver, d.Name.Name, typeText(d.Type))}
}

func typeLines(spec *ast.TypeSpec) []string {
	if !spec.Name.IsExported() {
		return nil
	}
	head := "type " + spec.Name.Name
	switch t := spec.Type.(type) {
	case *ast.StructType:
		lines := []string{head + " struct"}
		for _, field := range t.Fields.List {
			lines = append(lines, memberLines(head+" struct, ", field)...)
		}
		return lines
	case *ast.InterfaceType: // One line, since a further method breaks those who implement it.
		var methods []string
		for _, field := range t.Methods.List {
			methods = append(methods, memberLines("", field)...)
		}
		slices.Sort(methods)
		return []string{head + " interface {" + strings.Join(methods, "; ") + "}"}
	}
	return []string{head + " " + typeText(spec.Type)}
}

// memberLines keeps a field's tags, which name its column and its key.
func memberLines(prefix string, field *ast.Field) (lines []string) {
	rest := typeText(field.Type)
	if field.Tag != nil {
		rest += " " + field.Tag.Value
	}
	if len(field.Names) == 0 {
		return []string{prefix + "embeds " + rest}
	}
	for _, name := range field.Names {
		if name.IsExported() {
			lines = append(lines, prefix+name.Name+" "+rest)
		}
	}
	return lines
}

// valueLines keeps the value of a constant that is text, and the place of one that counts on from iota.
func valueLines(kind token.Token, place int, spec *ast.ValueSpec) (lines []string) {
	for i, name := range spec.Names {
		line := kind.String() + " " + name.Name
		if spec.Type != nil {
			line += " " + typeText(spec.Type)
		}
		if kind == token.CONST && len(spec.Values) == 0 {
			line += fmt.Sprintf(" at %d", place)
		} else if kind == token.CONST && strings.Contains(types.ExprString(spec.Values[i]), `"`) {
			line += " = " + types.ExprString(spec.Values[i])
		}
		if name.IsExported() {
			lines = append(lines, line)
		}
	}
	return lines
}

func typeText(t ast.Expr) string {
	function, ok := t.(*ast.FuncType)
	if !ok {
		return types.ExprString(t)
	}
	return strings.TrimSuffix(fmt.Sprintf("(%s) (%s)", typeList(function.Params), typeList(function.Results)), " ()")
}

func typeList(fields *ast.FieldList) string {
	var texts []string
	for i := 0; fields != nil && i < len(fields.List); i++ {
		texts = append(texts, slices.Repeat([]string{typeText(fields.List[i].Type)}, max(len(fields.List[i].Names), 1))...)
	}
	return strings.Join(texts, ", ")
}
