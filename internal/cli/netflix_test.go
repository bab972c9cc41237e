package cli_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/recal/recal/schemas"
)

// runNetflix fits the data of Radnev (2012), with that thesis's settings.
func runNetflix(t *testing.T, args string) *schemas.Result {
	t.Helper()
	return runOne(t, append(strings.Fields(args), "--rate", "0.05", "--set", "balance_sheet=interpolate",
		"NFLX="+sample(t, "data/netflix-2011/prices.csv"), "NFLX="+sample(t, "data/netflix-2011/balance_sheet.csv"))...)
}

func TestNetflixReachesTheMaximumOfEachLikelihood(t *testing.T) {
	for args, want := range map[string]float64{
		"--model merton":                           418.48,
		"--model jump_diffusion":                   478.71,
		"--model rsjd --method mle":                484.79,
		"--model rsjd --method em":                 484.79,
		"--model rsjd --set variant.chain=two_way": 487.62,
	} {
		t.Run(args, func(t *testing.T) {
			t.Parallel()
			if result := runNetflix(t, args); result.Status != schemas.OK || !(*result.LogLikelihood >= want) {
				t.Errorf("the fit is %s with flags %v at %.4f, want ok at %g", result.Status, result.Flags, *result.LogLikelihood, want)
			}
		})
	}
}

func TestNetflixEndsInItsSecondRegimeWithTheKnownDefaultProbabilities(t *testing.T) {
	result := runNetflix(t, "--model rsjd --set drift=estimated")
	if got := parameter(t, result, "regime_2_probability"); got < 0.999 {
		t.Errorf("regime 2 has the probability %g", got)
	}
	for measure, want := range map[schemas.Measure]float64{schemas.RiskNeutral: 0.0343, schemas.Physical: 0.177} {
		i := slices.IndexFunc(result.DefaultProbabilities, func(pd schemas.DefaultProbability) bool {
			return pd.Measure == measure && pd.HorizonYears == 1
		})
		if got := result.DefaultProbabilities[i].PD; !(math.Abs(got/want-1) < 0.005) {
			t.Errorf("the %s PD is %g, want %g", measure, got, want)
		}
	}
}
