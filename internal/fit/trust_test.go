package fit_test

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/recal/recal/internal/fit"
	"github.com/recal/recal/internal/fit/fittest"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/market"
	"github.com/recal/recal/schemas"
)

// run fits a case on some dates, in a job that an edit completes.
func run(t *testing.T, c *fittest.Case, edit func(*schemas.Job), dates ...schemas.Date) *schemas.Results {
	t.Helper()
	job := &schemas.Job{Member: schemas.Member{Entity: c.Firm.Name, Facts: []byte("{}")}, Calibration: "test"}
	for _, date := range dates {
		job.AsOf = append(job.AsOf, market.Session{}.End(date))
	}
	var err error
	if job.Settings, err = c.Settings.Encode(); err != nil {
		t.Fatal(err)
	}
	edit(job)
	records := c.Records
	results, err := fit.Models.Run(t.Context(), job, &records)
	if err != nil {
		t.Fatal(err)
	}
	return results
}

func valueOf(result *schemas.Result, name string) *float64 {
	return &result.Parameters[slices.IndexFunc(result.Parameters, func(p schemas.Parameter) bool { return p.Name == name })].Value
}

// after fits a case as a service would, if its last fit had been the free one but for a factor on one parameter.
func after(t *testing.T, c *fittest.Case, name string, factor float64) (free, next schemas.Result) {
	t.Helper()
	free = c.Fit(t)
	prior := free
	prior.AsOf, prior.InputsHash, prior.Status = free.AsOf.Add(-time.Hour), "other", schemas.OK
	prior.Parameters = slices.Clone(free.Parameters)
	*valueOf(&prior, name) *= factor
	return free, run(t, c, func(job *schemas.Job) { job.Priors = []schemas.Result{prior} }, c.Firm.Date).Results[0]
}

func TestAServicePullsEveryKindOfFitWithinItsShare(t *testing.T) {
	for _, c := range []struct {
		model, parameter string
		kind             target.Kinds
	}{
		{"heston", "kappa", target.Options}, {"merton", "asset_vol", target.CDS}, {"merton", "asset_vol", target.Equity},
		{"vasicek", "theta", target.Rates}, {"black_cox", "leverage", target.DefaultRates},
	} {
		for _, factor := range []float64{1.002, 1.05, 1.4} {
			one := fittest.New(t, "ACME", c.model, c.kind, fittest.Monday)
			for i := range one.Records.Rates {
				one.Records.Rates[i].Curve = "ACME"
			}
			free, next := after(t, one, c.parameter, factor)
			undone := (*valueOf(&next, c.parameter) / *valueOf(&free, c.parameter) - 1) / (factor - 1)
			if !slices.Contains(next.Flags, "pulled") || undone <= 0 || next.Status != free.Status || next.PriorRunID == nil {
				t.Errorf("%v by %g: the share %g of the move is undone, in %+v", c, factor, undone, next.Fit)
			}
			if free.RMSE != nil && *next.RMSE > (1+target.DefaultPull)**free.RMSE {
				t.Errorf("%v by %g: the error grew from %g to %g", c, factor, *free.RMSE, *next.RMSE)
			}
			one.Settings.Pull = new(0.0)
			if _, next = after(t, one, c.parameter, factor); slices.Contains(next.Flags, "pulled") {
				t.Errorf("%v is pulled at a pull of 0", c)
			}
		}
	}
}

func TestAJumpIsFlaggedOnlyIfTheQuotesDidNotMakeIt(t *testing.T) {
	for _, c := range []struct {
		name   string
		factor float64
		// short leaves only the two nearest expiries, which say little of the long run.
		short, want bool
	}{{"theta", 2, true, true}, {"theta", 1.1, true, false}, {"v0", 2, true, false}, {"theta", 2, false, false}} {
		one := fittest.New(t, "ACME", "heston", target.Options, fittest.Monday)
		one.Settings.Pull, one.Settings.Method = new(0.0), schemas.MethodLeastSquares
		if c.short {
			one.Records.Options = slices.DeleteFunc(one.Records.Options, func(q schemas.OptionQuote) bool { return q.Expiry > fittest.Monday+70 })
			for i := range one.Records.Options {
				q, noise := &one.Records.Options[i], 1+0.03*math.Sin(2.4*float64(i/2))
				q.Bid, q.Ask = new(*q.Bid*noise), new(*q.Ask*noise)
			}
		}
		if _, next := after(t, one, c.name, c.factor); slices.Contains(next.Flags, "parameter_jump") != c.want {
			t.Errorf("%+v: got the flags %v", c, next.Flags)
		}
	}
}

