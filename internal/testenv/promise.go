package testenv

import (
	"os"
	"slices"
	"strings"
	"testing"
)

// KeepsPromises fails the test if a line of the file is not among those that the product offers, or the other way
// about. With RECAL_PROMISE=1 it adds the new lines to the file. Nothing ever takes a line out.
func KeepsPromises(t *testing.T, file string, offered []string) {
	t.Helper()
	text, err := os.ReadFile(file)
	if err != nil {
		t.Fatal(err)
	}
	promised := strings.FieldsFunc(string(text), func(r rune) bool { return r == '\n' })
	if gone := without(promised, offered); len(gone) > 0 {
		t.Errorf("programs written against a release rely on these, which are gone or changed:\n%s", strings.Join(gone, "\n"))
	}
	switch added := without(offered, promised); {
	case len(added) == 0:
	case os.Getenv("RECAL_PROMISE") == "":
		t.Errorf("these are new; if they are to be kept for good, run the test with RECAL_PROMISE=1:\n%s", strings.Join(added, "\n"))
	default:
		all := slices.Sorted(slices.Values(append(promised, added...)))
		if err := os.WriteFile(file, []byte(strings.Join(all, "\n")+"\n"), 0o600); err != nil {
			t.Fatal(err)
		}
	}
}

// without returns, in order and once each, the lines that are not among some others.
func without(lines, others []string) []string {
	others = slices.Sorted(slices.Values(others))
	return slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(lines))), func(line string) bool {
		_, found := slices.BinarySearch(others, line)
		return found
	})
}
