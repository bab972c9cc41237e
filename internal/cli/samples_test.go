package cli_test

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"github.com/recal/recal/internal/cli"
	"github.com/recal/recal/internal/testenv"
	"github.com/recal/recal/schemas"
)

// realCase is a result that recal run must give on vendor files under the defaults.
type realCase struct {
	ID                   string             `json:"id"`
	Args                 []string           `json:"args"`
	Parameters           map[string]float64 `json:"parameters"`
	RiskNeutralPD        map[string]float64 `json:"risk_neutral_pd"`
	FirstInfeasibleTenor string             `json:"first_infeasible_tenor"`
	RelTol               float64            `json:"rel_tol"`
}

func sample(t *testing.T, name string) string {
	t.Helper()
	if testing.Short() {
		t.Skip("vendor files are slow under the race detector")
	}
	return testenv.Sample(t, name)
}

// runOne runs a command that makes one fit, and returns that fit as it was stored.
func runOne(t *testing.T, args ...string) *schemas.Result {
	t.Helper()
	out := t.TempDir()
	recal(t, cli.ExitOK, append([]string{"run", "--out", out}, args...)...)
	results := published(t, out)
	if len(results) != 1 {
		t.Fatalf("got %s, want one fit", statuses(results))
	}
	return &results[0]
}

func TestRealCases(t *testing.T) {
	text, err := os.ReadFile(sample(t, "reference/real/cases.json"))
	check(t, err)
	var cases []realCase
	check(t, json.Unmarshal(text, &cases))
	for _, c := range cases {
		t.Run(c.ID, c.run)
	}
}

func (c realCase) run(t *testing.T) {
	t.Parallel()
	for i, arg := range c.Args {
		if filepath.Ext(arg) == ".csv" {
			c.Args[i] = sample(t, "data/"+arg)
		}
	}
	result := runOne(t, c.Args...)
	if c.FirstInfeasibleTenor != "" {
		if result.Status != schemas.Suspect {
			t.Fatalf("an impossible curve is %s", result.Status)
		}
		mustContain(t, *result.Reason, c.FirstInfeasibleTenor)
	}
	agree := func(name string, got, want float64) {
		if !(math.Abs(got/want-1) <= c.RelTol) {
			t.Errorf("%s is %g, want %g", name, got, want)
		}
	}
	for name, want := range c.Parameters {
		agree(name, parameter(t, result, name), want)
	}
	for horizon, want := range c.RiskNeutralPD {
		i := slices.IndexFunc(result.DefaultProbabilities, func(pd schemas.DefaultProbability) bool {
			return pd.Measure == schemas.RiskNeutral && strconv.FormatFloat(pd.HorizonYears, 'g', -1, 64) == horizon
		})
		if i < 0 {
			t.Fatalf("there is no PD at %s years", horizon)
		}
		agree("the PD at "+horizon, result.DefaultProbabilities[i].PD, want)
	}
}

func TestAFullSPXChainFitsWithNoFlags(t *testing.T) {
	result := runOne(t, sample(t, "data/options/cboe_quotedata_SPX_2018-10-15.csv"))
	if result.Status != schemas.OK || result.Observations <= 2000 || *result.RMSE >= 0.013 || result.Date.String() != "2018-10-15" {
		t.Errorf("got %s on %s: %d quotes, RMSE %g", result.Status, result.Date, result.Observations, *result.RMSE)
	}
	crash := runOne(t, sample(t, "data/options/cboe_quotedata_SPX_2020-03-22.dat"))
	if crash.Status != schemas.OK || crash.Date.String() != "2020-03-20" {
		t.Errorf("the crash day is %s on %s", crash.Status, crash.Date)
	}
}
