package firm

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/recal/recal/internal/fit/search"
	"github.com/recal/recal/internal/num/regime"
	"github.com/recal/recal/models"
	"github.com/recal/recal/models/process"
	"github.com/recal/recal/schemas"
)

// Guesser is a firm that can take its bearings from the Merton model's fit to the same history.
type Guesser interface {
	// BoundsFor returns, by name, the default bounds for assets of a volatility whose returns are step years long.
	BoundsFor(vol, step float64) map[string][2]float64
	// GuessFrom returns starts, which may lie outside the bounds, from the log returns of the assets.
	GuessFrom(returns []float64, step float64) [][]float64
}

// Problem is a likelihood to maximise.
type Problem struct {
	Model models.Firm
	// Parameters carry the bounds in force. Those that are still the model's own are scaled to the history.
	Parameters []models.Parameter
	Method     schemas.Method
	Seed       int64
	// Penalty bears on a [Switching] model. A mode of zero selects the Merton model's volatility.
	Penalty regime.Penalty
	// Pull, if it is set, asks only for the maximum at Start to be drawn toward earlier values.
	Pull  *search.Pull
	Start []float64
}

// Maximum is the best fit found. Its objective is the log-likelihood, without any penalty.
type Maximum struct {
	search.Estimate
	// Bounds are those that were searched, and Merton the fit that they were scaled to.
	Bounds []models.Parameter
	Merton Estimate
}

// Maximise fits any firm. Its starts are the model's guesses and the fits of the models nested in it. Under auto, mle
// and em a few steps of EM, where the model has it, rank them, and quasi-Newton finishes the best. Any other method
// takes over from the best start, and a model with no start is searched globally.
func (h *History) Maximise(ctx context.Context, problem Problem) (Maximum, error) {
	p := process.Merton{}.Spec().Parameters
	merton := h.MLE(Bounds{Interval{p[0].Lower, p[0].Upper}, Interval{p[1].Lower, p[1].Upper}})
	pilot := &pilot{history: h, merton: []float64{merton.Vol, merton.Drift}, evaluations: merton.Evaluations}
	pilot.returns = h.AssetReturns(process.Merton{}, pilot.merton)
	pilot.penalty = regime.Penalty{Weight: problem.Penalty.Weight, Mode: cmp.Or(problem.Penalty.Mode, merton.Vol)}
	m := pilot.maximiser(problem)
	found, err := m.maximise(ctx)
	if err != nil {
		return Maximum{}, err
	}
	found.Objective, found.Evaluations = h.LogLikelihood(m.Model, found.Values), pilot.evaluations
	return Maximum{found, m.Parameters, merton}, nil
}

// pilot is what the fits of a model and of those nested in it share.
type pilot struct {
	history *History
	// merton holds that model's parameters, and returns the asset returns that they imply.
	merton, returns []float64
	penalty         regime.Penalty
	evaluations     int
}

type maximiser struct {
	*pilot
	Problem
}

// A candidate is some parameter values, and the objective there.
type candidate struct {
	values []float64
	level  float64
}

func (p *pilot) maximiser(problem Problem) *maximiser {
	guesser, ok := problem.Model.(Guesser)
	if !ok {
		return &maximiser{p, problem}
	}
	problem.Parameters = slices.Clone(problem.Parameters)
	scaled := guesser.BoundsFor(p.merton[0], p.history.step)
	for i, own := range problem.Model.Spec().Parameters {
		given := &problem.Parameters[i]
		if bounds, ok := scaled[own.Name]; ok && given.Lower == own.Lower && given.Upper == own.Upper {
			given.Lower, given.Upper = max(bounds[0], own.Min), min(bounds[1], own.Max)
			// A part that a nested model lacks starts small.
			given.Typical = Interval{given.Lower, given.Upper}.Clamp(given.Typical * min(p.merton[0], 1))
		}
	}
	return &maximiser{p, problem}
}

func (m *maximiser) objective(p []float64) float64 {
	m.evaluations++
	level := m.history.LogLikelihood(m.Model, p)
	if model, ok := m.Model.(Switching); ok && m.penalty.Weight > 0 {
		for j := range model.Regimes() {
			level += m.penalty.At(model.Process(p).Vol[j])
		}
	}
	if math.IsNaN(level) {
		return math.Inf(-1)
	}
	return level
}

