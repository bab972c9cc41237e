package joint

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/recal/recal/internal/fit/curvefit"
	"github.com/recal/recal/internal/fit/levered"
	"github.com/recal/recal/internal/fit/search"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/schemas"
)

const (
	// leastSpreadNoise is the least noise of a CDS quote, as a share of the curve's root mean square spread.
	leastSpreadNoise = 0.05
	// anchorWeight is the error, in units of noise, that it costs to move a parameter from its anchor by its own size.
	// That settles what the markets leave open, and is too little to matter where they do not.
	anchorWeight = 0.05
	// step is that of the derivatives.
	step = 1e-5
)

// A part is one market's share of the loss.
type part struct {
	quotes int
	// scale makes the sum of the squared errors into their mean, times the market's weight.
	scale float64
	// errors writes them in units of noise, at the values of the firm's curve.
	errors func(r, values []float64)
}

func scaleOf(weight *float64, quotes int) float64 {
	if weight == nil {
		weight = new(1.0)
	}
	return math.Sqrt(*weight / float64(quotes))
}

// shareParts returns the parts of the markets for the firm's shares: some of the options, and the returns.
func (f *fit) shareParts(quotes *levered.Quotes) (parts []part) {
	if quotes != nil {
		parts = append(parts, part{quotes.Len(), scaleOf(f.Settings.OptionsWeight, quotes.Len()), func(r, values []float64) {
			if quotes.Errors(r, f.issuer, values); f.Settings.Loss == target.LossHuber {
				soften(r)
			}
		}})
	}
	if f.returns != nil {
		parts = append(parts, part{1, scaleOf(f.Settings.EquityWeight, 1), func(r, values []float64) {
			r[0] = math.Log(f.returns.ratio(f.issuer, values)) / f.returns.noise
		}})
	}
	return parts
}

// soften turns errors into those whose squares are their Huber loss, which is linear past 1.
func soften(errors []float64) {
	for i, e := range errors {
		if size := math.Abs(e); size > 1 {
			errors[i] = math.Copysign(math.Sqrt(2*size-1), e)
		}
	}
}

func (f *fit) creditPart() (part, error) {
	noise := spreadNoise(f.credit.Quoted)
	errors, err := f.credit.Errors(f.issuer.Curve)
	return part{len(noise), scaleOf(f.Settings.CDSWeight, len(noise)), func(r, values []float64) {
		errors(r, values)
		floats.Div(r, noise)
	}}, err
}

// spreadNoise returns each quote's bid-ask width, or the least that it is credited with.
func spreadNoise(quotes []schemas.Residual) []float64 {
	noise := slices.Repeat([]float64{leastSpreadNoise * typicalSpread(quotes)}, len(quotes))
	for i, q := range quotes {
		if q.Bid != nil && q.Ask != nil {
			noise[i] = max(noise[i], *q.Ask-*q.Bid)
		}
	}
	return noise
}

func typicalSpread(quotes []schemas.Residual) (spread float64) {
	for i := range quotes {
		spread = math.Hypot(spread, quotes[i].MarketValue)
	}
	return spread / math.Sqrt(float64(len(quotes)))
}

// loss returns the residuals of some parts, followed by each free parameter's distance from an anchor, and the noise of
// each as a half width.
func (f *fit) loss(parts []part, anchor []float64) (_ search.Residuals, halfWidths []float64) {
	for _, part := range parts {
		halfWidths = append(halfWidths, slices.Repeat([]float64{part.scale}, part.quotes)...)
	}
	var free []int
	for i, p := range f.Parameters {
		if p.Lower < p.Upper {
			free, halfWidths = append(free, i), append(halfWidths, anchorWeight)
		}
	}
	floats.Scale(1/search.WidthError(1), halfWidths)
	return curvefit.Differenced(len(halfWidths), f.Parameters, step, func(r, p []float64) {
		values := f.solve(p)
		for _, part := range parts {
			part.errors(r[:part.quotes], values)
			floats.Scale(part.scale, r[:part.quotes])
			r = r[part.quotes:]
		}
		for j, i := range free {
			if r[j] = anchorWeight * (p[i] - anchor[i]) / curvefit.Size(f.Parameters[i], anchor[i]); f.Parameters[i].Log {
				r[j] = anchorWeight * math.Log(p[i]/anchor[i])
			}
		}
	}), halfWidths
}
