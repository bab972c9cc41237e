package cds

import (
	"math"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/schemas"
)

// A hazard curve fits any consistent quotes exactly, typing errors and wrong units included, so a small residual
// proves little. These limits judge the quotes themselves.
const (
	// A curve wholly outside this range of spreads is far more likely in another unit.
	narrowestBP, widestBP = 1, 50_000
	// Neighbouring spreads are out of line when they differ by more than jumpBP and by more than jumpRatio, and by
	// more than the ratio of their tenors to the power jumpPower.
	jumpBP, jumpRatio, jumpPower = 100, 3, 3
	// upfrontDisagreement is how far a record's upfront may lie from the one that its spread implies.
	upfrontDisagreement = 0.02
	// repricingError is the relative error allowed to a search, which has an exact solution to find.
	repricingError = 1e-6
)

// judgeQuotes raises the flags and doubts that the quotes call for, whatever the model.
func (f *curveFit) judgeQuotes() {
	residuals := f.outcome.Residuals
	if len(residuals) == 1 {
		f.outcome.Flag(flagSingleTenor)
	}
	f.judgeLevel(residuals)
	for i := range residuals {
		f.judgeRecord(&f.quotes[i], &residuals[i])
		if i > 0 {
			f.judgeStep(&residuals[i-1], &residuals[i])
		}
	}
}

func (f *curveFit) judgeLevel(residuals []schemas.Residual) {
	lowest, highest := math.Inf(1), 0.0
	for i := range residuals {
		lowest, highest = min(lowest, residuals[i].MarketValue), max(highest, residuals[i].MarketValue)
	}
	if highest < narrowestBP {
		f.outcome.Doubt(flagImplausibleSpread, "no spread is above %.4g bp; check that they are not decimals or percent", highest)
	}
	if lowest > widestBP {
		f.outcome.Doubt(flagImplausibleSpread, "no spread is below %.6g bp; check their unit", lowest)
	}
}

// judgeMisses doubts a model that cannot follow the curve.
func (f *curveFit) judgeMisses() {
	var misses, spreads float64
	for i := range f.outcome.Residuals {
		r := &f.outcome.Residuals[i]
		misses, spreads = math.Hypot(misses, r.ModelValue-r.MarketValue), math.Hypot(spreads, r.MarketValue)
	}
	f.outcome.Misses(f.settings, misses/max(spreads, math.SmallestNonzeroFloat64), "the spreads", "hazard fits every quote")
}

func (f *curveFit) judgeRepricing() {
	residuals := f.outcome.Residuals
	for i := range residuals {
		r := &residuals[i]
		if miss := math.Abs(r.ModelValue - r.MarketValue); !(miss <= repricingError*r.MarketValue) {
			f.outcome.Doubt(target.FlagPoorFit, "the curve misses the %s quote by %.3g bp", r.QuoteID, miss)
			return
		}
	}
}

// judgeRecord compares a spread with the other prices in its record.
func (f *curveFit) judgeRecord(q *quote, r *schemas.Residual) {
	if r.Bid != nil && r.Ask != nil && (r.MarketValue < *r.Bid || r.MarketValue > *r.Ask) {
		f.outcome.Doubt(flagInconsistentQuote, "the %s spread of %g bp lies outside its bid and ask, %g and %g",
			q.Tenor, r.MarketValue, *r.Bid, *r.Ask)
	}
	stated := q.record.Upfront
	if stated != nil && q.Type == schemas.QuotedSpread && math.Abs(*stated-*r.CleanUpfront) > upfrontDisagreement {
		f.outcome.Doubt(flagInconsistentQuote, "the %s spread implies an upfront of %.4f, but %.4f is quoted",
			q.Tenor, *r.CleanUpfront, *stated)
	}
}

func (f *curveFit) judgeStep(shorter, longer *schemas.Residual) {
	low, high := min(shorter.MarketValue, longer.MarketValue), max(shorter.MarketValue, longer.MarketValue)
	if high-low > jumpBP && high > jumpRatio*low && high > low*math.Pow(longer.Tenor.Years()/shorter.Tenor.Years(), jumpPower) {
		f.outcome.Doubt(flagImplausibleShape, "the spread jumps from %.6g bp at %s to %.6g bp at %s; check both quotes",
			shorter.MarketValue, shorter.QuoteID, longer.MarketValue, longer.QuoteID)
	}
}
