package cli_test

import (
	"net/http"
	"os"
	"path/filepath"
	"testing"

	"github.com/recal/recal/internal/cli"
)

func TestReportWritesOneFileOrSaysWhatIsMissing(t *testing.T) {
	t.Parallel()
	dir := folder(t, "a.csv", curveOf("A"), "b.csv", curveOf("B"))
	out, file := filepath.Join(t.TempDir(), "out"), filepath.Join(t.TempDir(), "desk.html")
	report := func(want cli.ExitStatus, args ...string) output {
		return recal(t, want, append([]string{"report", "--out", out, "-o", file}, args...)...)
	}
	mustContain(t, report(cli.ExitCouldNotRun).stderr, "holds no tables")
	recal(t, cli.ExitOK, "run", dir, "--out", out)
	mustContain(t, report(cli.ExitOK, "--entity", "B").stdout, "1 calibration of B.")
	mustContain(t, report(cli.ExitOK).stdout, "2 calibrations of A, B.")
	mustContain(t, report(cli.ExitCouldNotRun, "A", "C").stderr, `no such results for "C"`)
	mustContain(t, report(cli.ExitCouldNotRun, "--as-of", "2025-05-13").stderr, "no such results")
	page, err := os.ReadFile(file)
	check(t, err)
	mustContain(t, string(page), "Content-Security-Policy", "</html>")
}

func TestServeShowsTheDashboardOnlyToItsUsers(t *testing.T) {
	t.Parallel()
	dir := folder(t, "recal.yaml", "out: out\nhttp:\n  users: [{name: desk, role: read, token: {file: token}}]\n", "token", "hunter2")
	s := start(t, "serve", "-c", filepath.Join(dir, "recal.yaml"))
	for _, path := range []string{"/", "/dashboard/board", "/dashboard/entity?name=A"} {
		s.token = ""
		s.expect(http.StatusUnauthorized, http.MethodGet, path, "")
		s.token = "hunter2"
		s.expect(http.StatusOK, http.MethodGet, path, "")
	}
}
