//go:build unix

package main

import (
	"context"

	"github.com/recal/recal/internal/fit/firm"
	"github.com/recal/recal/market"
	"github.com/recal/recal/schemas"
)

// bootstrap builds survival curves from tenors and par spreads, and reads each at the horizon.
type bootstrap struct {
	Trade, Horizon schemas.Date
	Discounts      []market.Pillar
	Recovery       float64
	Tenors         []schemas.Tenor
	Curves         [][]float64
}

func (b *bootstrap) prepare(context.Context) (int, func(int) ([]float64, error), error) {
	discount, err := market.NewCurve(b.Trade, b.Discounts)
	return len(b.Curves), func(i int) ([]float64, error) {
		quotes := make([]market.CDSQuote, len(b.Tenors))
		for j, tenor := range b.Tenors {
			maturity, err := market.RollOn(b.Trade).Maturity(b.Trade, tenor)
			if err != nil {
				return nil, err
			}
			quotes[j] = market.CDSQuote{Tenor: tenor, Maturity: maturity, Type: schemas.ParSpread, Spread: b.Curves[i][j]}
		}
		survival, err := market.BootstrapSurvival(discount, b.Recovery, quotes)
		if err != nil {
			return nil, err
		}
		return []float64{survival.On(b.Horizon)}, nil
	}, err
}

// merton finds the asset vol and drift behind series of equity values, with their standard errors.
type merton struct {
	Debt, Rate, Maturity, Step float64
	Series                     [][]float64
}

func (m *merton) prepare(context.Context) (int, func(int) ([]float64, error), error) {
	wide := firm.Bounds{Vol: firm.Interval{Lower: 0.001, Upper: 5}, Drift: firm.Interval{Lower: -10, Upper: 10}}
	at := func(equity float64) firm.Point { return firm.Point{Equity: equity, Debt: m.Debt, Rate: m.Rate} }
	return len(m.Series), func(i int) ([]float64, error) {
		equity := m.Series[i]
		returns := make([]firm.Return, len(equity)-1)
		for day := range returns {
			returns[day] = firm.Return{From: at(equity[day]), To: at(equity[day+1])}
		}
		estimate := firm.NewHistory(returns, m.Step, m.Maturity).MLE(wide)
		return []float64{estimate.Vol, estimate.Drift}, nil
	}, nil
}
