// Package surface fits any process that has a characteristic function to implied volatilities, by least squares.
package surface

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/recal/recal/internal/num/black"
	"github.com/recal/recal/internal/num/fourier"
	"github.com/recal/recal/models"
)

const (
	// volTolerance is the error in vol that the pricer is asked for. It usually does far better.
	volTolerance = 1e-6
	// volLimit is the bound on the error past which a smile is priced again, as its vegas are far below the market's.
	volLimit = 1e-5
)

// Smile is the quotes of one expiry.
type Smile struct {
	Years, Forward float64
	// Vols are the Black volatilities at the strikes. Nil Weights are all 1.
	Strikes, Vols, Weights []float64
}

// Target is the errors in implied volatility of one process on one surface. It serves one goroutine.
type Target struct {
	// InPrice makes each error that in price over the market's vega, which is the error in vol to first order.
	InPrice bool

	// rough marks a sketch.
	rough  bool
	model  models.Characteristic
	pricer *fourier.Pricer
	smiles []smile
	quotes int
	// invalid says what is wrong with the smiles, if anything.
	invalid error
	// columns holds one smile's time values, and then their derivatives in each parameter.
	columns  [][]float64
	inverter inverter
}

// New returns the target of fitting a model to the smiles, which it keeps and does not change. If a smile is not
// valid, every residual is NaN and [Target.ModelVols] says why.
func New(model models.Characteristic, smiles []Smile) *Target {
	return newTarget(model, fourier.New(model.Cumulant, len(model.Spec().Parameters)), smiles)
}

func newTarget(model models.Characteristic, pricer *fourier.Pricer, smiles []Smile) *Target {
	parameters := len(model.Spec().Parameters)
	t := &Target{model: model, pricer: pricer, smiles: make([]smile, 0, len(smiles))}
	widest := 0
	for _, s := range smiles {
		t.quotes += len(s.Strikes)
		widest = max(widest, len(s.Strikes))
	}
	t.columns, t.inverter = fourier.Columns(1+parameters, widest), newInverter(widest)
	for _, s := range smiles {
		if err := s.validate(); err != nil {
			t.invalid = fmt.Errorf("the smile at %.4g years: %w", s.Years, err)
			break
		}
		if len(s.Strikes) > 0 {
			t.smiles = append(t.smiles, prepare(s, &t.inverter))
		}
	}
	return t
}

// with returns the target of fitting another model to the same quotes. The two must not be used at the same time.
func (t *Target) with(model models.Characteristic) *Target {
	other, parameters := *t, len(model.Spec().Parameters)
	other.model, other.pricer = model, fourier.New(model.Cumulant, parameters)
	other.columns = fourier.Columns(1+parameters, len(t.columns[0]))
	return &other
}

// Len is the number of quotes.
func (t *Target) Len() int { return t.quotes }

// Eval writes weight × (model vol - market vol) for each quote in the order of the smiles, and the derivatives if jac
// is not nil. It is a function of p alone.
//
// Where the model's price is too close to a no-arbitrage limit to tell its vol, it takes the vol at which it can be
// told, with no derivative. That is far from the market's, so the residual stays finite and large.
func (t *Target) Eval(r []float64, jac *mat.Dense, p []float64) {
	columns := t.columns
	if jac == nil {
		columns = columns[:1]
	}
	row := 0
	for i := range t.smiles {
		s := &t.smiles[i]
		if t.invalid != nil || t.solve(s, columns, p) != nil {
			break
		}
		t.write(s, r, jac, row)
		row += len(s.Strikes)
	}
	if row < t.quotes {
		fillNaN(r)
		for i := 0; jac != nil && i < t.quotes; i++ {
			fillNaN(jac.RawRowView(i))
		}
	}
}

func fillNaN(x []float64) {
	for i := range x {
		x[i] = math.NaN()
	}
}

