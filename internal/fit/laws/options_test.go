package laws

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/recal/recal/internal/fit/search"
	"github.com/recal/recal/internal/fit/surface"
	"github.com/recal/recal/internal/num/formula"
	"github.com/recal/recal/internal/num/fourier"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

var logStrikes = []float64{-0.6, -0.25, -0.1, -0.02, 0, 0.05, 0.15, 0.4}

func pricerOf(model models.Characteristic) *fourier.Pricer {
	return fourier.New(model.Cumulant, len(model.Spec().Parameters))
}

// overDraws tries a check at random parameters and expiries. A draw with no forward is outside the model, and is made
// again. The pricer may refuse one in ten of the others.
func overDraws(t *testing.T, d *dice, n int, draw func() []float64, check func(years float64, p []float64) error) {
	t.Helper()
	refused := 0
	for made, tried := 0, 0; made < n; tried++ {
		p, years := draw(), d.logBetween(2.0/365, 10)
		switch err := check(years, p); {
		case tried > 100*n:
			t.Fatal("hardly any parameters within the bounds give a forward")
		case errors.Is(err, fourier.ErrNoForward):
			continue
		case err != nil:
			refused++
			t.Logf("refused at %.4g years and %v: %v", years, p, err)
		}
		made++
	}
	if refused > n/10 {
		t.Errorf("%d of %d draws were refused", refused, n)
	}
}

func checkIndependentIncrements(t *testing.T, d *dice, model models.Levy) {
	for range trials(10) {
		p, z, years := d.ordinary(model), complex(0.5, d.between(-5, 5)), d.logBetween(2.0/365, 10)
		over := func(years float64) complex128 {
			return formula.Value(func(z models.Expr, p []models.Expr) models.Expr { return model.Cumulant(z, z.Constant(years), p) }, z, p)
		}
		ratio := over(years) / over(1)
		near(t, "the cumulant's distance from proportion", math.Hypot(real(ratio)-years, imag(ratio)), 0, 1e-10, p)
	}
}

func checkMartingale(t *testing.T, d *dice, model models.Characteristic) {
	pricer := pricerOf(model)
	cumulant := func(z models.Expr, s []models.Expr) models.Expr { return model.Cumulant(z, s[0], s[1:]) }
	overDraws(t, d, trials(30), func() []float64 { return d.anywhere(model) }, func(years float64, p []float64) error {
		_, err := pricer.Price(true, 1, 1, years, p)
		for _, z := range []complex128{0, 1} {
			if value := formula.Value(cumulant, z, append([]float64{years}, p...)); err == nil {
				near(t, fmt.Sprintf("the cumulant at %v and %v years", z, years), math.Hypot(real(value), imag(value)), 0, 1e-9, p)
			}
		}
		return err
	})
}

// checkParity values a call and a put from the chances of exercise, under the pricing measure and under the one that has
// the price as its unit. Those are integrals of their own.
func checkParity(t *testing.T, d *dice, model models.Characteristic) {
	pricer := pricerOf(model)
	inverse := fourier.New(func(z, years models.Expr, p []models.Expr) models.Expr {
		return model.Cumulant(z.Times(-1).Plus(1), years, p)
	}, len(model.Spec().Parameters))
	overDraws(t, d, trials(20), func() []float64 { return d.anywhere(model) }, func(years float64, p []float64) error {
		k := d.between(-0.2, 0.2) * math.Sqrt(years)
		call, errCall := pricer.Price(true, 1, math.Exp(k), years, p)
		put, errPut := pricer.Price(false, 1, math.Exp(k), years, p)
		below, errBelow := pricer.Probability(k, years, p)
		above, errAbove := inverse.Probability(-k, years, p)
		err := errors.Join(errCall, errPut, errBelow, errAbove)
		if err == nil {
			near(t, "the call", call, above-math.Exp(k)*(1-below), 1e-8, p)
			near(t, "the put", put, math.Exp(k)*below-(1-above), 1e-8, p)
		}
		return err
	})
}

// checkNoArbitrage wants calls in their range, falling and convex in the strike.
func checkNoArbitrage(t *testing.T, d *dice, model models.Characteristic) {
	const tolerance = 1e-9
	pricer := pricerOf(model)
	overDraws(t, d, trials(20), func() []float64 { return d.anywhere(model) }, func(years float64, p []float64) error {
		lastStrike, lastCall, lastSlope := 0.0, 1.0, -1.0
		for _, k := range logStrikes {
			strike := math.Exp(k)
			call, err := pricer.Price(true, 1, strike, years, p)
			if err != nil {
				return err
			}
			slope := (call - lastCall) / (strike - lastStrike)
			if !(slope >= lastSlope-tolerance && slope <= tolerance && call >= 0) {
				t.Errorf("at %v years and %v the call's slope goes from %v to %v at strike %v", years, p, lastSlope, slope, strike)
			}
			lastStrike, lastCall, lastSlope = strike, call, slope
		}
		return nil
	})
}

