package exact_test

import (
	"math"
	"slices"
	"testing"

	"github.com/recal/recal/internal/fit/fittest"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/schemas"
)

// These are rows of table 3.1 of Klaas (2009): S&P's average default rates at 1 to 10 years, in percent.
var table = map[string][]float64{
	"AAA": {0, 0, 0.03, 0.06, 0.10, 0.17, 0.25, 0.38, 0.43, 0.48},
	"BBB": {0.37, 0.94, 1.52, 2.34, 3.20, 4.02, 4.74, 5.40, 5.99, 6.68},
	"BB":  {1.38, 4.07, 7.16, 9.96, 12.34, 14.65, 16.46, 18.02, 19.60, 20.82},
	"B":   {6.20, 13.27, 19.07, 23.45, 26.59, 29.08, 31.41, 33.27, 34.58, 35.87},
	"CCC": {27.87, 36.02, 41.79, 46.26, 50.46, 52.17, 53.60, 54.36, 56.16, 57.21},
}

func fitRating(t *testing.T, rating, model string, variant map[string]string) schemas.Result {
	t.Helper()
	c := fittest.New(t, rating, model, target.DefaultRates, fittest.Monday)
	c.Settings.Variant, c.Records.DefaultRates = variant, nil
	for i, percent := range table[rating] {
		c.Records.DefaultRates = append(c.Records.DefaultRates, schemas.DefaultRate{
			Stamp: schemas.Stamp{Entity: rating, Date: fittest.Monday}, HorizonYears: float64(i + 1), Rate: percent / 100,
		})
	}
	result := c.Fit(t)
	if result.Status != schemas.OK {
		t.Fatalf("%s on %s is %s: %s", model, rating, result.Status, *result.Reason)
	}
	return result
}

func TestBarriersMatchEveryRateOfATable(t *testing.T) {
	for rating := range table {
		for _, model := range []string{"hull_white", "avellaneda_zhu"} {
			result := fitRating(t, rating, model, nil)
			last, row := result.Curves[len(result.Curves)-1], result.DefaultProbabilities[0]
			if *result.RMSE > 1e-8 || last.Kind != schemas.CurveBarrier || last.Years < 10 || row.DefaultRule != schemas.FirstPassage {
				t.Errorf("%s on %s has an error of %g, the last knot %+v and the row %+v", model, rating, *result.RMSE, last, row)
			}
		}
	}
}

func TestTheFirstYearlyBarrierIsTheQuantileOfTheFirstRate(t *testing.T) {
	knots := fitRating(t, "B", "hull_white", map[string]string{"dates": "yearly"}).Curves
	first := knots[slices.IndexFunc(knots, func(k schemas.Knot) bool { return k.Kind == schemas.CurveBarrier })]
	if want := -math.Sqrt2 * math.Erfcinv(2*0.062); first.Years != 1 || math.Abs(first.Value-want) > 1e-7 {
		t.Errorf("got %+v, want %v", first, want)
	}
}

func TestTheCreditBarrierReachesItsBestKnownErrorsOnTheTable(t *testing.T) {
	for rating, points := range map[string]float64{"BBB": 0.128, "BB": 0.141, "B": 0.165, "CCC": 0.627} {
		for _, clock := range []string{"calendar", "gamma"} {
			got := 100 * *fitRating(t, rating, "credit_barrier", map[string]string{"clock": clock}).RMSE
			if !(got < points+0.0005) {
				t.Errorf("on %s, with the %s clock, the error is %.4f points, want %g", rating, clock, got, points)
			}
		}
	}
}
