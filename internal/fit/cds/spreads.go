package cds

import (
	"errors"
	"slices"

	"github.com/recal/recal/internal/fit/curvefit"
	"github.com/recal/recal/internal/fit/search"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

// spreadErrors measures a survival curve against the quotes: by the running spread, in basis points, by which its price
// of each contract exceeds the market's. For a par quote that is the difference of par spreads.
type spreadErrors struct {
	pricer Pricer
	// years are the times that the pricer reads, and maturities those of the contracts.
	years, maturities []float64
	coupons, upfronts []float64
	recovery          float64
	legs              []market.CDSLegs
}

func (f *curveFit) newSpreadErrors(model models.Model) (_ *spreadErrors, err error) {
	e := &spreadErrors{recovery: f.recovery, legs: make([]market.CDSLegs, len(f.quotes))}
	if e.pricer, e.maturities, err = f.newPricer(model); err != nil {
		return nil, err
	}
	e.years = e.pricer.Years()
	e.coupons, e.upfronts, err = f.trades()
	return e, err
}

// write gives the errors of the survival at the pricer's times, which it may change.
func (e *spreadErrors) write(r, survival []float64) {
	neverRise(survival)
	e.pricer.Legs(e.legs, survival)
	for i, legs := range e.legs {
		gap := legs.Upfront(e.coupons[i], e.recovery).Clean - e.upfronts[i]
		r[i] = basisPoints * gap / (legs.Annuity - legs.Accrual)
	}
}

// of returns the least-squares target of a curve, which writes its survival at the pricer's times.
func (e *spreadErrors) of(parameters []models.Parameter, curve func(dst, p []float64)) search.Residuals {
	const step = 1e-6
	survival := make([]float64, len(e.years))
	return curvefit.Differenced(len(e.legs), parameters, step, func(r, p []float64) {
		curve(survival, p)
		e.write(r, survival)
	})
}

// newPricer returns the pricer of the quoted contracts, and the years to their maturities.
func (f *curveFit) newPricer(model models.Model) (Pricer, []float64, error) {
	years := f.tenors()
	if f.settings.Legs != target.LegsISDA {
		for i := range years {
			years[i] = max(years[i], quarter)
		}
		return NewPricer(f.settings.Legs, f.discount, years, f.recovery), slices.Compact(years), nil
	}
	for i := range years {
		years[i] = f.view.Date.YearsTo(f.quotes[i].Maturity)
	}
	pricer, err := market.NewCDSPricer(f.discount, f.maturities(), FirstKnots(model, f.view.Date))
	return pricer, years, err
}

// trades returns the coupon and the clean upfront at which the market trades each contract.
func (f *curveFit) trades() (coupons, upfronts []float64, _ error) {
	coupons, upfronts = make([]float64, len(f.quotes)), make([]float64, len(f.quotes))
	for i, q := range f.quotes {
		if q.Type == schemas.ParSpread {
			coupons[i] = q.Spread
			continue
		}
		if f.settings.Legs == target.LegsBond {
			return nil, nil, errors.New("cds_legs: bond has no coupons, so it needs par spreads; use isda")
		}
		legs, err := q.FlatLegs(f.discount, f.recovery)
		if err != nil {
			return nil, nil, err
		}
		coupons[i], upfronts[i] = q.Coupon, legs.Upfront(q.Coupon, f.recovery).Clean
	}
	return coupons, upfronts, nil
}
