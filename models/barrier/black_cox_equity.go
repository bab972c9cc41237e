package barrier

import (
	"math"

	"github.com/recal/recal/internal/num/legendre"
	"github.com/recal/recal/internal/num/passage"
	"github.com/recal/recal/models"
)

// blackCoxCall returns the equity in units of today's barrier.
func blackCoxCall(debt models.Debt, p []float64) passage.Call {
	vol, leverage, growth := p[0], p[1], p[2]
	return passage.Call{
		LogStrike: max(math.Log(debt.Face/leverage)-growth*debt.Years, 0),
		Vol:       vol, Drift: debt.Rate - growth, Years: debt.Years,
	}
}

// Equity implements [models.BarrierFirm].
func (BlackCox) Equity(debt models.Debt, p []float64) (value, delta float64) {
	leverage := p[1]
	value, slope := blackCoxCall(debt, p).Value(-math.Log(leverage))
	return leverage * value, leverage * slope
}

var blackCoxRule = legendre.New(32)

// EquityOptions implements [models.BarrierFirm]. The option that is out of the money is the integral of its payoff over
// the assets that have not touched the barrier, and the other follows by parity.
func (BlackCox) EquityOptions(strike, expiry float64, debt models.Debt, p []float64) (call, put float64) {
	// The density is negligible this many deviations from its centre.
	const reach = 8
	if !(expiry > 0 && expiry < debt.Years) {
		return math.NaN(), math.NaN()
	}
	leverage, equity := p[1], blackCoxCall(debt, p)
	distance, drift, stdDev := -math.Log(leverage), equity.Drift-equity.Vol*equity.Vol/2, equity.Vol*math.Sqrt(expiry)
	today, _ := equity.Value(distance)
	equity.Years -= expiry
	// unit is the present value of the barrier at expiry, and level the strike in those units.
	unit := leverage * math.Exp(-equity.Drift*expiry)
	level := strike * math.Exp(-debt.Rate*expiry) / unit
	exercise, centre, forward := equity.Invert(level), distance+drift*expiry, leverage*today-unit*level

	payoff := func(from, to float64) (sum float64) {
		for i, node := range blackCoxRule.Nodes {
			x := from + node*(to-from)
			value, _ := equity.Value(x)
			z, untouched := (x-centre)/stdDev, -math.Expm1(-2*x*distance/(stdDev*stdDev))
			sum += blackCoxRule.Weights[i] * (value - level) * math.Exp(-z*z/2) * untouched
		}
		return unit * sum * (to - from) / (stdDev * math.Sqrt(2*math.Pi))
	}
	if forward <= 0 {
		call = max(payoff(exercise, max(exercise, centre+stdDev*stdDev)+reach*stdDev), 0)
		return call, call - forward
	}
	put = unit*level*passage.Probability(distance, drift, equity.Vol, expiry) - payoff(max(min(exercise, centre)-reach*stdDev, 0), exercise)
	return put + forward, put
}
