package cds

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/recal/recal/internal/fit/curvefit"
	"github.com/recal/recal/internal/fit/levered"
	"github.com/recal/recal/internal/fit/search"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

// flagAssumedWidth: the errors and bands rest on a bid-ask width that some quote did not come with.
const flagAssumedWidth schemas.Flag = "assumed_width"

// halfWidths returns half of each quote's bid-ask width, in basis points. One that has none is given the others' mean
// share of their spreads, or else assumed_width. Failing that, it returns nil.
func (f *curveFit) halfWidths() []float64 {
	var halves []float64
	var shares, quoted float64
	for i := range f.quotes {
		if r := f.quotes[i].record; r.BidBP != nil && r.AskBP != nil && *r.AskBP > *r.BidBP && *r.BidBP >= 0 {
			if halves == nil {
				halves = make([]float64, len(f.quotes))
			}
			halves[i] = (*r.AskBP - *r.BidBP) / 2
			shares, quoted = shares+halves[i]/(*r.BidBP+halves[i]), quoted+1
		}
	}
	share := shares / quoted
	if halves == nil && f.settings.AssumedWidth > 0 {
		halves, share = make([]float64, len(f.quotes)), f.settings.AssumedWidth/2
	}
	for i, half := range halves {
		if half == 0 {
			halves[i] = share * f.spreadBP(&f.quotes[i])
			f.outcome.Flag(flagAssumedWidth)
		}
	}
	return halves
}

func (f *curveFit) spreadBP(q *quote) float64 {
	if q.Type != schemas.PointsUpfront {
		return basisPoints * q.Spread
	}
	spread, _ := f.quotedSpreadBP(q, q.Upfront) // Publishing the quote reports any error.
	return spread
}

// bandModel gives the published default probabilities of a model their bands.
func (f *curveFit) bandModel(model models.DefaultCurve, estimate search.Estimate) {
	horizons, rows := f.horizons(), f.outcome.DefaultProbabilities
	pds := func(dst, p []float64) { curvefit.Defaults(dst, model, horizons, p, f.discount) }
	if curve, ok := model.(levered.AtMaturity); ok {
		pds = curve.Firm(estimate.Values, f.discount, f.settings.SharpeRatio).Nearby(rows)
	}
	estimate.Uncertainty.BandDefaults(rows, pds)
}

// bandHazards publishes the condition number of a hazard curve and, if its quotes have widths, the errors of its rates
// and the bands of its probabilities. The legs are those of the quotes.
func (f *curveFit) bandHazards(hazards []float64, legs []market.CDSLegs) {
	// A rate that is nearly zero is measured against one of a basis point.
	const leastSize = 1 / basisPoints
	n := len(f.quotes)
	ends := make([]float64, n)
	for i := range ends {
		ends[i] = f.outcome.Residuals[i].ExpiryYears
	}
	slopes := f.spreadSlopes(hazards, ends, legs)
	moves := slopes.inverse()
	if halves := f.halfWidths(); halves != nil {
		f.publishHazardErrors(moves, halves, ends)
	}
	for i := range n {
		for j := range i + 1 {
			slopes[i][j] *= max(hazards[j], leastSize)
			moves[i][j] /= max(hazards[i], leastSize)
		}
	}
	f.outcome.Condition = new(min(max(slopes.norm()*moves.norm(), 1), search.WorstCondition))
}

// spreadSlopes returns the derivative of each quote's spread, in basis points, by each hazard rate. It takes the
// premium to be paid continuously, so that a contract is worth Σ (loss × hazard - coupon) × annuity over its segments.
func (f *curveFit) spreadSlopes(hazards, ends []float64, legs []market.CDSLegs) triangle {
	const premiumPerYear = 365.0 / 360
	n, loss := len(hazards), 1-f.recovery
	slopes, annuities, whole := newTriangle(n), make([]float64, n), 0.0
	for i := range n {
		annuities[i] = (legs[i].Annuity-legs[i].Accrual)/premiumPerYear - whole
		whole += annuities[i]
		spread := premiumPerYear * f.outcome.Residuals[i].MarketValue / basisPoints
		coupon, perSpread := spread, whole
		if q := &f.quotes[i]; q.Type != schemas.ParSpread { // Its spread is that of a flat curve with the same upfront.
			flat := spread / loss
			decay := max((flat+f.discount.Rate(ends[i]))*ends[i], 1e-9)
			coupon = premiumPerYear * q.Coupon
			perSpread = -ends[i] * math.Expm1(-decay) / decay * (1 - (flat-coupon/loss)*ends[i]*meanTime(decay))
		}
		later := 0.0
		for j := i; j >= 0; j-- {
			length, worth := lengthOf(ends, j), (loss*hazards[j]-coupon)*annuities[j]
			slope := loss*annuities[j] - length*(later+worth*meanTime(hazards[j]*length))
			slopes[i][j], later = basisPoints*slope/(premiumPerYear*perSpread), later+worth
		}
	}
	return slopes
}

// meanTime is close to the mean of t over [0, 1] with the weight exp(-decay t).
func meanTime(decay float64) float64 { return (6 + decay) / (12 + decay*(4+decay)) }

func lengthOf(ends []float64, segment int) float64 {
	if segment == 0 {
		return ends[0]
	}
	return ends[segment] - ends[segment-1]
}

// publishHazardErrors takes the derivative of each hazard rate by each spread.
func (f *curveFit) publishHazardErrors(moves triangle, halfWidths, ends []float64) {
	stdError := func(bySpread []float64) float64 {
		var sum float64
		for j, move := range bySpread {
			sum += move * halfWidths[j] * move * halfWidths[j]
		}
		return search.WidthError(math.Sqrt(sum))
	}
	for i, row := range moves {
		if p := &f.outcome.Parameters[i]; p.State == schemas.StateFree {
			p.StdError = new(stdError(row))
		}
	}
	// The cumulative hazard is -ln(1 - PD), and bySpread holds its derivatives.
	bySpread, reached, segment := make([]float64, len(ends)), 0.0, 0
	for i := range f.outcome.DefaultProbabilities {
		row := &f.outcome.DefaultProbabilities[i]
		for ; segment < len(ends)-1 && ends[segment] < row.HorizonYears; segment++ {
			floats.AddScaled(bySpread[:segment+1], ends[segment]-reached, moves[segment])
			reached = ends[segment]
		}
		floats.AddScaled(bySpread[:segment+1], row.HorizonYears-reached, moves[segment])
		reached = row.HorizonYears
		cumulative, reach := -math.Log1p(-row.PD), search.Z90*stdError(bySpread)
		search.SetBand(row, -math.Expm1(reach-cumulative), -math.Expm1(-reach-cumulative))
	}
}