func (m *maximiser) maximise(ctx context.Context) (best search.Estimate, err error) {
	const fullSteps, fullTolerance = 500, 1e-6
	if m.Pull != nil {
		return search.Likelihood(ctx, m.objective, search.Request{Method: schemas.MethodMLE, Parameters: m.Parameters, Start: m.Start, Pull: m.Pull})
	}
	ranked, err := m.rank(ctx)
	if err != nil {
		return best, err
	}
	request := search.Request{Method: m.Method, Parameters: m.Parameters, Seed: m.Seed}
	switch local := slices.Contains([]schemas.Method{schemas.MethodAuto, schemas.MethodMLE, schemas.MethodEM}, m.Method); {
	case local && len(ranked) > 0:
		request.Method = schemas.MethodMLE
	case local:
		request.Method = schemas.MethodAuto
		fallthrough
	default:
		sameNames := models.Nest{Model: process.Merton{}, At: func([]float64) map[string]float64 { return nil }}
		if request.Start = m.embed(sameNames, m.merton); len(ranked) > 0 {
			request.Start = ranked[0].values
		}
		return search.Likelihood(ctx, m.objective, request)
	}
	for i, start := range ranked {
		if i > 0 && best.Converged && m.leadsTo(start, best.Values) {
			continue
		}
		if m.Method == schemas.MethodEM {
			start = m.climb(start, fullSteps, fullTolerance)
		}
		request.Start = start.values
		found, err := search.Likelihood(ctx, m.objective, request)
		if err != nil {
			return best, err
		}
		if i == 0 || improves(found, best) {
			best = found
		}
	}
	return best, nil
}

// leadsTo reports whether the objective rises all along the way from a start to a summit, so that both are on one hill.
func (m *maximiser) leadsTo(start candidate, summit []float64) bool {
	const stations = 8
	level, point := start.level, make([]float64, len(summit))
	for station := 1.0; station <= stations; station++ {
		for i, from := range start.values {
			point[i] = from + (summit[i]-from)*station/stations
		}
		before := level
		if level = m.objective(point); !(level > before) {
			return false
		}
	}
	return true
}

// improves prefers, of two fits that are as good, the one whose search arrived.
func improves(found, best search.Estimate) bool {
	const same = 1e-4
	if math.Abs(found.Objective-best.Objective) < same {
		return found.Converged && !best.Converged
	}
	return found.Objective > best.Objective
}

// rank returns the few starts that are worth finishing, best first.
func (m *maximiser) rank(ctx context.Context) ([]candidate, error) {
	const (
		steps, tolerance = 30, 2e-3
		// A start is dropped if it is so far behind the best, or so close behind another as to be on the same hill.
		most, hopeless, alike = 3, 2.5, 0.05
	)
	starts, err := m.starts(ctx)
	var ranked []candidate
	for _, start := range starts {
		if start = confine(start, m.Parameters); ctx.Err() == nil {
			if level := m.objective(start); !math.IsInf(level, 0) {
				ranked = append(ranked, m.climb(candidate{start, level}, steps, tolerance))
			}
		}
	}
	slices.SortStableFunc(ranked, func(a, b candidate) int { return cmp.Compare(b.level, a.level) })
	_, climbed := m.Model.(Switching)
	var kept []candidate
	for _, c := range ranked {
		if len(kept) == 0 || len(kept) < most && c.level < kept[len(kept)-1].level-alike && (!climbed || c.level > kept[0].level-hopeless) {
			kept = append(kept, c)
		}
	}
	return kept, cmp.Or(err, ctx.Err())
}

func (m *maximiser) starts(ctx context.Context) (starts [][]float64, _ error) {
	if guesser, ok := m.Model.(Guesser); ok {
		starts = guesser.GuessFrom(m.returns, m.history.step)
	}
	nesting, ok := m.Model.(models.Nesting)
	if !ok {
		return starts, nil
	}
	for _, nest := range nesting.Nested() {
		inner, ok := Of(nest.Model)
		if !ok {
			continue
		}
		values := m.merton
		if inner != (process.Merton{}) {
			problem := Problem{Model: inner, Parameters: inner.Spec().Parameters, Method: schemas.MethodMLE, Seed: m.Seed}
			found, err := m.maximiser(problem).maximise(ctx)
			if err != nil {
				continue // It is only a start, and the caller sees the end of the context.
			}
			values = found.Values
		}
		starts = append(starts, m.embed(models.Nest{Model: inner, At: nest.At}, values))
	}
	return starts, ctx.Err()
}

// embed also gives every regime the drift of a nested model that has only one.
func (m *maximiser) embed(nest models.Nest, values []float64) []float64 {
	outer := slices.Clone(m.Parameters)
	drift, _ := nest.Model.(models.Firm).DriftAndVol(values)
	for i := range outer {
		if IsDrift(outer[i].Name) {
			outer[i].Typical = drift
		}
	}
	return nest.Embed(outer, values)
}

// IsDrift reports whether a parameter is a growth rate under the physical measure, on which no price depends.
func IsDrift(name string) bool { return name == "asset_drift" || name == "mu_1" || name == "mu_2" }

// confine moves values inside their bounds, in place.
func confine(values []float64, bounds []models.Parameter) []float64 {
	for i, p := range bounds {
		values[i] = Interval{p.Lower, p.Upper}.Clamp(values[i])
	}
	return values
}
