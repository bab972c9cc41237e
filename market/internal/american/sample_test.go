package american

import (
	"math"
	"math/rand/v2"
)

// quote is an option with the vol that prices it.
type quote struct {
	Expiry
	Right              Right
	Strike, Vol, Price float64
}

// drawQuote returns an option of a week to three years, at a vol of 10% to 100% and a rate of -1% to 10%, within 2.5
// deviations of the forward. One that pays cash does so before expiry, quarterly or less often, at up to 8% a year.
func drawQuote(rng *rand.Rand, cash bool) quote {
	between := func(low, high float64) float64 { return low + (high-low)*rng.Float64() }
	q := quote{Right: Right(2*rng.IntN(2) - 1), Vol: 0.1 * math.Pow(10, rng.Float64())}
	q.Expiry = Expiry{Spot: 100, Years: 3 * math.Pow(156, -rng.Float64()), Rate: between(-0.01, 0.1), Yield: between(-0.01, 0.08)}
	if cash {
		q.Yield = float64(rng.IntN(2)) * between(-0.01, 0.03)
		gap := []float64{0.25, 0.25, 0.5, 1}[rng.IntN(4)]
		amount := q.Spot * gap * between(0.002, 0.08)
		for years := between(0, min(gap, q.Years)); years < q.Years; years += gap {
			q.Dividends = append(q.Dividends, Dividend{years, amount})
		}
	}
	q.Strike = q.Forward() * math.Exp(between(-2.5, 2.5)*q.Vol*math.Sqrt(q.Years))
	return q
}
