package pricing

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/recal/recal/internal/fit/cds"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/market"
	"github.com/recal/recal/schemas"
)

// basisPoints is the number of them in one.
const basisPoints = 1e4

// CDS prices a standard contract traded on the date of the fit.
func (m *Model) CDS(terms schemas.CDSTerms) (schemas.CDSPrice, error) {
	c := m.credit
	if !c.has(schemas.RiskNeutral) {
		return schemas.CDSPrice{}, m.cannot("CDS prices")
	}
	if err := c.complete(&terms); err != nil {
		return schemas.CDSPrice{}, err
	}
	extrapolated, err := c.reach(c.date.YearsTo(terms.Maturity))
	if err != nil {
		return schemas.CDSPrice{}, err
	}
	legs, err := c.legs(&terms)
	spread := basisPoints * legs.ParSpread(*terms.Recovery)
	if err == nil && !(spread >= 0 && spread <= math.MaxFloat64) {
		err = errors.New("the model gives it no finite spread")
	}
	if err != nil {
		return schemas.CDSPrice{}, schemas.CodeUnsupported.Errorf("cannot price the CDS to %s: %v", terms.Maturity, err)
	}
	price := schemas.CDSPrice{CDSTerms: terms, ParSpreadBP: spread, RiskyAnnuity: legs.Annuity - legs.Accrual, Extrapolated: extrapolated}
	if terms.CouponBP != nil {
		money := legs.Upfront(*terms.CouponBP/basisPoints, *terms.Recovery)
		price.CleanUpfront, price.Accrued, price.CashSettlement = &money.Clean, &money.Accrued, &money.Cash
	}
	return price, nil
}

// complete checks the terms, and fills in those that were left out.
func (c *credit) complete(terms *schemas.CDSTerms) (err error) {
	const maxCouponBP = 1e6
	bad := schemas.CodeBadRequest.Errorf
	terms.Recovery = cmp.Or(terms.Recovery, new(c.recovery))
	switch coupon := terms.CouponBP; {
	case !(*terms.Recovery >= 0 && *terms.Recovery < 1):
		return bad("recovery: %g is not a fraction below 1", *terms.Recovery)
	case coupon != nil && !(*coupon >= 0 && *coupon <= maxCouponBP):
		return bad("coupon_bp: %g is not between 0 and %g", *coupon, maxCouponBP)
	case (terms.Tenor == "") == (terms.Maturity == 0):
		return bad("a CDS needs either a tenor or a maturity")
	case terms.Tenor != "":
		if terms.Tenor, err = schemas.ParseTenor(string(terms.Tenor)); err == nil {
			terms.Maturity, err = c.roll.Maturity(c.date, terms.Tenor)
		}
		if err != nil {
			return bad("tenor: %v", err)
		}
	}
	if terms.Maturity <= c.date || c.date.YearsTo(terms.Maturity) > maxYears {
		return bad("maturity: %s is not within the %d years after the fit's date, %s", terms.Maturity, maxYears, c.date)
	}
	return nil
}

// legs takes the published survival knots as far as they go, since the fit priced on those.
func (c *credit) legs(terms *schemas.CDSTerms) (_ market.CDSLegs, err error) {
	var pricer cds.Pricer
	switch maturity := terms.Maturity; {
	case c.convention != target.LegsISDA:
		pricer = cds.NewPricer(c.convention, c.discount, []float64{cmp.Or(terms.Tenor.Years(), c.date.YearsTo(maturity))}, *terms.Recovery)
	case c.piecewise || c.sampled != nil && maturity <= c.knots[len(c.knots)-1]:
		legs, err := market.PriceCDS(c.discount, c.sampled, maturity)
		if err != nil {
			return market.CDSLegs{}, err
		}
		return legs[0], nil
	default:
		if pricer, err = market.NewCDSPricer(c.discount, []schemas.Date{maturity}, slices.Concat(c.firstKnots, c.knots)); err != nil {
			return market.CDSLegs{}, err
		}
	}
	// Where default can come only at maturity its probability may fall with time, so the legs take the running maximum.
	survival, highest := c.laws[schemas.RiskNeutral](pricer.Years()), 0.0
	for i, pd := range survival {
		highest = max(highest, pd)
		survival[i] = 1 - highest
	}
	var legs [1]market.CDSLegs
	pricer.Legs(legs[:], survival)
	return legs[0], nil
}
