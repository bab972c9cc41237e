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
	step = 1e-4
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
		parts = append(parts, f.returnsPart())
	}
	return parts
}

// returnsPart sets the realised volatility of the assets against the model's over the coming year. With no options to
// show today's, it stands for that over the coming month too.
func (f *fit) returnsPart() part {
	horizons := []float64{1}
	if f.options == nil {
		horizons = append(horizons, 1.0/12)
	}
	return part{len(horizons), scaleOf(f.Settings.EquityWeight, len(horizons)), func(r, values []float64) {
		realised := f.returns.AssetVol(f.issuer, values)
		for i, years := range horizons {
			r[i] = math.Log(f.issuer.AssetVol(years, values)/realised) / f.returns.noise
		}
	}}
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

// loss returns the residuals of some parts, followed by each parameter's distance from an anchor.
func (f *fit) loss(parts []part, anchor []float64) search.Residuals {
	rows, axes := len(f.Parameters), axes(f.Parameters)
	for _, part := range parts {
		rows += part.quotes
	}
	return curvefit.Differenced(rows, f.Parameters, step, func(r, p []float64) {
		values := f.solve(p)
		for _, part := range parts {
			part.errors(r[:part.quotes], values)
			floats.Scale(part.scale, r[:part.quotes])
			r = r[part.quotes:]
		}
		for i, from := range anchor {
			size := axes.size(i, from)
			if r[i] = 0; size > 0 {
				r[i] = anchorWeight * (axes.variable(i, p[i]) - axes.variable(i, from)) / size
			}
		}
	})
}

// misfit is the root mean square of the errors, in units of noise.
func (p part) misfit(values []float64) float64 {
	errors := make([]float64, p.quotes)
	p.errors(errors, values)
	return floats.Norm(errors, 2) / math.Sqrt(float64(p.quotes))
}

// halfWidths returns the uncertainty of each of a loss's residuals, as that of a quote. A market that is missed by more
// than its noise is taken to be that much noisier. Errors run smoothly along a curve, so its quotes count for no more
// than a few independent ones.
func halfWidths(parts []part, residuals []float64) (widths []float64) {
	const mostIndependent = 10
	for _, part := range parts {
		n := float64(part.quotes)
		noise := max(part.scale, floats.Norm(residuals[:part.quotes], 2)/math.Sqrt(n)) * math.Sqrt(max(n/mostIndependent, 1))
		widths, residuals = append(widths, slices.Repeat([]float64{noise}, part.quotes)...), residuals[part.quotes:]
	}
	widths = append(widths, slices.Repeat([]float64{anchorWeight}, len(residuals))...)
	floats.Scale(1/search.WidthError(1), widths)
	return widths
}
