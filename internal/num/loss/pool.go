package loss

import (
	"context"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
)

// Pool is a portfolio of buckets, each of so many small names that its loss is its mean given one factor. The loss of
// the whole must not fall as the factor gets worse.
type Pool struct {
	Buckets int
	// Reach is the probability of any loss.
	Reach float64
	// Given writes each bucket's loss where the factor has a probability below Reach of being worse.
	Given func(losses []float64, worse float64)
}

// Figures reads the quantiles off the factor's, and integrates them for the other measures.
func (p *Pool) Figures(ctx context.Context, confidences []float64) (*Figures, error) {
	means, covariances := make([]float64, p.Buckets), make([]float64, p.Buckets)
	p.integrate(ctx, 1, func(weight float64, losses []float64) {
		floats.AddScaled(means, weight, losses)
		floats.AddScaled(covariances, weight*floats.Sum(losses), losses)
	})
	floats.AddScaled(covariances, -floats.Sum(means), means)
	figures := &Figures{Mean: Sum(means), StdDev: Deviation(covariances)}
	for _, confidence := range confidences {
		shortfall := make([]float64, p.Buckets)
		p.integrate(ctx, 1-confidence, func(weight float64, losses []float64) { floats.AddScaled(shortfall, weight/(1-confidence), losses) })
		figures.Tails = append(figures.Tails, Tail{confidence, Sum(p.Quantile(confidence)), Sum(shortfall)})
	}
	for _, level := range Levels() {
		if ctx.Err() == nil {
			figures.Curve = extend(figures.Curve, Point{floats.Sum(p.Quantile(level)), Estimate{Value: max(level, 1-p.Reach)}})
		}
	}
	return figures, ctx.Err()
}

// Quantile returns each bucket's loss where the pool's is at its quantile of a level.
func (p *Pool) Quantile(level float64) []float64 {
	losses := make([]float64, p.Buckets)
	if 1-level < p.Reach {
		p.Given(losses, 1-level)
	}
	return losses
}

// integrate visits the nodes of an integral over the worst states, up to some probability. It is the trapezoid rule in
// the normal quantile of that probability, which smooths both ends.
func (p *Pool) integrate(ctx context.Context, probability float64, visit func(weight float64, losses []float64)) {
	const first, last, step = -150, 80, 0.1
	losses, reach := make([]float64, p.Buckets), min(probability, p.Reach)
	for k := first; k <= last && reach > 0 && ctx.Err() == nil; k++ {
		y := step * float64(k)
		p.Given(losses, reach*distuv.UnitNormal.CDF(y))
		visit(reach*step*distuv.UnitNormal.Prob(y), losses)
	}
}
