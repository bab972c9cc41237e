package cli_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/recal/recal/internal/cli"
	"github.com/recal/recal/schemas"
)

// dependentFolder configures a fit of the simulated firm on rates that go on for months after its prices end.
func dependentFolder(t *testing.T, dependsOn string) string {
	rates := "date,tenor,zero_rate\n"
	for _, date := range []string{"2025-05-14", "2025-05-15", "2025-05-16", "2025-12-01"} {
		for tenor, rate := range map[string]float64{"1Y": 0.03, "2Y": 0.033, "3Y": 0.0352, "5Y": 0.038, "7Y": 0.0396, "10Y": 0.041} {
			rates += fmt.Sprintf("%s,%s,%g\n", date, tenor, rate)
		}
	}
	return folder(t, "rates.csv", rates, "recal.yaml", fmt.Sprintf(`
sources: [rates.csv, %q, %q]
calibrations:
  - {name: r, model: vasicek}
  - {name: mv, model: merton_vasicek, depends_on: %s}
`, filepath.Join(quickstart, "simulated_prices.csv"), filepath.Join(quickstart, "simulated_balance_sheets.csv"), dependsOn))
}

func TestAnUpstreamIsFittedWhenItsDependentsNeedIt(t *testing.T) {
	config := filepath.Join(dependentFolder(t, "r"), "recal.yaml")
	for command, want := range map[string]string{
		"run": "mv 05-16, r 05-16, r 12-01",
		"run --model merton_vasicek --entity SIMULATED":                    "mv 05-16, r 05-16",
		"backfill --from 2025-05-15 --until 2025-05-16":                    "mv 05-15, mv 05-16, r 05-15, r 05-16",
		"backfill --from 2025-05-15 --until 2025-05-16 --entity SIMULATED": "mv 05-15, mv 05-16, r 05-15, r 05-16",
	} {
		out := t.TempDir()
		recal(t, cli.ExitOK, append(strings.Fields(command), "-c", config, "--out", out)...)
		fits := map[string][]string{}
		for _, result := range published(t, out) {
			fits[result.Calibration] = append(fits[result.Calibration], result.Calibration+" "+result.Date.String()[len("2025-"):])
		}
		if got := strings.Join(append(fits["mv"], fits["r"]...), ", "); got != want {
			t.Errorf("%s fitted %s, want %s", command, got, want)
		}
	}
}

func TestAnUnknownUpstreamIsRefusedWithTheNamesThereAre(t *testing.T) {
	printed := recal(t, cli.ExitUsage, "run", "-c", filepath.Join(dependentFolder(t, "rr"), "recal.yaml"), "--out", t.TempDir())
	mustContain(t, printed.stderr, `no calibration called "rr"`, "the names are mv, r")
}

func TestARunOfOneMissingFileSaysOnlyThat(t *testing.T) {
	printed := recal(t, cli.ExitPartial, "run", filepath.Join(t.TempDir(), "nofile.csv"), "--out", t.TempDir())
	mustContain(t, printed.stderr, "1 file refused")
}

func TestARunAdaptsToTheOnlyKindOfDataThereIs(t *testing.T) {
	dir := folder(t, "cds.csv", cdsHeader+"Z,2024-06-14,5Y,150\n")
	named := jsonLines[schemas.Result](t, recal(t, cli.ExitOK, "run", dir, "--set", "name=foo", "--json", "--out", t.TempDir()).stdout)
	if len(named) != 1 || named[0].Calibration != "foo" {
		t.Errorf("got %+v", named)
	}
	mustContain(t, recal(t, cli.ExitOK, "run", dir, "--model", "merton", "--out", t.TempDir()).stderr, "merton is fitted to cds, since there is no equity data")
}
