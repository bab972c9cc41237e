package target

import (
	"errors"
	"flag"
	"io/fs"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/recal/recal/internal/testenv"
)

var update = flag.Bool("update", false, "rewrite flags.txt")

func TestTheListOfFlagsIsThatOfTheCode(t *testing.T) {
	declaration, source := regexp.MustCompile(`\bFlag += "(\w+)"`), os.DirFS(testenv.Root())
	var names []string
	collect := func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") {
			return err
		}
		text, err := fs.ReadFile(source, path)
		for _, match := range declaration.FindAllSubmatch(text, -1) {
			names = append(names, string(match[1]))
		}
		return err
	}
	err := errors.Join(fs.WalkDir(source, "internal/fit", collect), fs.WalkDir(source, "market", collect), fs.WalkDir(source, "schemas", collect))
	slices.Sort(names)
	want := strings.Join(slices.Compact(names), "\n") + "\n"
	if err == nil && *update {
		err = os.WriteFile("flags.txt", []byte(want), 0o600)
	} else if knownFlags != want {
		t.Error("flags.txt is out of date; run go test ./internal/fit/target -update")
	}
	if err != nil {
		t.Fatal(err)
	}
}
