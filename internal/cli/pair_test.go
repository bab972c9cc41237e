package cli_test

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/recal/recal/internal/cli"
	"github.com/recal/recal/internal/testenv"
)

func TestAPairIsFittedPricedAndReplayedWithNoConfiguration(t *testing.T) {
	out := t.TempDir()
	flags := "--model creditgrades_wishart --entity GM --entity F --set group=true --rate 0.045 --set min_strike=0.75 " +
		"--set GM:barrier_per_share=32.5 --set GM:dividend_yield=0.078 --set F:barrier_per_share=8 --set F:dividend_yield=0.048"
	recal(t, cli.ExitOK, append([]string{"run", filepath.Join(quickstart, "gm_ford_calls.csv"), "--out", out}, strings.Fields(flags)...)...)
	results := published(t, out)
	if len(results) != 1 || results[0].Entity != "F+GM" {
		t.Fatalf("got %s", statuses(results))
	}
	mustContain(t, recal(t, cli.ExitOK, "replay", results[0].RunID, "--out", out).stdout, "reproduced:")
	mustContain(t, recal(t, cli.ExitOK, "price", "F+GM", "--member", "GM", "--suspect", "--tenor", "5Y", "--out", out).stdout, "2010-12-20")
}

func TestTheExampleOfGMAndFordMatchesTheBestKnownFits(t *testing.T) {
	out := t.TempDir()
	recal(t, cli.ExitOK, "run", "-c", testenv.Root("examples", "gm-ford", "recal.yaml"), "--model", "creditgrades_wishart", "--out", out)
	if result := &published(t, out)[0]; result.Observations != 82 || parameter(t, result, "price_rmse") > 0.2962 {
		t.Errorf("%d quotes are missed by %g", result.Observations, parameter(t, result, "price_rmse"))
	}
}
