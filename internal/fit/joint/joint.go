// Package joint fits one model of a firm to two or all of its options, its CDS and its equity.
//
// The share price and the balance sheet are matched exactly: at each trial the leverage is that at which the equity has
// its market value. The loss is the sum, over the markets, of the mean squared error in units of the market's own noise.
package joint

import (
	"context"
	"fmt"

	"github.com/recal/recal/internal/fit/cds"
	"github.com/recal/recal/internal/fit/knockout"
	"github.com/recal/recal/internal/fit/levered"
	"github.com/recal/recal/internal/fit/options"
	"github.com/recal/recal/internal/fit/search"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

// Target fits any model that values both a firm's shares and its default.
type Target struct{}

var _ target.Reader = Target{}

// Methods implements [target.Target].
func (Target) Methods(model models.Model) []schemas.Method {
	if !levered.CanIssue(model) {
		return nil
	}
	return search.LeastSquaresMethods()
}

// Underlying implements [target.Target].
func (Target) Underlying(models.Model) schemas.Underlying { return schemas.UnderlyingAssets }

// Reads implements [target.Reader]. Every joint fit needs the balance sheet and the share count.
func (Target) Reads(models.Model, *target.Settings) target.Kinds { return target.Equity }

// fit is one request under way.
type fit struct {
	target.Request
	outcome *target.Outcome

	// options and returns are nil unless they are fitted. Without CDS, credit has no quotes.
	options *options.Market
	returns *returns
	credit  *cds.Market
	// Each market is read, and later published, into an outcome of its own.
	ofOptions, ofCDS, ofEquity target.Outcome

	capital *levered.Capital
	issuer  *levered.Issuer
}

// Fit implements [target.Target].
func (Target) Fit(ctx context.Context, request *target.Request, outcome *target.Outcome) error {
	if request.Settings.Underlying == schemas.UnderlyingStock {
		return fmt.Errorf("underlying: a joint fit describes the %s, since a stock has no default", schemas.UnderlyingAssets)
	}
	if err := levered.CheckLeverage(request.Settings); err != nil {
		return err
	}
	f := &fit{Request: *request, outcome: outcome}
	defer f.gather()
	f.Settings = request.Settings.For(request.Model)
	if err := f.read(); err != nil {
		return err
	}
	f.issuer = levered.NewIssuer(f.Model, f.capital.Maturity, f.capital.Discount)
	f.Parameters = f.issuer.Sought(f.Parameters)
	knockout.HoldUnseen(f.Model, f.Parameters, f.Settings, 1, 0)
	found, err := f.search(ctx)
	if err != nil {
		return err
	}
	return f.publish(found)
}

// solve returns the values of the firm's default curve at some of the model's.
func (f *fit) solve(p []float64) []float64 { return f.issuer.Solve(f.capital.Ratio(), p) }

// gather adds what every market has to say to the fit's outcome. The fit is as old as its oldest market.
func (f *fit) gather() {
	all := f.outcome
	for _, own := range []*target.Outcome{&f.ofOptions, &f.ofCDS, &f.ofEquity} {
		for _, flag := range own.Flags {
			all.Flag(flag)
		}
		all.Doubts, all.Rejects = append(all.Doubts, own.Doubts...), append(all.Rejects, own.Rejects...)
		all.Residuals, all.Observations = append(all.Residuals, own.Residuals...), all.Observations+own.Observations
		if !own.DataAsOf.IsZero() && (all.DataAsOf.IsZero() || own.DataAsOf.Before(all.DataAsOf)) {
			all.DataAsOf = own.DataAsOf
		}
	}
}
