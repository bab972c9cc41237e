package reference

import (
	"fmt"
	"math"
	"testing"

	"github.com/recal/recal/internal/num/loss"
	"github.com/recal/recal/internal/num/loss/losstest"
	"github.com/recal/recal/internal/risk/creditrisk"
)

type sectorCase struct {
	Units      []float64   `json:"exposure_units"`
	PDs        []float64   `json:"pds"`
	Weights    [][]float64 `json:"sector_weights"`
	Variances  []float64   `json:"sector_variances"`
	Common     float64     `json:"common_variance"`
	Loss       float64     `json:"loss_units"`
	Confidence float64     `json:"confidence"`
}

func (c sectorCase) portfolio() *creditrisk.Portfolio {
	p := &creditrisk.Portfolio{Variances: c.Variances, Common: c.Common}
	for i, pd := range c.PDs {
		p.Names = append(p.Names, creditrisk.Name{Name: loss.Name{Loss: c.Units[i], PD: pd, Count: 1}, Weights: c.Weights[i]})
	}
	return p
}

func (c sectorCase) shortfall(t *testing.T) float64 {
	return losstest.Must(t)(c.portfolio().Poisson(t.Context(), []float64{c.Confidence})).Tails[0].Shortfall.Value
}

// probabilityOf returns the rise of a curve at a whole loss.
func probabilityOf(curve []loss.Point, amount float64) (float64, error) {
	for i := 1; i < len(curve); i++ {
		if curve[i].Loss == amount && curve[i-1].Loss == amount-1 {
			return curve[i].Cumulative.Value - curve[i-1].Cumulative.Value, nil
		}
	}
	return 0, fmt.Errorf("the curve %v has no step at %g", curve, amount)
}

func init() {
	sectors := func(quantity string, evaluate func(*testing.T, sectorCase) (float64, error)) {
		register("creditrisk_plus", quantity, evaluate)
	}
	sectors("loss_probability", func(t *testing.T, c sectorCase) (float64, error) {
		return probabilityOf(losstest.Must(t)(c.portfolio().Poisson(t.Context(), []float64{0.99})).Curve, c.Loss)
	})
	sectors("expected_shortfall", func(t *testing.T, c sectorCase) (float64, error) { return c.shortfall(t), nil })
	sectors("limit_quantile", func(_ *testing.T, c sectorCase) (float64, error) {
		atRisk, _, err := c.portfolio().Limit(c.Confidence)
		return atRisk, err
	})
	sectors("limit_expected_shortfall", func(_ *testing.T, c sectorCase) (float64, error) {
		_, shortfall, err := c.portfolio().Limit(c.Confidence)
		return shortfall, err
	})
	sectors("diversification_ratio", func(t *testing.T, c sectorCase) (float64, error) {
		_, shortfall, err := c.portfolio().Limit(c.Confidence)
		return shortfall / c.shortfall(t), err
	})
	sectors("bernoulli_expected_shortfall", func(t *testing.T, c sectorCase) (float64, error) {
		return losstest.Must(t)(c.portfolio().Bernoulli().Figures(t.Context(), []float64{c.Confidence}, 1)).Tails[0].Shortfall.Value, nil
	})
	// The case gives Poisson rates, where the model takes the probabilities of default that they lead to.
	sectors("joint_default_probability", func(t *testing.T, c sectorCase) (float64, error) {
		for i, rate := range c.PDs {
			c.PDs[i] = 1 - math.Pow(1+c.Variances[0]*rate, -1/c.Variances[0])
		}
		c.Units, c.Weights = []float64{1, 1}, [][]float64{{1}, {1}}
		return probabilityOf(losstest.Must(t)(c.portfolio().Clayton().Figures(t.Context(), nil, 1)).Curve, 2)
	})
}
