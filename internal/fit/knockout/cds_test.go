package knockout_test

import (
	"math"
	"testing"

	"github.com/recal/recal/internal/fit"
	"github.com/recal/recal/internal/fit/fittest"
	"github.com/recal/recal/internal/fit/pricing"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/records"
	"github.com/recal/recal/internal/testenv"
	"github.com/recal/recal/schemas"
)

var family = []string{"creditgrades", "creditgrades_constant", "creditgrades_heston", "creditgrades_pca", "creditgrades_wishart"}

func rebuild(t *testing.T, result *schemas.Result, member string) *pricing.Model {
	t.Helper()
	model, err := pricing.Rebuild(fit.Models, result, member)
	check(t, err)
	return model
}

// With almost no volatility, all that can default does so at once. The buyer then pays premium on the rest alone.
func TestADefaultAtOnceEarnsNoPremium(t *testing.T) {
	for _, kind := range []target.Kinds{target.CDS, target.Equity, target.Options} {
		c := fittest.New(t, "A", "creditgrades", kind, fittest.Monday+15)
		c.Settings.Rate, c.Settings.Fix = new(0.0), map[string]float64{"leverage": 0.8, "asset_vol": 1e-6, "barrier_std": 0.3}
		result := c.Fit(t)
		price, err := rebuild(t, &result, "").CDS(schemas.CDSTerms{Tenor: "1Y"})
		check(t, err)
		pd, days := result.DefaultProbabilities[0].PD, float64(price.Maturity-result.Date)
		if want := 1e4 * 0.6 * pd / ((1 - pd) * days / 360); pd < 0.3 || math.Abs(price.ParSpreadBP/want-1) > 0.002 {
			t.Errorf("%s: with %.3f in default at once the spread is %.1f bp, want %.1f", kind, pd, price.ParSpreadBP, want)
		}
	}
}

func TestEveryMarketPutsTheBarrierInTheSamePlace(t *testing.T) {
	for _, kind := range []target.Kinds{target.CDS, target.Equity, target.Options} {
		c := fittest.New(t, "A", "creditgrades_constant", kind, fittest.Monday)
		price := *c.Records.Equity[len(c.Records.Equity)-1].Close
		expect := func(from string, barrier float64) {
			t.Helper()
			if got, want := parameter(t, c.Fit(t), "leverage").Value, barrier/(barrier+price); math.Abs(got-want) > 1e-9 {
				t.Errorf("%s, from %s: the leverage is %g, want %g", kind, from, got, want)
			}
		}
		expect("the balance sheet", 0.5*1.5*c.Firm.Debt)
		c.Settings.GlobalRecovery = new(0.25)
		expect("global_recovery", 0.25*1.5*c.Firm.Debt)
		c.Records.BalanceSheets, c.Settings.DebtPerShare = nil, new(200.0)
		expect("debt_per_share", 50)
		c.Settings.BarrierPerShare = new(70.0)
		expect("barrier_per_share", 70)
	}
}

// penney is J C Penney's curve on a date.
func penney(all *schemas.Records, model string, date schemas.Date) *trial {
	c := &trial{Settings: target.Defaults(), entities: []string{all.CDS[0].Entity}, date: date}
	c.Model, c.Fit, c.Rate, c.Pull = model, target.CDS, new(0.02), new(0.0)
	c.records = records.Filter(all, func(s *schemas.Stamp) bool { return s.Date == date })
	return c
}

// BenchmarkCurve fits a calm curve and two distressed ones, from cold and from the day before's fit.
func BenchmarkCurve(b *testing.B) {
	all := readFile(b, testenv.Sample(b, "data/cds/markit_composite_JCP_daily.csv"))
	for _, model := range family {
		for _, date := range []schemas.Date{schemas.NewDate(2006, 6, 15), schemas.NewDate(2013, 10, 16), schemas.NewDate(2018, 10, 17)} {
			c, before := penney(&all, model, date), penney(&all, model, date-1).run(b)
			before.Status = schemas.OK
			for _, start := range []string{"cold", "warm"} {
				b.Run(model+"/"+date.String()+"/"+start, func(b *testing.B) {
					for b.Loop() {
						c.run(b)
					}
				})
				c.priors = []schemas.Result{before}
			}
		}
	}
}