// solve prices a smile and leaves its vols in the inverter. The tolerance in price comes from the market's vegas, and
// then from the model's if those turn out much smaller.
func (t *Target) solve(s *smile, columns [][]float64, p []float64) error {
	tolerance := volTolerance * s.leastVega
	if t.rough {
		tolerance = max(sketchTolerance*s.leastVega, finestSketch)
	}
	// Only a quote some five deviations from the money asks for more than an absolute error can give.
	if tolerance < fourier.MinTolerance && t.pricer.PreciseTimeValues(columns, s.expiry, p) == nil {
		t.errorsOf(s, columns[0], black.MinTimeValue)
		return nil
	}
	for {
		tolerance = max(tolerance, fourier.MinTolerance)
		if err := t.pricer.TimeValues(columns, s.expiry, p, tolerance); err != nil {
			return err
		}
		leastVega := t.errorsOf(s, columns[0], tolerance)
		if t.rough || tolerance <= volLimit*leastVega || tolerance == fourier.MinTolerance {
			return nil
		}
		tolerance = volTolerance * leastVega
	}
}

// errorsOf leaves in the inverter the total vols that stand for the time values, and their vegas. It returns the least
// derivative of a value in its annual vol.
func (t *Target) errorsOf(s *smile, values []float64, noise float64) (leastVega float64) {
	in := &t.inverter
	if !t.InPrice {
		return in.invert(s, values, noise)
	}
	for i, vega := range in.setVegas(s.logStrikes, s.market.totalVols) {
		in.totalVols[i] = s.market.totalVols[i] + values[i]/vega - s.market.ratios[i]
	}
	return s.leastVega
}

// write fills the rows of a smile that has just been solved.
func (t *Target) write(s *smile, r []float64, jac *mat.Dense, row int) {
	perRootYear, in := 1/s.rootYears, &t.inverter
	for i, market := range s.Vols {
		r[row+i] = s.weight(i) * (in.totalVols[i]*perRootYear - market)
	}
	if jac == nil {
		return
	}
	raw := jac.RawMatrix()
	for i := range s.Vols {
		scale := 0.0
		if vega := in.vegas[i]; vega > 0 {
			scale = s.weight(i) * perRootYear / vega
		}
		out := raw.Data[(row+i)*raw.Stride:][:raw.Cols]
		for j, column := range t.columns[1:] {
			out[j] = scale * column[i]
		}
	}
}

// ModelVols returns the model's vol for each quote, in the order of the smiles, at the accuracy of
// [fourier.Pricer.PreciseTimeValues], which does not use the grid that Eval does.
func (t *Target) ModelVols(p []float64) ([]float64, error) {
	vols, unresolved, err := t.ResolvedVols(p)
	if len(unresolved) > 0 {
		return nil, fmt.Errorf("the model's price of quote %d is too small to give an implied vol", unresolved[0]+1)
	}
	return vols, err
}

// ResolvedVols is [Target.ModelVols] that bears with prices too small to resolve. It lists those quotes, and gives each
// the most that its vol can be.
func (t *Target) ResolvedVols(p []float64) (vols []float64, unresolved []int, err error) {
	if t.invalid != nil {
		return nil, nil, t.invalid
	}
	// Closer than this to its ceiling, a time value has too few digits left to give a vol.
	const headroom = 1e-8
	vols, values := make([]float64, 0, t.quotes), t.columns[:1]
	for _, s := range t.smiles {
		if err := t.pricer.PreciseTimeValues(values, s.expiry, p); err != nil && !errors.Is(err, fourier.ErrTiny) {
			return nil, nil, fmt.Errorf("pricing the smile at %.4g years: %w", s.Years, err)
		}
		for i, k := range s.logStrikes {
			value := values[0][i]
			if math.IsNaN(value) {
				value, unresolved = fourier.TinyValue, append(unresolved, len(vols))
			} else if value < black.MinTimeValue {
				value, unresolved = black.MinTimeValue, append(unresolved, len(vols))
			}
			total := black.TotalVol(k, value)
			if math.IsNaN(total) || value > s.expiry.Ceilings()[i]-headroom {
				return nil, nil, fmt.Errorf("the model's price at strike %g and %.4g years is on a no-arbitrage limit, "+
					"so it has no implied vol", s.Strikes[i], s.Years)
			}
			vols = append(vols, total/s.rootYears)
		}
	}
	return vols, unresolved, nil
}
