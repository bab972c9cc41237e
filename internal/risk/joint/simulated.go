package joint

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/recal/recal/internal/num/montecarlo"
	"github.com/recal/recal/internal/num/twofirm"
	"github.com/recal/recal/internal/risk"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

// A covarianceProcess is a model of two firms whose assets' covariance can be drawn.
type covarianceProcess interface {
	models.FirmPair
	CovarianceStart(p []float64) (state [3]float64, covariance twofirm.Covariance)
	CovarianceStep(years float64, p []float64) twofirm.Step
}

// An indexBarrier draws the times at which two correlated indices are first found below their barriers.
type indexBarrier interface {
	DrawDefaults(times []float64, levels [2][]float64, correlation float64, random *rand.Rand) [2]float64
}

const (
	defaultMonitoringDates = 12
	// sameDate is the difference in years within which a horizon is on a date.
	sameDate = 1e-4
)

func (p *pair) stochasticCovariance(ctx context.Context, m fitted[covarianceProcess]) (*findings, error) {
	if p.fits[0].RunID != p.fits[1].RunID {
		return nil, fmt.Errorf("%s were fitted apart, so %s says nothing of their covariance; fit them together with group=true, "+
			"or use the method %s", p.names(), p.modelNames(), GaussianCopula)
	}
	if err := p.refuseCorrelation(); err != nil {
		return nil, err
	}
	fitted, _ := p.fits[0].Parameter("asset_correlation")
	known, _ := p.fits[0].Parameter("share_correlation")
	if fitted.State == schemas.StateUnidentified {
		p.book.Doubt("the asset correlation of %.3g over a year is not identified, since options on single names say nothing of it", fitted.Value)
	} else {
		p.book.Note("the asset correlation of %.3g over a year follows from the fit's share_correlation of %.3g", fitted.Value, known.Value)
	}
	// Each firm's values describe it as the model's first, and start with its leverage.
	assets := twofirm.Assets{
		Distances: [2]float64{-math.Log(m.values[0][0]), -math.Log(m.values[1][0])},
		Step:      func(years float64) twofirm.Step { return m.model.CovarianceStep(years, m.values[0]) },
	}
	assets.State, assets.Start = m.model.CovarianceStart(m.values[0])
	return p.simulateAssets(ctx, assets, "stochastic covariance")
}

func (p *pair) simulateAssets(ctx context.Context, assets twofirm.Assets, title string) (*findings, error) {
	if p.Method != PartialMonteCarlo {
		return p.simulate(ctx, assets.Watched(p.horizons, p.Steps), title+", by full Monte Carlo", "raise steps")
	}
	perYear := cmp.Or(p.MonitoringDates, defaultMonitoringDates)
	dates := make([]float64, longestHorizon*perYear)
	for i := range dates {
		dates[i] = float64(i+1) / float64(perYear)
	}
	dates, err := p.keepHorizonsOn(dates, "monitoring dates")
	if err != nil {
		return nil, err
	}
	p.book.Note("default is looked for on only %d dates a year, so each firm's PD is simulated too, and is below the published one", perYear)
	return p.simulate(ctx, assets.Monitored(dates, p.horizons, p.Steps), title+", by partial Monte Carlo", "")
}

func (p *pair) impliedBarriers(ctx context.Context, model indexBarrier) (*findings, error) {
	var times, levels [2][]float64
	for i, f := range p.fits {
		times[i], levels[i] = barrierOf(f)
	}
	shared := min(len(times[0]), len(times[1]))
	if !slices.Equal(times[0][:shared], times[1][:shared]) {
		return nil, fmt.Errorf("the barriers of %s have different default dates; fit both with the same variant.dates", p.names())
	}
	dates, err := p.keepHorizonsOn(times[0][:shared], "default dates of both barriers")
	if err != nil {
		return nil, err
	}
	correlation, err := p.assetCorrelation(ctx)
	if err != nil {
		return nil, err
	}
	return p.simulate(ctx, func(defaulted [][2]float64, random *rand.Rand) {
		clear(defaulted)
		for firm, when := range model.DrawDefaults(dates, levels, correlation, random) {
			for h, years := range p.horizons {
				if when <= years {
					defaulted[h][firm] = 1
				}
			}
		}
	}, "correlated credit indices, by Monte Carlo", "its barrier does not give back its curve")
}

func barrierOf(f *risk.Fit) (times, levels []float64) {
	knots := slices.DeleteFunc(slices.Clone(f.Curves), func(k schemas.Knot) bool { return k.Kind != schemas.CurveBarrier })
	slices.SortFunc(knots, func(a, b schemas.Knot) int { return cmp.Compare(a.Years, b.Years) })
	for _, knot := range knots {
		times, levels = append(times, knot.Years), append(levels, knot.Value)
	}
	return times, levels
}

// keepHorizonsOn drops the horizons that are not among some ascending dates, and returns the dates up to the last.
func (p *pair) keepHorizonsOn(dates []float64, what string) ([]float64, error) {
	var horizons, dropped []float64
	var published [][2]float64
	var last int
	for h, years := range p.horizons {
		if at, _ := slices.BinarySearch(dates, years-sameDate); at == len(dates) || dates[at] > years+sameDate {
			dropped = append(dropped, years)
		} else if at >= last {
			horizons, published, last = append(horizons, dates[at]), append(published, p.published[h]), at+1
		}
	}
	if len(horizons) == 0 {
		return nil, fmt.Errorf("horizons: none is among the %s", what)
	} else if len(dropped) > 0 {
		p.book.Note("there are no figures at %s, since a horizon must be among the %s", inYears(dropped), what)
	}
	p.horizons, p.published = horizons, published
	return dates[:last], nil
}

// simulate takes the words for paths that do not give back the published PDs.
func (p *pair) simulate(ctx context.Context, path twofirm.Path, title, mismatch string) (*findings, error) {
	samples, err := twofirm.Simulate(ctx, montecarlo.Plan{Paths: p.Paths, Seed: p.Seed, Workers: p.book.Workers}, path, p.published)
	if err != nil {
		return nil, err
	}
	found := &findings{title: title, floor: quadrature, simulated: true, counted: p.Method == PartialMonteCarlo}
	for h, s := range samples {
		at := point{years: p.horizons[h], Estimate: s.Controlled(), rare: s.IsRare()}
		if found.counted {
			at.Estimate = s.Counted()
		}
		found.points = append(found.points, at)
	}
	if !found.counted {
		p.checkMarginals(samples, mismatch)
	}
	return found, nil
}

// checkMarginals doubts paths on which a firm does not default as often as was published.
func (p *pair) checkMarginals(samples []twofirm.Sample, words string) {
	const deviations, relative = 5, 0.03
	for i, f := range p.fits {
		for h, s := range samples {
			got, want := s.Each[i].Value(), p.published[h][i]
			// The variance is that of a count of defaults, and allows for a few where none is expected.
			if variance := want * (1 - want); math.Abs(got-want) > deviations*math.Sqrt(variance*float64(p.Paths)+1)/float64(p.Paths)+relative*variance {
				p.book.Doubt("the paths give %s a PD of %.4g at %g years, and its fit %.4g; %s", f.Name, got, p.horizons[h], want, words)
				break
			}
		}
	}
}
