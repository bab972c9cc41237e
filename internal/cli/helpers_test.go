package cli_test

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/recal/recal/internal/cli"
	"github.com/recal/recal/internal/fit"
	"github.com/recal/recal/internal/lake"
	"github.com/recal/recal/internal/testenv"
	"github.com/recal/recal/schemas"
)

var quickstart = testenv.Root("examples", "quickstart")

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

type output struct{ stdout, stderr string }

// recal runs a command, and fails the test unless it ends with the status given.
func recal(t *testing.T, want cli.ExitStatus, args ...string) output {
	t.Helper()
	return recalWith(t, fit.Models, want, args...)
}

func recalWith(t *testing.T, models fit.Catalogue, want cli.ExitStatus, args ...string) output {
	t.Helper()
	var stdout, stderr bytes.Buffer
	app := cli.App{Stdout: &stdout, Stderr: &stderr, Models: models}
	if got := app.Run(t.Context(), "recal", args); got != want {
		t.Fatalf("recal %s: exit status %d, want %d\n%s%s", strings.Join(args, " "), got, want, &stdout, &stderr)
	}
	return output{stdout.String(), stderr.String()}
}

func mustContain(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from:\n%s", part, text)
		}
	}
}

func jsonLines[T any](t *testing.T, text string) (values []T) {
	t.Helper()
	for line := range strings.Lines(text) {
		var value T
		check(t, json.Unmarshal([]byte(line), &value))
		values = append(values, value)
	}
	return values
}

// published reads an output folder back, without the timings, which differ from run to run.
func published(t *testing.T, out string) []schemas.Result {
	t.Helper()
	tables, err := lake.Open(out)
	check(t, err)
	results, err := tables.Results(t.Context(), lake.Query{Residuals: true, Rejects: true})
	check(t, err)
	for i := range results {
		results[i].FitSeconds = 0
	}
	return results
}

// folder writes files, given as name and text in turn, into a new folder.
func folder(t *testing.T, files ...string) string {
	t.Helper()
	dir := t.TempDir()
	for i := 0; i < len(files); i += 2 {
		check(t, os.WriteFile(filepath.Join(dir, files[i]), []byte(files[i+1]), 0o600))
	}
	return dir
}

func parameter(t *testing.T, result *schemas.Result, name string) float64 {
	t.Helper()
	for _, p := range result.Parameters {
		if p.Name == name {
			return p.Value
		}
	}
	t.Fatalf("%s of %s has no parameter %s", result.Calibration, result.Entity, name)
	return 0
}

// statuses lists results as entity, model and status.
func statuses(results []schemas.Result) string {
	var lines []string
	for i := range results {
		lines = append(lines, results[i].Entity+" "+results[i].Model+" "+string(results[i].Status))
	}
	return strings.Join(lines, ", ")
}

const cdsHeader = "entity,date,tenor,spread_bp\n"