// checkFastRule stays within half of the bounds. Beyond that lie dozens of jumps of nearly one size, which
// docs/fourier.md gives as a limit of the rule.
func checkFastRule(t *testing.T, d *dice, model models.Characteristic) {
	const tolerance = 1e-9
	pricer, fast := pricerOf(model), fourier.Columns(1, len(logStrikes))
	overDraws(t, d, trials(20), func() []float64 { return d.draw(model, 0.5) }, func(years float64, p []float64) error {
		err := pricer.TimeValues(fast, fourier.NewExpiry(years, logStrikes), p, tolerance)
		for i := 0; err == nil && i < len(logStrikes); i++ {
			k, price := logStrikes[i], 0.0
			if price, err = pricer.Price(k > 0, 1, math.Exp(k), years, p); err == nil {
				near(t, fmt.Sprintf("the time value at %v years", years), fast[0][i], price*math.Exp(-k/2), tolerance, p)
			}
		}
		return err
	})
}

type seriesProcess interface {
	models.Characteristic
	models.Series
}

// checkSeries goes down to expiries of hours, at which a transform such as that of vg hardly decays.
func checkSeries(t *testing.T, d *dice, model seriesProcess) {
	pricer := pricerOf(model)
	overDraws(t, d, trials(30), func() []float64 { return d.draw(model, 0.5) }, func(years float64, p []float64) error {
		years /= 10
		k := d.between(-0.3, 0.3) * math.Sqrt(years)
		put, err := pricer.Price(false, math.Exp(-k), 1, years, p)
		if err == nil {
			near(t, fmt.Sprintf("the put at %v and %v years", k, years), put, model.SeriesValue(false, k, years, p), 1e-9, p)
		}
		return err
	})
}

// timeValues returns those of logStrikes, and so many columns of their derivatives.
func timeValues(pricer *fourier.Pricer, derivatives int, years float64, p []float64) ([][]float64, error) {
	columns := fourier.Columns(1+derivatives, len(logStrikes))
	return columns, pricer.TimeValues(columns, fourier.NewExpiry(years, logStrikes), p, 0)
}

func checkGradients(t *testing.T, d *dice, model models.Characteristic) {
	pricer := pricerOf(model)
	overDraws(t, d, trials(3), func() []float64 { return d.ordinary(model) }, func(years float64, p []float64) error {
		exact, err := timeValues(pricer, len(p), years, p)
		for j := 0; err == nil && j < len(p); j++ {
			up, down, size := slices.Clone(p), slices.Clone(p), math.Abs(p[j])+1e-3
			up[j], down[j] = p[j]+1e-4*size, p[j]-1e-4*size
			above, errAbove := timeValues(pricer, 0, years, up)
			below, errBelow := timeValues(pricer, 0, years, down)
			err = errors.Join(errAbove, errBelow)
			for i := 0; err == nil && i < len(logStrikes); i++ {
				want := (above[0][i] - below[0][i]) / (up[j] - down[j])
				near(t, "the derivative in "+model.Spec().Parameters[j].Name, exact[1+j][i], want, 1e-5*math.Abs(want)+3e-8/size, p)
			}
		}
		return err
	})
}

type nestingProcess interface {
	models.Characteristic
	models.Nesting
}

func checkNested(t *testing.T, d *dice, model nestingProcess) {
	outer := pricerOf(model)
	for _, nest := range model.Nested() {
		inner := pricerOf(nest.Model.(models.Characteristic))
		overDraws(t, d, trials(10), func() []float64 { return d.draw(nest.Model, 0.5) }, func(years float64, p []float64) error {
			want, errInner := timeValues(inner, 0, years, p)
			got, errOuter := timeValues(outer, 0, years, nest.Embed(model.Spec().Parameters, p))
			err := errors.Join(errInner, errOuter)
			if err == nil {
				near(t, "the gap to "+nest.Model.Spec().Name, floats.Distance(got[0], want[0], math.Inf(1)), 0, 1e-8, p)
			}
			return err
		})
	}
}

// checkRefit starts cold. It asks for the vols and not for the parameters, which one surface need not determine.
func checkRefit(t *testing.T, d *dice, model models.Characteristic) {
	if testing.Short() {
		t.Skip("the fits take seconds")
	}
	overDraws(t, d, trials(1), func() []float64 { return d.ordinary(model) }, func(_ float64, truth []float64) error {
		parameters := surface.Visible(model, model.Spec().Parameters)
		for i := range parameters {
			if p := &parameters[i]; p.Lower == p.Upper {
				p.Lower, p.Upper, p.Typical = truth[i], truth[i], truth[i]
			}
		}
		smiles, vols, err := ownSmiles(model, truth)
		if err != nil {
			return err
		}
		target := surface.New(model, smiles)
		estimate, err := target.Fit(t.Context(), search.Request{Method: schemas.MethodAuto, Parameters: parameters, Start: target.Start()})
		if err != nil {
			return err
		}
		got, err := target.ModelVols(estimate.Values)
		if err == nil {
			near(t, fmt.Sprintf("the worst miss in vol, at %.4g,", estimate.Values), floats.Distance(got, vols, math.Inf(1)), 0, 1e-4, truth)
		}
		return err
	})
}

func ownSmiles(model models.Characteristic, p []float64) (smiles []surface.Smile, all []float64, err error) {
	for _, years := range []float64{0.1, 0.3, 1, 2} {
		smile := surface.Smile{Years: years, Forward: 1}
		for step := -3.0; step <= 2; step++ {
			smile.Strikes, smile.Vols = append(smile.Strikes, math.Exp(0.12*step*math.Sqrt(years))), append(smile.Vols, 1)
		}
		if smile.Vols, err = surface.New(model, []surface.Smile{smile}).ModelVols(p); err != nil {
			return nil, nil, err
		}
		smiles, all = append(smiles, smile), append(all, smile.Vols...)
	}
	return smiles, all, nil
}
