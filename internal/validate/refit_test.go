package validate_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/recal/recal/internal/fit/fittest"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/records"
	"github.com/recal/recal/internal/validate"
	"github.com/recal/recal/schemas"
)

// fit archives a case's data and adds its result.
func (d *desk) fit(t *testing.T, c *fittest.Case) *schemas.Result {
	records.Append(&d.market, &c.Records)
	d.results = append(d.results, c.Fit(t))
	return &d.results[len(d.results)-1]
}

// flatCurve is quoted at one spread, as par spreads or else against a coupon.
func flatCurve(t *testing.T, day schemas.Date, bp float64, kind schemas.QuoteType) *fittest.Case {
	c := fittest.New(t, "A", "hazard", target.CDS, fittest.Monday+day)
	for i := range c.Records.CDS {
		q := &c.Records.CDS[i]
		q.SpreadBP, q.BidBP, q.AskBP, q.QuoteType, q.CouponBP = &bp, nil, nil, kind, new(100.0)
	}
	return c
}

func TestYesterdaysCurveMissesByTheMoveInSpreads(t *testing.T) {
	for _, kind := range []schemas.QuoteType{schemas.ParSpread, schemas.QuotedSpread} {
		var d desk
		for day, bp := range []float64{900, 903, 899} {
			c := flatCurve(t, schemas.Date(day), bp, kind)
			for i := range c.Records.CDS { // On a slope, par and quoted spreads differ.
				c.Records.CDS[i].SpreadBP = new(bp + 30*float64(i))
			}
			d.fit(t, c)
		}
		got := report(t, d.store(t), asIs).Repricing.Markets[0]
		if want := math.Sqrt((9 + 16) / 2.0); math.Abs(got.NextDay-want) > 1e-5 || got.SameDay > 1e-5 || got.Quotes != 2*len(d.results[0].Residuals) {
			t.Errorf("%s: got %+v, want %g the next day", kind, got, want)
		}
	}
}

func TestYesterdaysParametersPriceTodaysOptionsAtTodaysForwards(t *testing.T) {
	var d desk
	yesterday := *d.fit(t, fittest.New(t, "A", "heston", target.Options, fittest.Monday))
	today := fittest.New(t, "A", "heston", target.Options, fittest.Monday+1)
	for i := range today.Records.Options {
		q := &today.Records.Options[i]
		q.Strike, q.Spot = 1.5*q.Strike, new(1.5**q.Spot)
		q.Bid, q.Ask = new(1.5**q.Bid), new(1.5**q.Ask)
	}
	frozen := *today
	frozen.Records, frozen.Settings.Fix = schemas.Records{}, map[string]float64{}
	records.Append(&frozen.Records, &today.Records)
	for _, p := range yesterday.Parameters[:5] {
		frozen.Settings.Fix[p.Name] = p.Value
	}
	own, want := *d.fit(t, today).RMSE, *frozen.Fit(t).RMSE
	if got := report(t, d.store(t), asIs).Repricing.Markets[0]; math.Abs(got.NextDay-want) > 1e-6 || math.Abs(got.SameDay-own) > 1e-12 || want <= own {
		t.Errorf("got %+v, want %g and %g", got, own, want)
	}
}

func TestUpfrontQuotesAreRankedByTheirHazardCurves(t *testing.T) {
	var d desk
	for day := range schemas.Date(5) {
		c := flatCurve(t, day, 0, schemas.PointsUpfront)
		c.Records.CDS = slices.DeleteFunc(c.Records.CDS, func(q schemas.CDSQuote) bool { return q.Tenor != "5Y" })
		c.Records.CDS[0].SpreadBP, c.Records.CDS[0].Upfront = nil, new(0.1+float64(day)/100)
		d.fit(t, c)
		d.score("A", int(fittest.Monday+day-start), float64(day+1)/10)
	}
	same(t, 1.0, *report(t, d.store(t), asIs).Rankings[0].CDS.Pooled)
}

// compare has each result read all the market data, as one does whose batches were never noted.
func (d *desk) compare(t *testing.T, folds int) validate.Comparison {
	t.Helper()
	for i := range d.results {
		d.results[i].Inputs = []string{"unknown"}
	}
	comparisons, err := d.store(t).Compare(t.Context(), d.results, folds)
	check(t, err)
	return comparisons[0]
}

