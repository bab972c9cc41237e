package loss

import (
	"math"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"
)

// Severity is the share of a claim that is lost at default. Unless it is constant it has a beta law, so its variance
// must be below Mean (1 - Mean).
type Severity struct{ Mean, StdDev float64 }

// Law returns that of a severity that is not constant.
func (s Severity) Law() distuv.Beta {
	size := s.Mean*(1-s.Mean)/(s.StdDev*s.StdDev) - 1
	return distuv.Beta{Alpha: s.Mean * size, Beta: (1 - s.Mean) * size}
}

// Claim is one exposure, whose severity is independent of its default.
type Claim struct {
	Exposure, PD float64
	Severity
}

// tail returns the value at risk and the shortfall.
func (c Claim) tail(confidence float64) (atRisk, shortfall float64) {
	worst := 1 - confidence
	switch {
	case c.PD <= worst*(1+whole):
		return 0, c.Exposure * c.Mean * c.PD / worst
	case c.StdDev == 0:
		return c.Exposure * c.Mean, c.Exposure * c.Mean
	}
	law := c.Law()
	share := law.Quantile(1 - worst/c.PD)
	// E[X; X > x] is the mean of a beta variable times the tail of the law that has one more in its first shape.
	excess := c.Mean*mathext.RegIncBeta(law.Beta, law.Alpha+1, 1-share) - share*law.Survival(share)
	return c.Exposure * share, c.Exposure * (share + c.PD*excess/worst)
}

// StandAlone returns each claim's own figures as the parts, and so their sums as the whole, which gives no credit for
// diversification. The curve is that of claims whose losses rise and fall together.
func StandAlone(claims []Claim, confidences []float64) *Figures {
	each := func(figure func(Claim) float64) Measure {
		parts := make([]float64, len(claims))
		for i, c := range claims {
			parts[i] = figure(c)
		}
		return Sum(parts)
	}
	atRisk := func(level float64) Measure {
		return each(func(c Claim) float64 { value, _ := c.tail(level); return value })
	}
	figures := &Figures{
		Mean:   each(func(c Claim) float64 { return c.Exposure * c.Mean * c.PD }),
		StdDev: each(func(c Claim) float64 { return c.Exposure * math.Sqrt(c.PD*(c.Mean*c.Mean*(1-c.PD)+c.StdDev*c.StdDev)) }),
	}
	for _, confidence := range confidences {
		shortfall := each(func(c Claim) float64 { _, value := c.tail(confidence); return value })
		figures.Tails = append(figures.Tails, Tail{confidence, atRisk(confidence), shortfall})
	}
	for _, level := range Levels() {
		figures.Curve = extend(figures.Curve, Point{atRisk(level).Value, Estimate{Value: flatUntil(claims, level)}})
	}
	return figures
}

// flatUntil returns the highest level at which every claim has the quantile that it has at a given one.
func flatUntil(claims []Claim, level float64) float64 {
	until := 1.0
	for _, c := range claims {
		switch {
		case c.PD <= (1-level)*(1+whole):
			until = min(until, 1-c.PD)
		case c.StdDev > 0:
			return level
		}
	}
	return until
}
