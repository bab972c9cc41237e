package validate

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/records"
	"github.com/recal/recal/internal/replay"
	"github.com/recal/recal/schemas"
)

// HeldOut is how a model did on data that it was not fitted to: by the RMSE of quotes, in the unit of the fit's own, or
// by the log-likelihood of returns.
type HeldOut struct {
	Observations  int      `json:"observations"`
	RMSE          *float64 `json:"rmse,omitempty"`
	LogLikelihood *float64 `json:"log_likelihood,omitempty"`
}

// A trial makes a stored fit again, from cold, on parts of its inputs.
type trial struct {
	Validator
	stored *schemas.Result
	job    *schemas.Job
	inputs *schemas.Records
}

func (v Validator) holdOut(ctx context.Context, stored *schemas.Result, folds int) (_ *HeldOut, err error) {
	t := trial{Validator: v, stored: stored}
	if t.job, t.inputs, err = replay.Replayer(v).Redo(ctx, stored); err != nil {
		return nil, err
	}
	settings, err := target.DecodeSettings(t.job.Settings)
	switch {
	case err != nil:
		return nil, err
	case settings.Fit&(target.Options|target.CDS) != 0:
		return t.crossValidate(ctx, folds)
	case settings.Fit == target.Equity:
		return t.forecast(ctx, settings, folds)
	}
	return nil, errors.New("only options, CDS and equity are held out")
}

// refit leaves the records as they are.
func (t *trial) refit(ctx context.Context, job *schemas.Job, set *schemas.Records) (*schemas.Result, error) {
	own := new(schemas.Records)
	records.Append(own, set)
	results, err := t.Models.Run(ctx, job, own)
	if err != nil {
		return nil, err
	}
	result := &results.Results[0]
	if result.Status == schemas.Failed {
		return nil, fmt.Errorf("a fit to part of the data failed: %s", *result.Reason)
	}
	return result, nil
}

// A contract is a CDS tenor, or a strike and an expiry, so that a call and a put leave together.
type contract struct {
	firm          string
	tenor         schemas.Tenor
	expiry        schemas.Date
	years, strike float64
}

func (t *trial) contractOf(quote *schemas.Residual) contract {
	switch firm := firmOf(t.stored, quote.Member); {
	case quote.Kind == schemas.QuoteCDS:
		return contract{firm: firm, tenor: *quote.Tenor}
	case quote.Expiry == nil:
		return contract{firm: firm, years: quote.ExpiryYears, strike: *quote.Strike}
	default:
		return contract{firm: firm, expiry: *quote.Expiry, strike: *quote.Strike}
	}
}

// A quoteMarket is a firm's CDS, or its options.
type quoteMarket struct {
	firm  string
	isCDS bool
}

func (c contract) market() quoteMarket { return quoteMarket{c.firm, c.tenor != ""} }

// deal hands the contracts to the folds in turn, so each fold is spread over the strikes and the maturities. The only
// contract of a market goes to none, since no fit can be made without it.
func (t *trial) deal(folds int) map[contract]int {
	var markets []quoteMarket
	contracts, seen := map[quoteMarket][]contract{}, map[contract]bool{}
	for i := range t.stored.Residuals {
		if c := t.contractOf(&t.stored.Residuals[i]); !seen[c] {
			if contracts[c.market()] == nil {
				markets = append(markets, c.market())
			}
			contracts[c.market()], seen[c] = append(contracts[c.market()], c), true
		}
	}
	dealt := map[contract]int{}
	for _, m := range markets {
		for _, c := range contracts[m] {
			if len(contracts[m]) > 1 {
				dealt[c] = len(dealt) % folds
			}
		}
	}
	return dealt
}

// without returns the inputs less every record, of any time, of the contracts held.
func (t *trial) without(held func(contract) bool) *schemas.Records {
	set := new(schemas.Records)
	records.Append(set, t.inputs)
	set.CDS = slices.DeleteFunc(set.CDS, func(q schemas.CDSQuote) bool { return held(contract{firm: q.Entity, tenor: q.Tenor}) })
	set.Options = slices.DeleteFunc(set.Options, func(q schemas.OptionQuote) bool {
		// A chain moves an expiry that is dated on a Saturday to its Friday.
		return held(contract{firm: q.Entity, expiry: q.Expiry, strike: q.Strike}) ||
			q.Expiry.Weekday() == time.Saturday && held(contract{firm: q.Entity, expiry: q.Expiry - 1, strike: q.Strike})
	})
	set.VolSurface = slices.DeleteFunc(set.VolSurface, func(p schemas.SurfacePoint) bool {
		return held(contract{firm: p.Entity, years: p.ExpiryYears, strike: p.Strike})
	})
	return set
}

// crossValidate prices each quote by a fit that never saw it. It gives no figure unless all that are held out are priced.
func (t *trial) crossValidate(ctx context.Context, folds int) (*HeldOut, error) {
	dealt := t.deal(folds)
	if len(dealt) < 2 {
		return nil, errors.New("it has fewer than two quotes of its own")
	}
	var misses squares
	for fold := range min(folds, len(dealt)) {
		held := func(c contract) bool { f, ok := dealt[c]; return ok && f == fold }
		blind, err := t.refit(ctx, t.job, t.without(held))
		if err != nil {
			return nil, err
		}
		if i := slices.IndexFunc(blind.Residuals, func(q schemas.Residual) bool { return held(t.contractOf(&q)) }); i >= 0 {
			return nil, fmt.Errorf("%s could not be kept out of the fit", blind.Residuals[i].QuoteID)
		}
		pricer := newCrossPricer(t.Models, t.stored, blind)
		for i := range t.stored.Residuals {
			if quote := &t.stored.Residuals[i]; held(t.contractOf(quote)) && quote.Unit == *t.stored.RMSEUnit {
				value, err := pricer.value(quote)
				if err != nil {
					return nil, fmt.Errorf("%s: %w", quote.QuoteID, err)
				}
				misses.add(value - quote.MarketValue)
			}
		}
	}
	if misses.n == 0 {
		return nil, errors.New("the market that its RMSE measures has only one quote")
	}
	return &HeldOut{Observations: misses.n, RMSE: new(misses.root())}, nil
}
