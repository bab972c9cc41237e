package levered

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/recal/recal/internal/fit/surface"
	"github.com/recal/recal/internal/num/black"
	"github.com/recal/recal/schemas"
)

// Quotes are the options on a firm's shares.
type Quotes struct {
	Smiles []surface.Smile
	Spot   float64
	// Knots are the discounts and forwards of the expiries.
	Knots []schemas.Knot
}

// Len is the number of quotes.
func (q *Quotes) Len() (n int) {
	for i := range q.Smiles {
		n += len(q.Smiles[i].Strikes)
	}
	return n
}

// Vols writes the model's vol for each quote, in the order of the smiles, or NaN. The values are those of its curve.
func (q *Quotes) Vols(dst []float64, issuer *Issuer, values []float64) {
	rest := dst
	for _, s := range q.Smiles {
		logStrikes := make([]float64, len(s.Strikes))
		for i, strike := range s.Strikes {
			logStrikes[i] = math.Log(strike / s.Forward)
		}
		if !issuer.ShareVols(rest, logStrikes, s.Years, values) {
			floats.AddConst(math.NaN(), dst)
			return
		}
		rest = rest[len(s.Strikes):]
	}
}

// Errors writes the weighted errors of [Quotes.Vols].
func (q *Quotes) Errors(dst []float64, issuer *Issuer, values []float64) {
	q.Vols(dst, issuer, values)
	for _, s := range q.Smiles {
		floats.Sub(dst[:len(s.Vols)], s.Vols)
		floats.Mul(dst[:len(s.Vols)], s.Weights)
		dst = dst[len(s.Vols):]
	}
}

// unlevered returns the smiles of the assets if the debt were riskless: each option is then one on the assets, at a
// strike that is higher by the debt.
func (q *Quotes) unlevered(c *Capital) []surface.Smile {
	debt, smiles := c.Discount.At(c.Maturity)/c.Ratio(), slices.Clone(q.Smiles)
	for i := range smiles {
		s := &smiles[i]
		s.Vols, s.Strikes = slices.Clone(s.Vols), slices.Clone(s.Strikes)
		for j, strike := range s.Strikes {
			own := strike / s.Forward
			shifted := (own + debt) / (1 + debt)
			value := black.TimeValue(math.Log(own), s.Vols[j]*math.Sqrt(s.Years)) * math.Sqrt(own/shifted) / (1 + debt)
			s.Strikes[j], s.Vols[j] = shifted*s.Forward, volOf(value, math.Log(shifted), s.Years)
		}
	}
	return smiles
}

// Guess returns a process's own reading of the unlevered smiles, and nil for any other model.
func (q *Quotes) Guess(issuer *Issuer, c *Capital) []float64 {
	if curve, ok := issuer.Curve.(AtMaturity); ok {
		return surface.New(curve.process, q.unlevered(c)).Start()
	}
	return nil
}

// AssetVol returns the median of the unlevered vols.
func (q *Quotes) AssetVol(c *Capital) float64 {
	var vols []float64
	for _, s := range q.unlevered(c) {
		vols = append(vols, s.Vols...)
	}
	slices.Sort(vols)
	return vols[len(vols)/2]
}

// Sketch returns a few of the smiles, spread over the quotes, and some of the strikes of each.
func (q *Quotes) Sketch() *Quotes {
	const mostSmiles, mostStrikes = 5, 12
	sketch := &Quotes{Spot: q.Spot}
	for _, i := range spread(len(q.Smiles), mostSmiles) {
		whole := &q.Smiles[i]
		smile := surface.Smile{Years: whole.Years, Forward: whole.Forward}
		for _, j := range spread(len(whole.Strikes), mostStrikes) {
			smile.Strikes, smile.Vols = append(smile.Strikes, whole.Strikes[j]), append(smile.Vols, whole.Vols[j])
			smile.Weights = append(smile.Weights, whole.Weights[j])
		}
		sketch.Smiles = append(sketch.Smiles, smile)
	}
	return sketch
}

// spread returns evenly spaced places among n, the first and the last included.
func spread(n, most int) []int {
	places := make([]int, min(n, most))
	for i := range places[1:] {
		places[i+1] = int(math.Round(float64((i+1)*(n-1)) / float64(len(places)-1)))
	}
	return places
}
