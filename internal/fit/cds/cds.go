// Package cds fits models to a curve of CDS quotes under the ISDA standard conventions.
package cds

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/recal/recal/internal/fit/curvefit"
	"github.com/recal/recal/internal/fit/search"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
	"github.com/recal/recal/models/intensity"
	"github.com/recal/recal/schemas"
)

// basisPoints is the number of them in one.
const basisPoints = 1e4

// Target fits CDS curves.
type Target struct{}

// Methods implements [target.Target].
func (Target) Methods(model models.Model) []schemas.Method {
	switch model.(type) {
	case intensity.Hazard:
		return slices.Insert(search.LeastSquaresMethods(), 1, schemas.MethodBootstrap)
	case models.ImpliedBarrier:
		return []schemas.Method{schemas.MethodAuto, schemas.MethodBootstrap}
	case models.DefaultCurve, models.Characteristic:
		return search.LeastSquaresMethods()
	}
	return nil
}

// Underlying implements [target.Target].
func (Target) Underlying(model models.Model) schemas.Underlying {
	if hasLeverage(model) {
		return schemas.UnderlyingAssets
	}
	return schemas.UnderlyingDefaultTime
}

// Reads implements [target.Reader]. A model of a firm takes its leverage from the equity and the balance sheet.
func (Target) Reads(model models.Model, _ *target.Settings) target.Kinds {
	if hasLeverage(model) {
		return target.Equity
	}
	return 0
}

func hasLeverage(model models.Model) bool {
	curve := curveOf(model)
	return curve != nil && curvefit.LeverageAt(curve.Spec().Parameters) >= 0
}

// A curveFit is one fit in progress.
type curveFit struct {
	settings *target.Settings
	view     *target.View
	outcome  *target.Outcome

	roll     market.Roll
	discount *market.Curve
	recovery float64
	// quotes are those still in the fit, by maturity.
	quotes []quote
	// truncated says that longer quotes contradict these, so nothing is known past the last of them.
	truncated bool
}

// Fit implements [target.Target].
func (Target) Fit(ctx context.Context, request *target.Request, outcome *target.Outcome) error {
	settings, view := request.Settings, request.View
	f := curveFit{settings: settings, view: view, outcome: outcome, roll: settings.RollOn(view.Date)}
	if err := f.selectQuotes(); err != nil {
		return err
	}
	f.chooseRecovery()
	if f.discount = view.DiscountOrZero(); len(view.Rates) == 0 {
		outcome.Flag(target.FlagZeroRate)
	}

	// The bootstrap runs under every model and method, since it alone can tell an impossible curve from a search that failed.
	survival, err := f.bootstrap()
	if err != nil {
		return err
	}
	switch model := request.Model.(type) {
	case intensity.Hazard:
		return f.fitHazards(ctx, survival)
	case models.ImpliedBarrier:
		return f.fitBarrier(ctx, model, survival)
	case models.Shifted:
		if model.HasShift() {
			return f.fitShifted(ctx, request, model, survival)
		}
	}
	return f.fitModel(ctx, request)
}

// fitHazards publishes the bootstrapped curve, or the same one found by the method asked for.
func (f *curveFit) fitHazards(ctx context.Context, survival *market.Curve) (err error) {
	if err := f.needISDALegs(); err != nil {
		return err
	}
	if method := f.settings.Method; method == schemas.MethodAuto || method == schemas.MethodBootstrap {
		f.outcome.Method, f.outcome.Evaluations = schemas.MethodBootstrap, len(f.quotes)
	} else if survival, err = f.searchHazards(ctx, slices.Max(survival.Forwards())); err != nil {
		return err
	}
	if err := f.publishHazards(survival); err != nil {
		return err
	}
	f.judgeRepricing()
	f.judgeQuotes()
	return nil
}

func (f *curveFit) needISDALegs() error {
	if f.settings.Legs != target.LegsISDA {
		return fmt.Errorf("cds_legs: the hazard curve is that of the ISDA standard model, so it has no %s legs", f.settings.Legs)
	}
	return nil
}

// bootstrap returns the curve of the quotes up to the first that is impossible, and drops that one and the rest.
func (f *curveFit) bootstrap() (*market.Curve, error) {
	quotes := make([]market.CDSQuote, len(f.quotes))
	for i := range quotes {
		quotes[i] = f.quotes[i].CDSQuote
	}
	stop := f.outcome.Timed()
	survival, err := market.BootstrapSurvival(f.discount, f.recovery, quotes)
	stop()

	infeasible, ok := errors.AsType[*market.InfeasibleError](err)
	if err != nil && !ok {
		return nil, err
	}
	good := len(quotes)
	if ok {
		good, err = slices.Index(quotes, infeasible.Quote), infeasible.Cause
	}
	// A survival probability that underflows could not be published as a knot, so the curve ends before it.
	for good > 0 && survival.On(quotes[good-1].Maturity) < leastSurvival {
		good, err = good-1, errCertainDefault
	}
	if err == nil {
		return survival, nil
	}
	if err := f.truncate(good, err); err != nil {
		return nil, err
	}
	return market.NewCurve(f.view.Date, survival.Pillars()[:good])
}

const leastSurvival = 1e-300

var errCertainDefault = errors.New("it makes default certain")

// truncate keeps only the first good quotes. With none the fit fails.
func (f *curveFit) truncate(good int, cause error) error {
	bad := &f.quotes[good]
	why := fmt.Sprintf("the curve is impossible at %s (%s) with a recovery of %.4g: %v", bad.Tenor, bad.price(), f.recovery, cause)
	f.reject(bad.record, reasonInfeasible, cause.Error())
	for _, later := range f.quotes[good+1:] {
		f.reject(later.record, reasonAfterInfeasible, "the curve is impossible at "+string(bad.Tenor))
	}
	if good == 0 {
		return f.outcome.Fail(FlagInfeasible, "%s", why)
	}
	f.quotes, f.truncated = f.quotes[:good], true
	f.dateQuotes()
	f.outcome.Doubt(FlagInfeasible, "%s; nothing is published past %s", why, f.quotes[good-1].Maturity)
	return nil
}

func (f *curveFit) segments() intensity.Piecewise {
	segments := make(intensity.Piecewise, len(f.quotes))
	for i, q := range f.quotes {
		segments[i] = intensity.Segment{Tenor: q.Tenor, Years: f.view.Date.YearsTo(q.Maturity)}
	}
	return segments
}

// maturities returns those of the quotes, with room for as many again as there are horizons.
func (f *curveFit) maturities() []schemas.Date {
	maturities := make([]schemas.Date, len(f.quotes), len(f.quotes)+len(f.settings.Horizons))
	for i := range f.quotes {
		maturities[i] = f.quotes[i].Maturity
	}
	return maturities
}
