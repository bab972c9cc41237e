package cds

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/recal/recal/internal/fit/levered"
	"github.com/recal/recal/internal/fit/search"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
)

// A standIn is the spread errors of a curve that is evaluated at a few times and interpolated to the legs' grid.
type standIn struct {
	search.Residuals
	model    models.DefaultCurve
	errs     *spreadErrors
	discount *market.Curve
	nodes    *levered.Nodes
	// tangent stands in for a process, and is nil for any other model. roughly selects its cheaper rule.
	tangent *levered.Tangent
	roughly bool
	atNodes []float64
	// correction is added to the survival on the grid, which then still lacks the shortfall.
	correction, shortfall []float64
}

func newStandIn(model models.DefaultCurve, parameters []models.Parameter, errs *spreadErrors, discount *market.Curve) *standIn {
	s := &standIn{model: model, errs: errs, discount: discount}
	s.correction, s.shortfall = make([]float64, len(errs.years)), make([]float64, len(errs.years))
	if firm, ok := model.(levered.AtMaturity); ok {
		s.nodes = levered.NewNodes(0, errs.years, errs.maturities)
		s.tangent = firm.NewTangent(s.nodes.Years, discount, parameters)
	} else { // Such a model may default at once, so its curve need not start at 1.
		s.nodes = levered.NewNodes(errs.years[0], errs.years, errs.maturities)
	}
	s.atNodes, s.Residuals = make([]float64, len(s.nodes.Years)), errs.of(parameters, s.survival)
	return s
}

func (s *standIn) survival(dst, p []float64) {
	if s.tangent != nil {
		s.tangent.Survival(s.atNodes, p)
	} else {
		s.model.Survival(s.atNodes, s.nodes.Years, p, s.discount)
	}
	s.nodes.Spread(dst, s.atNodes)
	floats.Add(dst, s.correction)
}

// Eval implements [search.Residuals].
func (s *standIn) Eval(r []float64, jac *mat.Dense, p []float64) {
	if s.tangent != nil {
		s.tangent.Touch(p, s.roughly, jac != nil)
	}
	s.Residuals.Eval(r, jac, p)
}

// Sketch has auto explore by short local searches, and polish only the best of them. With so few variables that finds
// the minimum at a small part of the cost of the global methods.
func (s *standIn) Sketch() search.Residuals {
	sketch := *s
	sketch.roughly = true
	return &sketch
}

// gap returns how far its errors at p are from those of the model's own curve, over the size of those.
func (s *standIn) gap(p []float64) float64 {
	// Errors of fewer basis points than this are as good as none.
	const floor = 0.01
	seen, actual, approximate := make([]float64, s.Len()), make([]float64, s.Len()), make([]float64, len(s.shortfall))
	s.Eval(seen, nil, p)
	s.survival(approximate, p)
	s.own(s.shortfall, p)
	s.errs.write(actual, slices.Clone(s.shortfall))
	floats.Sub(s.shortfall, approximate)
	return floats.Distance(seen, actual, 2) / (floats.Norm(actual, 2) + floor)
}

// own writes the model's own curve on the grid. That of a process is costly, so it is read at the nodes alone, and the
// tangent's rule gives the shape between them. The tangent must last have touched p.
func (s *standIn) own(dst, p []float64) {
	if s.tangent == nil {
		s.model.Survival(dst, s.errs.years, p, s.discount)
		return
	}
	exact, shape := slices.Repeat([]float64{1}, len(s.atNodes)), s.tangent.On(s.errs.years)
	s.model.Survival(exact[1:], s.nodes.Years[1:], p, s.discount)
	s.nodes.Spread(dst, exact)
	floats.Add(dst, shape)
	s.tangent.Survival(s.atNodes, p)
	s.nodes.Spread(shape, s.atNodes)
	floats.Sub(dst, shape)
}

// closeGap moves the stand-in onto the model's own curve, at the point where the gap was last measured.
func (s *standIn) closeGap() { floats.Add(s.correction, s.shortfall) }
