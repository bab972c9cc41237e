package firm

import (
	"math"
	"slices"
	"sync"

	dsp "gonum.org/v1/gonum/dsp/fourier"

	"github.com/recal/recal/internal/num/formula"
	"github.com/recal/recal/internal/num/fourier"
	"github.com/recal/recal/internal/num/implied"
	"github.com/recal/recal/internal/num/mixture"
	"github.com/recal/recal/internal/num/vec"
	"github.com/recal/recal/models"
	"github.com/recal/recal/models/barrier"
	"github.com/recal/recal/models/process"
)

// Of returns the form in which a model describes a firm's assets. A process with a hidden state, such as a variance,
// has none: its returns have no likelihood short of a filter for that state.
func Of(model models.Model) (models.Firm, bool) {
	switch model := model.(type) {
	case models.Firm:
		return model, true
	case models.FirmProcess:
		return model.Firm(), true
	case barrier.BlackCox:
		return BlackCox{}, true
	case models.Discounter, models.Drained:
		return nil, false
	case models.Levy:
		if dependent, ok := model.(models.Dependent); ok {
			return dependentLevy{newLevy(model), dependent}, true
		}
		return newLevy(model), true
	}
	return nil, false
}

// levy is a process with independent increments as the assets of a firm, worked out from its cumulant alone. Its last
// parameter is asset_drift.
type levy struct {
	models.Characteristic
	// own is the number of the process's parameters.
	own   int
	tools sync.Pool
}

type dependentLevy struct {
	*levy
	dependent models.Dependent
}

// Inherit implements [models.Dependent].
func (d dependentLevy) Inherit(model string, parameters map[string]float64) (map[string]float64, error) {
	return d.dependent.Inherit(model, parameters)
}

// The density of a return is had on a grid that is a third as fine as its blur. That spans 68 standard deviations.
const densityPoints, densitySpacing = 4096, mixture.Blur / 3

// levyTools serve one goroutine at a time.
type levyTools struct {
	pricer   *fourier.Pricer
	cumulant *formula.Program
	fft      *dsp.FFT
	points   []vec.Quad
	spectrum []complex128
	grid     []float64
}

func newLevy(model models.Characteristic) *levy {
	l := &levy{Characteristic: model, own: len(model.Spec().Parameters)}
	l.tools.New = func() any {
		return &levyTools{
			pricer: fourier.New(model.Cumulant, l.own),
			cumulant: formula.Compile(l.own, func(z models.Expr, p []models.Expr) []models.Expr {
				return []models.Expr{model.Cumulant(z, z.Constant(1), p)}
			}),
			fft: dsp.NewFFT(densityPoints), points: make([]vec.Quad, vec.Quads(densityPoints/2)),
			spectrum: make([]complex128, densityPoints/2+1), grid: make([]float64, densityPoints),
		}
	}
	return l
}

func (l *levy) borrow() (tools *levyTools, giveBack func()) {
	tools, _ = l.tools.Get().(*levyTools)
	return tools, func() { l.tools.Put(tools) }
}

// Spec implements [models.Model].
func (l *levy) Spec() models.Spec {
	spec := l.Characteristic.Spec()
	spec.Parameters = append(slices.Clone(spec.Parameters), process.Merton{}.Spec().Parameters[1])
	return spec
}

// Cumulant implements [models.Characteristic].
func (l *levy) Cumulant(z, years models.Expr, p []models.Expr) models.Expr {
	return l.Characteristic.Cumulant(z, years, p[:l.own])
}

// Nested implements [models.Nesting].
func (l *levy) Nested() []models.Nest {
	if nesting, ok := l.Characteristic.(models.Nesting); ok {
		return nesting.Nested()
	}
	return nil
}

// DriftAndVol implements [models.Firm]. The variance is the curvature of the cumulant at 0.
func (l *levy) DriftAndVol(p []float64) (drift, vol float64) {
	const u = 1e-3
	tools, giveBack := l.borrow()
	defer giveBack()
	point := tools.points[:1]
	point[0] = vec.Splat(complex(0, u))
	tools.cumulant.Set(p)
	tools.cumulant.Run([][]vec.Quad{point}, point)
	return p[l.own], math.Sqrt(-2*real(vec.At(point, 0))) / u
}

