// Package rates fits a short-rate model to the day's yield curve, or to the history of one rate.
package rates

import (
	"context"
	"fmt"
	"slices"

	"github.com/recal/recal/internal/fit/search"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

// The places of the parameters that every short-rate model has.
const (
	r0 = iota
	kappa
	theta
	sigma
)

const (
	// FlagHistorical says that the parameters are of the physical measure, and do not price the curve.
	FlagHistorical schemas.Flag = "historical_parameters"
	// FlagDefaultSigma says that there was too little history to give sigma, which has its typical value.
	FlagDefaultSigma schemas.Flag = "default_sigma"
	flagNotPositive  schemas.Flag = "rates_not_positive"
)

// Target fits any [models.ShortRate].
type Target struct{}

// Methods implements [target.Target].
func (Target) Methods(model models.Model) []schemas.Method {
	if _, ok := model.(models.ShortRate); !ok {
		return nil
	}
	return slices.Insert(search.LeastSquaresMethods(), 2, schemas.MethodMLE)
}

// Underlying implements [target.Target].
func (Target) Underlying(models.Model) schemas.Underlying { return schemas.UnderlyingShortRate }

// fit is one request under way.
type fit struct {
	*target.Request
	model models.ShortRate
	out   *target.Outcome
}

// Fit implements [target.Target].
func (Target) Fit(ctx context.Context, request *target.Request, outcome *target.Outcome) error {
	model, ok := request.Model.(models.ShortRate)
	if !ok {
		return fmt.Errorf("%s is no model of the short rate, so it cannot be fitted to rates", request.Model.Spec().Name)
	}
	if len(request.View.Rates) == 0 {
		return outcome.Fail(target.FlagNoData, "no rate is known by %s", request.View.Date)
	}
	f := fit{request, model, outcome}
	switch source, method := f.source(), request.Settings.Method; {
	case source == target.RatesCurve && method == schemas.MethodMLE, source == target.RatesHistory && method == schemas.MethodLeastSquares:
		return fmt.Errorf("method: %s does not suit rates_from=%s; a curve is fitted by least_squares and a history by mle", method, source)
	case source == target.RatesCurve:
		return f.fitCurve(ctx)
	}
	return f.fitHistory(ctx)
}

func (f *fit) source() target.RateSource {
	switch method := f.Settings.Method; {
	case f.Settings.RatesFrom != target.RatesAuto:
		return f.Settings.RatesFrom
	case method == schemas.MethodLeastSquares, method != schemas.MethodMLE && len(f.latest().Pillars()) >= fewestTenors:
		return target.RatesCurve
	}
	return target.RatesHistory
}

func (f *fit) latest() *market.Curve { return f.View.Rates[len(f.View.Rates)-1] }

func (f *fit) refuseSign(what string, rate float64, advice string) error {
	return f.out.Fail(flagNotPositive, "%s is %.4g%%, which %s cannot reach; use --model vasicek%s",
		what, 100*rate+0, f.model.Spec().Name, advice) // Adding 0 takes the sign off a zero.
}
