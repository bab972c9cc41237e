package cva

import (
	"context"
	"errors"
	"fmt"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/risk"
	"github.com/recal/recal/models"
	"github.com/recal/recal/models/intensity"
	"github.com/recal/recal/schemas"
)

// role is what a fit is needed for. One entity may have several.
type role uint8

const (
	asParty role = iota
	asRate
	asPrice
)

type need struct {
	entity string
	role   role
}

var suits = map[role]func(*risk.Fit) error{asParty: pricesDefault, asRate: isShortRate, asPrice: isPrice}

func (t *trade) needs() need {
	if t.swap != nil {
		return need{t.underlying, asRate}
	}
	return need{t.underlying, asPrice}
}

// findFits asks for all the fits at once, so that the analysis is as of the newest of them.
func (a *analysis) findFits(ctx context.Context, trades []*trade) error {
	var needs []need
	var wants []risk.Want
	a.fits = map[need]*risk.Fit{}
	add := func(n need) {
		if _, known := a.fits[n]; !known && n.entity != "" {
			a.fits[n], needs, wants = nil, append(needs, n), append(wants, a.want(n))
		}
	}
	add(need{a.own, asParty})
	for _, t := range trades {
		if add(need{t.counterparty, asParty}); t.quote == (quote{}) {
			add(t.needs())
		}
	}
	fits, err := a.book.Fits(ctx, wants...)
	if err != nil {
		return err
	}
	var parties []*risk.Fit
	for i, n := range needs {
		if a.fits[n] = fits[i]; n.role == asParty {
			parties = append(parties, fits[i])
		}
	}
	_, err = a.book.Measure(parties, schemas.RiskNeutral)
	return err
}

func (a *analysis) want(n need) risk.Want {
	want := risk.Want{Entity: n.entity, Suits: suits[n.role]}
	switch n.role {
	case asPrice:
		want.Unfiltered, want.Calibration, want.Choose = true, a.PriceCalibration, "price_calibration"
	case asRate:
		want.Unfiltered, want.Calibration, want.Choose = true, a.RateCalibration, "rate_calibration"
	}
	return want
}

func pricesDefault(f *risk.Fit) error {
	if !f.Has(schemas.RiskNeutral) {
		return errors.New("it gives no risk_neutral default probability")
	}
	return nil
}

func isShortRate(f *risk.Fit) error {
	model, _, err := f.Priced.Fitted()
	if rate, ok := model.(intensity.CIR); !ok || rate.Jumps || f.FittedTo != target.Rates.String() {
		return errors.New("a swap needs a fit of cir, without jumps, to interest rates")
	}
	return err
}

func isPrice(f *risk.Fit) error {
	const otherwise = "; or give the trade a spot and a vol"
	if _, _, ok := f.Priced.Carry(); !ok {
		return errors.New("it is not a fit of the price's own process to options" + otherwise)
	}
	model, _, err := f.Priced.Fitted()
	switch model.(type) {
	case models.Discounter, models.Drained:
		return fmt.Errorf("the forward of %s has a random carry, which exposures do not follow; fit another model%s", f.Model, otherwise)
	case models.Simulator:
		return err
	}
	return fmt.Errorf("%s cannot be simulated; fit another model%s", f.Model, otherwise)
}