func TestAChainedJobGivesTheSameFitsHoweverItIsCutOrResumed(t *testing.T) {
	c := fittest.New(t, "ACME", "merton", target.Equity, fittest.Monday+2)
	c.Settings.Pull, c.Settings.Rate = new(0.02), new(0.04)
	chained := func(job *schemas.Job) { job.Flags = []schemas.Flag{schemas.FlagChained} }
	dates := []schemas.Date{fittest.Monday, fittest.Monday + 1, fittest.Monday + 2}
	whole := run(t, c, chained, dates...).Results
	if last := whole[2]; !slices.Contains(last.Flags, "pulled") || *last.PriorRunID != whole[1].RunID {
		t.Fatalf("the last fit does not follow the one before: %+v", last.Fit)
	}
	alone := run(t, c, func(job *schemas.Job) { chained(job); job.Priors = whole[1:2] }, dates[2])
	resumed := run(t, c, func(job *schemas.Job) {
		chained(job)
		job.Known = []string{whole[0].InputsHash, whole[1].InputsHash, ""}
	}, dates...)
	for _, results := range []*schemas.Results{alone, resumed} {
		if got := results.Results; len(got) != 1 || got[0].RunID != whole[2].RunID || !reflect.DeepEqual(got[0].Parameters, whole[2].Parameters) {
			t.Errorf("got %+v, want %+v", got, whole[2])
		}
	}
}

func TestEachGateDecidesTheVerdictAndNamesItself(t *testing.T) {
	for key, c := range map[string]struct{ strict, lenient target.Gate }{
		"rmse":             {target.Gate{RMSE: new(0.1)}, target.Gate{RMSE: new(1e3)}},
		"relative_error":   {target.Gate{RelativeError: new(1e-4)}, target.Gate{RelativeError: new(2.0)}},
		"outside_bid_ask":  {target.Gate{OutsideBidAsk: new(0.2)}, target.Gate{OutsideBidAsk: new(1.0)}},
		"min_quotes":       {target.Gate{MinQuotes: new(9)}, target.Gate{MinQuotes: new(8)}},
		"condition_number": {target.Gate{ConditionNumber: new(1.0)}, target.Gate{ConditionNumber: new(1e8)}},
		"band_width":       {target.Gate{BandWidth: new(1e-6)}, target.Gate{BandWidth: new(0.9)}},
		"flags":            {target.Gate{Flags: target.FlagList{"default_recovery"}}, target.Gate{Flags: target.FlagList{"zero_rate"}}},
	} {
		for want, gates := range map[schemas.Status]target.Gates{
			schemas.OK: {Suspect: c.lenient, Failed: c.lenient}, schemas.Suspect: {Suspect: c.strict}, schemas.Failed: {Failed: c.strict},
		} {
			one := fittest.New(t, "ACME", "cir", target.CDS, fittest.Monday)
			for i := range one.Records.CDS {
				q := &one.Records.CDS[i]
				q.BidBP, q.AskBP = new(*q.SpreadBP-0.01), new(*q.SpreadBP+0.01)
			}
			if one.Settings.Gates = gates; gates.Suspect.RelativeError == nil && gates.Failed.RelativeError == nil {
				one.Settings.Gates.Suspect.RelativeError = new(2.0)
			}
			got := one.Fit(t)
			if got.Status != want || want != schemas.OK && !strings.Contains(*got.Reason, "gates."+string(want)+"."+key) {
				t.Errorf("%s: got %s with the flags %v, want %s", key, got.Status, got.Flags, want)
			}
		}
	}
}

func TestGatesThatMakeNoSenseAreRefused(t *testing.T) {
	for want, settings := range map[string]target.TrustSettings{
		"2% is 0.02":                      {Pull: new(2.0)},
		"gates.failed.band_width: 5":      {Gates: target.Gates{Failed: target.Gate{BandWidth: new(5.0)}}},
		"is less than gates.suspect.rmse": {Gates: target.Gates{Suspect: target.Gate{RMSE: new(2.0)}, Failed: target.Gate{RMSE: new(1.0)}}},
		`there is no flag "zero_rates"; did you mean "zero_rate"`: {Gates: target.Gates{Suspect: target.Gate{Flags: target.FlagList{"zero_rates"}}}},
	} {
		all := target.Defaults()
		if all.TrustSettings = settings; all.Validate() == nil || !strings.Contains(all.Validate().Error(), want) {
			t.Errorf("got %v, want %q", all.Validate(), want)
		}
	}
}