func TestAnExactFitStillMissesTheQuotesHeldOut(t *testing.T) {
	var d desk
	c := flatCurve(t, 0, 100, schemas.ParSpread)
	c.Records.CDS = slices.DeleteFunc(c.Records.CDS, func(q schemas.CDSQuote) bool { return q.Tenor != "3Y" && q.Tenor != "5Y" })
	c.Records.CDS[1].SpreadBP = new(120.0)
	d.fit(t, c)
	// Either quote alone gives a flat curve, which misses the other by 20 bp.
	if got := d.compare(t, 5).Entries[0]; *got.RMSE > 1e-6 || got.AIC != nil || math.Abs(*got.HeldOut.RMSE-20) > 0.05 {
		t.Errorf("got %+v, held out %g", got, *got.HeldOut.RMSE)
	}
}

func TestAJointFitKeepsItsOnlyCDSQuote(t *testing.T) {
	var d desk
	c := fittest.New(t, "A", "creditgrades", target.Options|target.CDS, fittest.Monday)
	c.Records.CDS = slices.DeleteFunc(c.Records.CDS, func(q schemas.CDSQuote) bool { return q.Tenor != "5Y" })
	d.fit(t, c)
	if got := d.compare(t, 2); got.Entries[0].HeldOut == nil {
		t.Errorf("got %+v", got)
	}
}

func TestTheTrueModelWinsOnTheSameQuotesAndNoneWinsOnOthers(t *testing.T) {
	var d desk
	for _, model := range []string{"nig", "heston"} {
		d.fit(t, fittest.New(t, "A", model, target.Options, fittest.Monday))
	}
	got := d.compare(t, 2)
	best, other := got.Entries[0], got.Entries[1]
	if !got.Ranked || best.Model != "heston" || *other.BICGap <= 0 || *best.HeldOut.RMSE >= *other.HeldOut.RMSE ||
		*best.HeldOut.RMSE <= *best.RMSE || int64(best.HeldOut.Observations) != best.Observations {
		t.Errorf("got %+v, with errors of %g and %g, or held out %g and %g", got, *best.RMSE, *other.RMSE, *best.HeldOut.RMSE, *other.HeldOut.RMSE)
	}
	d.results[0].Residuals[3].Weight *= 2
	if got = d.compare(t, 0); got.Ranked || got.Entries[0].BICGap != nil {
		t.Errorf("got %+v under different weights", got)
	}
	mustNote(t, got.Notes, "not ranked")
}

func TestLeastSquaresCriteriaAreThoseOfNormalErrors(t *testing.T) {
	result := fittest.New(t, "A", "nig", target.Options, fittest.Monday).Fit(t)
	n, variance, logLikelihood := float64(len(result.Residuals)), 0.0, 0.0
	for _, r := range result.Residuals {
		miss := r.Weight * (r.ModelValue - r.MarketValue)
		variance += miss * miss / n
	}
	for _, r := range result.Residuals {
		logLikelihood += distuv.Normal{Mu: r.ModelValue, Sigma: math.Sqrt(variance) / r.Weight}.LogProb(r.MarketValue)
	}
	const parameters = 3 + 1
	same(t, []float64{2*parameters - 2*logLikelihood, parameters*math.Log(n) - 2*logLikelihood}, []float64{*result.AIC, *result.BIC})
}

func TestTheLastReturnsAreJudgedByAFitToThoseBefore(t *testing.T) {
	var d desk
	whole := func() *fittest.Case { return fittest.New(t, "A", "merton", target.Equity, fittest.Monday) }
	c := whole()
	c.Settings.Rate, c.Settings.Window = new(0.03), 200
	d.fit(t, c)

	early, late := whole(), whole()
	early.Settings, late.Settings = c.Settings, c.Settings
	early.Settings.Window, early.Firm.Date = 150, early.Records.Equity[len(early.Records.Equity)-51].Date
	fitted := early.Fit(t).Parameters
	late.Settings.Window, late.Settings.MinReturns = 50, 50
	late.Settings.Fix = map[string]float64{"asset_vol": fitted[0].Value, "asset_drift": fitted[1].Value}
	same(t, &validate.HeldOut{Observations: 50, LogLikelihood: late.Fit(t).LogLikelihood}, d.compare(t, 4).Entries[0].HeldOut)
}
