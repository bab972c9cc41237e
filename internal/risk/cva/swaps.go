package cva

import (
	"fmt"
	"math"
	"path"
	"slices"
	"strings"

	"golang.org/x/text/currency"

	"github.com/recal/recal/internal/fit/rates"
	"github.com/recal/recal/internal/risk"
	"github.com/recal/recal/internal/risk/cirswap"
	"github.com/recal/recal/internal/risk/exposure"
)

// swaps takes the trades on one short rate.
func (a *analysis) swaps(trades []*trade) (swaps exposure.Swaps, err error) {
	const farFromMarket = 0.1
	fit := a.fits[trades[0].needs()]
	if swaps.Rate, err = a.shortRate(fit); err != nil {
		return swaps, fmt.Errorf("%s: %w", fit.Name, err)
	}
	for _, t := range trades {
		a.checkCurrency(t, fit.Name)
		zero := -math.Log(swaps.Rate.Discount(t.swap.Maturity)) / t.swap.Maturity
		if swaps.Trades = append(swaps.Trades, *t.swap); math.Abs(t.swap.Fixed-zero) > farFromMarket {
			a.book.Doubt("line %d fixes %.4g%% where rates are %.2g%%; check its unit", t.Line, 100*t.swap.Fixed, 100*zero)
		}
	}
	return swaps, joinFaults(trades)
}

func (a *analysis) shortRate(fit *risk.Fit) (cirswap.Rate, error) {
	_, p, _ := fit.Priced.Fitted() // It suits.
	rate := cirswap.Rate{R0: p[0], Kappa: p[1], Theta: p[2], Sigma: p[3]}
	if slices.Contains(fit.Flags, rates.FlagDefaultSigma) {
		a.book.Doubt("exposure rests on the sigma of %s, which is only a typical value; give its fit a history, or fix.sigma", fit.Name)
	}
	curve, err := fit.Priced.MarketCurve()
	if curve == nil || slices.Contains(fit.Flags, rates.FlagHistorical) {
		a.book.Doubt("%s is fitted to a history, so it does not price today's curve; fit it with rates_from=curve", fit.Name)
		return rate, err
	}
	a.book.Note("the short rate of %s is shifted to match its curve, so that a swap at par is worth nothing", fit.Name)
	return rate.Matching(curve.At), nil
}

// checkCurrency goes by the name of the curve, which ends with its currency if that is known.
func (a *analysis) checkCurrency(t *trade, curve string) {
	switch own, known := t.Texts["currency"], path.Base(curve); {
	case own == "" || strings.EqualFold(own, known):
	case isCurrency(known):
		t.fault("currency", "it is %s, and %s is in %s; name a curve in %[1]s as the underlying", own, curve, known)
	default:
		a.book.Note("%s states no currency, and is taken to be in %s", curve, own)
	}
}

func isCurrency(code string) bool {
	_, err := currency.ParseISO(code)
	return err == nil
}
