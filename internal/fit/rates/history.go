package rates

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/recal/recal/internal/fit/curvefit"
	"github.com/recal/recal/internal/fit/search"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/market"
	"github.com/recal/recal/mle"
	"github.com/recal/recal/schemas"
)

// fewestChanges measure sigma to about a tenth of itself.
const fewestChanges = 60

// Change is one step of a rate's history.
type Change struct{ From, To, Years float64 }

// changesOf returns those of one tenor's zero rate. Rates move on working days, so the time that the curves span is
// shared out by those.
func changesOf(curves []*market.Curve, tenor schemas.Tenor) []Change {
	changes, workdays := make([]Change, len(curves)-1), 0.0
	for i := range changes {
		from, to := curves[i], curves[i+1]
		changes[i] = Change{from.Rate(tenor.Years()), to.Rate(tenor.Years()), max(workdaysBetween(from.Base(), to.Base()), 1)}
		workdays += changes[i].Years
	}
	for i := range changes {
		changes[i].Years *= curves[0].Base().YearsTo(curves[len(changes)].Base()) / workdays
	}
	return changes
}

func workdaysBetween(from, to schemas.Date) (n float64) {
	for date := from + 1; date <= to; date++ {
		if day := date.Weekday(); day != time.Saturday && day != time.Sunday {
			n++
		}
	}
	return n
}

// Euler returns the kappa, theta and sigma that maximise the Gaussian likelihood of Euler steps of
// dr = kappa (theta - r) dt + sigma r^elasticity dW. That is a weighted regression of the changes on the rate. In a
// short sample kappa is biased up, and may yet be negative.
func Euler(changes []Change, elasticity float64) (kappa, theta, sigma float64) {
	weight := func(c Change) float64 { return math.Pow(c.From, -2*elasticity) }
	var span, level, square, move, cross float64
	for _, c := range changes {
		w := weight(c)
		span, level, square = span+w*c.Years, level+w*c.Years*c.From, square+w*c.Years*c.From*c.From
		move, cross = move+w*(c.To-c.From), cross+w*(c.To-c.From)*c.From
	}
	kappa = (level*move - span*cross) / (span*square - level*level)
	pull := (move + kappa*level) / span
	var variance float64
	for _, c := range changes {
		shock := c.To - c.From - (pull-kappa*c.From)*c.Years
		variance += weight(c) * shock * shock / c.Years
	}
	return kappa, pull / kappa, math.Sqrt(variance / float64(len(changes)))
}

func moves(changes []Change) bool {
	return slices.ContainsFunc(changes, func(c Change) bool { return c.From != changes[0].From })
}

func (f *fit) fitHistory(ctx context.Context) error {
	changes := changesOf(f.View.Rates, f.Settings.RateTenor)
	if err := f.checkHistory(changes); err != nil {
		return err
	}
	quest := search.Request{Method: f.Settings.Method, Parameters: slices.Clone(f.Parameters), Seed: f.Settings.Seed}
	if quest.Method == schemas.MethodAuto { // The start is the maximum of a close likelihood, so no wider search is needed.
		quest.Method, f.out.Method = schemas.MethodMLE, schemas.MethodMLE
	}
	curvefit.Hold(&quest.Parameters[r0], changes[len(changes)-1].To)
	quest.Start = f.start(changes)

	stop := f.out.Timed()
	estimate, err := search.Likelihood(ctx, func(p []float64) (sum float64) {
		for _, c := range changes {
			sum += f.model.LogTransition(c.From, c.To, c.Years, p)
		}
		return sum
	}, f.Pulled(quest, schemas.MethodMLE, f.out))
	stop()
	if err != nil {
		return err
	}
	curvefit.Take(estimate, f.out)
	f.out.Flag(FlagHistorical)
	if estimate.Parameters[sigma].State != schemas.StateFree && quest.Parameters[sigma].Lower < quest.Parameters[sigma].Upper {
		f.out.Doubt(target.FlagUnidentified, "the history does not determine sigma within its bounds; check the rates' unit, or widen bounds.sigma")
	}
	free := len(slices.DeleteFunc(slices.Clone(estimate.Parameters), func(p schemas.Parameter) bool { return p.State == schemas.StateFixed }))
	f.out.Observations, f.out.LogLikelihood = len(changes), &estimate.Objective
	f.out.AIC, f.out.BIC = new(mle.AIC(estimate.Objective, free)), new(mle.BIC(estimate.Objective, free, len(changes)))
	return nil
}

// start is the Euler estimate. A rate that shows no reversion starts with a weak one, towards where it has gone.
func (f *fit) start(changes []Change) []float64 {
	const weak = 0.05
	start := slices.Repeat([]float64{math.NaN()}, len(f.Parameters))
	start[kappa], start[theta], start[sigma] = Euler(changes, f.model.Elasticity())
	if !(start[kappa] > 0 && start[theta] > f.Parameters[theta].Lower) {
		start[kappa], start[theta] = weak, changes[len(changes)-1].To
	}
	return start
}

func (f *fit) checkHistory(changes []Change) error {
	if len(changes) < fewestChanges {
		return f.out.Fail(target.FlagNoData, "%d changes of the rate are known by %s, and %d are needed; give a longer history "+
			"(rate_window is %d), or a curve of %d tenors or more", len(changes), f.View.Date, fewestChanges, f.Settings.RateWindow, fewestTenors)
	}
	if !moves(changes) {
		return f.out.Fail(target.FlagNoData, "the rate has not moved since %s, so it shows no volatility", f.View.Rates[0].Base())
	}
	for i, curve := range slices.Backward(f.View.Rates) {
		if rate := curve.Rate(f.Settings.RateTenor.Years()); rate <= 0 && f.model.Elasticity() > 0 {
			advice := ", or a longer rate_tenor"
			if since := len(changes) - i - 1; since >= fewestChanges {
				advice += fmt.Sprintf(", or rate_window=%d to start after it", since)
			}
			return f.refuseSign(fmt.Sprintf("the %s rate of %s", f.Settings.RateTenor, curve.Base()), rate, advice)
		}
	}
	return nil
}
