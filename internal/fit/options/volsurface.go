package options

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/market"
	"github.com/recal/recal/schemas"
)

const (
	flagImpliedSpot schemas.Flag = "implied_spot"
	// flagMixedForwards: the points of one expiry of a surface disagree on its forward or discount.
	flagMixedForwards schemas.Flag = "inconsistent_forwards"
)

// readSurface takes the view's vol surface as it is given, bar the points that no option could have.
func readSurface(view *target.View, settings *target.Settings, outcome *target.Outcome) *sample {
	var points []schemas.SurfacePoint
	for _, p := range view.VolSurface {
		if lowest := min(p.ExpiryYears, p.Strike, p.Forward, p.Discount, p.ImpliedVol); lowest > 0 {
			points = append(points, p)
		} else {
			outcome.Rejects = append(outcome.Rejects, p.Reject(market.DropInvalid, pointName(&p)))
		}
	}
	slices.SortStableFunc(points, func(a, b schemas.SurfacePoint) int {
		return cmp.Or(cmp.Compare(a.ExpiryYears, b.ExpiryYears), cmp.Compare(a.Forward, b.Forward),
			cmp.Compare(a.Strike, b.Strike), cmp.Compare(a.ImpliedVol, b.ImpliedVol))
	})
	s := &sample{}
	for i := range points {
		p := &points[i]
		if i == 0 || p.ExpiryYears != points[i-1].ExpiryYears || p.Forward != points[i-1].Forward {
			expiry := p.Date + schemas.Date(math.Round(365*p.ExpiryYears))
			s.smiles = append(s.smiles, smile{expiry: expiry, years: p.ExpiryYears, forward: p.Forward, discount: p.Discount})
		}
		s.smiles[len(s.smiles)-1].count++
		s.sawQuoteAt(view.Session.Known(&p.Stamp))
		kind := schemas.QuoteCall
		if p.Strike < p.Forward {
			kind = schemas.QuotePut
		}
		s.residuals = append(s.residuals, schemas.Residual{
			QuoteID: pointName(p), Kind: kind, ExpiryYears: p.ExpiryYears, Strike: &p.Strike, Forward: &p.Forward,
			Discount: &p.Discount, MarketValue: p.ImpliedVol, Weight: 1, Unit: schemas.UnitVol,
		})
	}
	checkForwards(points, outcome)
	if settings.Spot != nil {
		s.spot = *settings.Spot
	} else if len(points) > 0 {
		s.spot = points[0].Forward * points[0].Discount
		outcome.Flag(flagImpliedSpot)
	}
	return s
}

// checkForwards doubts a surface that the published curves, with one knot to an expiry, would not reprice.
func checkForwards(points []schemas.SurfacePoint, outcome *target.Outcome) {
	const rounding = 1e-4
	var knot *schemas.SurfacePoint
	for i := range points {
		p := &points[i]
		if knot == nil || p.ExpiryYears != knot.ExpiryYears {
			knot = p
		}
		if math.Abs(p.Forward/knot.Forward-1) > rounding || math.Abs(p.Discount/knot.Discount-1) > rounding {
			outcome.Doubt(flagMixedForwards, "the points at %.6g years have more than one forward or discount", p.ExpiryYears)
			return
		}
	}
}

func pointName(p *schemas.SurfacePoint) string { return fmt.Sprintf("%gY %g", p.ExpiryYears, p.Strike) }
