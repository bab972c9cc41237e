package pricing_test

import (
	"math"
	"testing"

	"github.com/recal/recal/internal/fit/fittest"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/schemas"
)

func TestEveryPricerGivesTheSamePrice(t *testing.T) {
	for _, name := range []string{"jump_diffusion", "vg"} {
		c := fittest.New(t, "A", name, target.Options, fittest.Monday)
		c.Settings.Method = schemas.MethodLeastSquares
		result := c.Fit(t)
		model := rebuild(t, &result)
		spot := must(model.Option(schemas.OptionTerms{Type: schemas.Put, Strike: 100, ExpiryYears: 1}))(t).Spot
		for _, strike := range []float64{0.8 * spot, 1.001 * spot, 1.2 * spot} {
			terms := schemas.OptionTerms{Type: schemas.Put, Strike: strike, ExpiryYears: 0.75}
			want := must(model.Option(terms))(t).Price
			for pricer, tolerance := range map[schemas.Pricer]float64{schemas.PricerSeries: 1e-9, schemas.PricerFFT: 1e-7, schemas.PricerSinhFFT: 1e-3} {
				terms.Pricer = pricer
				if got := must(model.Option(terms))(t).Price; !(math.Abs(got/want-1) < tolerance) {
					t.Errorf("%s by %s at strike %g: %.12g, want %.12g", name, pricer, strike, got, want)
				}
			}
		}
	}
}

func TestAPricerThatCannotServeSaysWhichCan(t *testing.T) {
	result := fittest.New(t, "A", "heston", target.Options, fittest.Monday).Fit(t)
	model := rebuild(t, &result)
	price := func(pricer schemas.Pricer, strike, years float64) error {
		_, err := model.Option(schemas.OptionTerms{Type: schemas.Call, Strike: strike, ExpiryYears: years, Spot: 100, Pricer: pricer})
		return err
	}
	refused(t, price("tree", 100, 1), schemas.CodeBadRequest, "is not one of [fourier series fft fft_sinh]")
	refused(t, price(schemas.PricerSeries, 100, 1), schemas.CodeUnsupported, "heston has no series")
	forward := must(model.Option(schemas.OptionTerms{Type: schemas.Call, Strike: 100, ExpiryYears: 1, Spot: 100}))(t).Forward
	refused(t, price(schemas.PricerSinhFFT, forward, 1), schemas.CodeUnsupported, "no value at the forward")
	refused(t, price(schemas.PricerFFT, 120, 0.003), schemas.CodeUnsupported, "misses its time value")
}

func TestTheDriftOfEachRegimeIsReproduced(t *testing.T) {
	c := fittest.New(t, "A", "regime_switching", target.Equity, fittest.Monday)
	c.Settings.Drift, c.Settings.Variant = target.DriftEstimated, map[string]string{"chain": "two_way"}
	reproduces(t, c.Fit(t))
}