// ImplyAssets implements [models.Firm].
func (l *levy) ImplyAssets(logAssets, logDelta, logEquity []float64, maturity float64, p []float64) {
	_, vol := l.DriftAndVol(p)
	tools, giveBack := l.borrow()
	defer giveBack()
	calls := func(dst, x []float64) {
		// A time value over √(FK) depends on ln(K/F) = -x.
		logStrikes := make([]float64, len(x))
		for i := range x {
			logStrikes[i] = -x[i]
		}
		err := tools.pricer.TimeValues([][]float64{dst}, fourier.NewExpiry(maturity, logStrikes), p[:l.own], fourier.MinTolerance)
		for i := range x {
			if dst[i] = max(math.Expm1(x[i]), 0) + math.Exp(x[i]/2)*dst[i]; err != nil {
				dst[i] = math.NaN()
			}
		}
	}
	implied.Call{Values: calls, Error: fourier.MinTolerance, StdDev: vol * math.Sqrt(maturity)}.Invert(logAssets, logDelta, logEquity)
}

// LogDensities implements [models.Firm], by an FFT. The returns are read through [mixture.Blur], and one whose density
// is lost in rounding counts as impossible.
func (l *levy) LogDensities(dst, returns []float64, step float64, p []float64) {
	const rounding = 1e-13
	drift, vol := l.DriftAndVol(p)
	tools, giveBack := l.borrow()
	defer giveBack()
	spacing := densitySpacing * vol * math.Sqrt(step)
	tools.invert(spacing, step, p)
	for i, r := range returns {
		if dst[i] = tools.massAt((r-drift*step)/spacing) / densityPoints; !(dst[i] > rounding) {
			dst[i] = 0
		}
		dst[i] /= spacing
	}
	vec.Log(dst, dst[:len(returns)])
}

// invert leaves in the grid the density of a step's change at each multiple of the spacing, times the grid's span.
func (t *levyTools) invert(spacing, step float64, p []float64) {
	const perFrequency = 2 * math.Pi / densityPoints
	for k := range densityPoints / 2 {
		vec.Set(t.points, k, complex(0, -perFrequency*float64(k)/spacing))
	}
	t.cumulant.Set(p)
	t.cumulant.Run([][]vec.Quad{t.points}, t.points)
	for k := range densityPoints / 2 {
		blur, cumulant := perFrequency*float64(k)*mixture.Blur/densitySpacing, vec.At(t.points, k)
		vec.Set(t.points, k, complex(step*real(cumulant)-blur*blur/2, step*imag(cumulant)))
	}
	vec.QuadExp(t.points, t.points)
	for k := range densityPoints / 2 {
		t.spectrum[k] = vec.At(t.points, k)
	}
	t.fft.Sequence(t.grid, t.spectrum)
}

// massAt interpolates the grid, which wraps around, by the cubic through four points.
func (t *levyTools) massAt(position float64) float64 {
	if !(math.Abs(position) < densityPoints/2) {
		return 0
	}
	whole := math.Floor(position)
	s, first := position-whole, int(whole)+densityPoints-1
	at := func(i int) float64 { return t.grid[(first+i)%densityPoints] }
	return (s*(s-1)*((s+1)*at(3)-(s-2)*at(0)) + 3*(s+1)*(s-2)*((s-1)*at(1)-s*at(2))) / 6
}

// DefaultProbability implements [models.Firm].
func (l *levy) DefaultProbability(logCover, drift, horizon float64, p []float64) float64 {
	tools, giveBack := l.borrow()
	defer giveBack()
	probability, err := tools.pricer.Probability(-logCover-drift*horizon, horizon, p[:l.own])
	if err != nil {
		return math.NaN()
	}
	return probability
}

// BoundsFor implements [Guesser]. The parameters of a clock are scaled as those of vg, but the density has no pole to
// keep nu from, only the span of the grid.
func (l *levy) BoundsFor(vol, step float64) map[string][2]float64 {
	if !l.hasClock() {
		return nil
	}
	bounds := process.VarianceGamma{}.Firm().(Guesser).BoundsFor(vol, step)
	bounds["nu"] = [2]float64{bounds["nu"][0], 10 * step}
	return bounds
}

// GuessFrom implements [Guesser]. A process on a clock starts where vg would.
func (l *levy) GuessFrom(returns []float64, step float64) (starts [][]float64) {
	if !l.hasClock() {
		return nil
	}
	vg := process.VarianceGamma{}.Firm()
	asVG := models.Nest{Model: vg, At: func([]float64) map[string]float64 { return nil }}
	for _, guess := range vg.(Guesser).GuessFrom(returns, step) {
		starts = append(starts, asVG.Embed(l.Spec().Parameters, guess))
	}
	return starts
}

func (l *levy) hasClock() bool {
	return slices.ContainsFunc(l.Characteristic.Spec().Parameters, func(p models.Parameter) bool { return p.Name == "nu" })
}
