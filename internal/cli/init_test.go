package cli_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/recal/recal/internal/cli"
)

func TestInitWritesAProjectThatRunsFromItsOwnFolder(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new", "demo")
	mustContain(t, recal(t, cli.ExitOK, "init", dir).stdout, "recal run "+dir)
	t.Chdir(dir)
	mustContain(t, recal(t, cli.ExitOK, "check").stdout, "is valid")
	for range 2 { // The second run must not take the first one's tables for data.
		mustContain(t, recal(t, cli.ExitOK, "run").stdout, "6 fits: 6 ok")
	}

	check(t, os.WriteFile("recal.yaml", []byte("# mine"), 0o600))
	mustContain(t, recal(t, cli.ExitCouldNotRun, "init", ".").stderr, "is there already")
	if text, _ := os.ReadFile("recal.yaml"); string(text) != "# mine" {
		t.Errorf("recal.yaml became %s", text)
	}
}
