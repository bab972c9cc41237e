package process

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/recal/recal/internal/num/affine"
	"github.com/recal/recal/internal/num/formula"
	"github.com/recal/recal/internal/num/vec"
	"github.com/recal/recal/models"
)

const (
	hekimogluThesis = "Hekimoglu (2018), Efficient simulation and modelling of counterparty credit risk"
	yukselThesis    = "Yüksel (2007), Credit risk modeling with stochastic volatility, jumps and stochastic interest rates"
)

// A square-root block is four parameters in a row: the level today, kappa, theta and sigma.
const squareRootSize = 4

func squareRootOf(block []float64) affine.SquareRoot {
	return affine.SquareRoot{Kappa: block[1], Theta: block[2], Sigma: block[3]}
}

// integratedCumulant returns ln E[exp(c ∫x dt)] for the diffusion x of a square-root block.
func integratedCumulant(c, years models.Expr, block []models.Expr) models.Expr {
	return affine.Riccati{C: c, B: block[1], Sigma: block[3]}.Solve(years).Exponent(block[0], block[1], block[2])
}

// compensated turns the cumulant of a log price into that of the log price over its expected value. Where that
// value is infinite, principal roots and logarithms make it complex, and the result is NaN.
func compensated(z models.Expr, raw func(z models.Expr) models.Expr) models.Expr {
	return raw(z).Sub(z.Mul(raw(z.Constant(1)).Real()))
}

// realValue evaluates a formula of the time and the parameters.
func realValue(f func(years models.Expr, p []models.Expr) models.Expr, years float64, p []float64) float64 {
	return real(formula.Value(f, complex(years, 0), p))
}

// compiled is [realValue] for a formula of so many parameters that a search evaluates often.
func compiled(parameters int, f func(years models.Expr, p []models.Expr) models.Expr) func(years float64, p []float64) float64 {
	programs := sync.Pool{New: func() any {
		return formula.Compile(parameters, func(years models.Expr, p []models.Expr) []models.Expr { return []models.Expr{f(years, p)} })
	}}
	return func(years float64, p []float64) float64 {
		program, _ := programs.Get().(*formula.Program)
		defer programs.Put(program)
		program.Set(p)
		value := []vec.Quad{vec.Splat(complex(years, 0))}
		program.Run([][]vec.Quad{value}, value)
		return real(vec.At(value, 0))
	}
}

// heldAt returns the parameter with its default bounds closed on a value. The fix and bounds settings override that.
func heldAt(p models.Parameter, value float64) models.Parameter {
	p.Lower, p.Upper, p.Typical = value, value, value
	return p
}

// ofFactor returns the parameters as those of a common factor.
func ofFactor(parameters []models.Parameter) []models.Parameter {
	parameters = slices.Clone(parameters)
	for i := range parameters {
		parameters[i].Name = factorName(parameters[i].Name)
		parameters[i].Meaning = "the factor's: " + parameters[i].Meaning
	}
	return parameters
}

func factorName(name string) string { return "factor_" + strings.TrimPrefix(name, "clock_") }

// inheritFactor returns the parameters of an earlier fit, which must be of one of the sources, as a factor's.
func inheritFactor(model string, fitted map[string]float64, wanted []models.Parameter, sources ...string) (map[string]float64, error) {
	if !slices.Contains(sources, model) {
		return nil, fmt.Errorf("the factor comes from a fit of %s to an index, not from one of %s", strings.Join(sources, " or "), model)
	}
	inherited := map[string]float64{}
	for _, p := range wanted {
		value, ok := fitted[p.Name]
		if !ok {
			return nil, fmt.Errorf("that fit of %s has no %s", model, p.Name)
		}
		inherited[factorName(p.Name)] = value
	}
	return inherited, nil
}

// loadingParameter scales a factor that is never negative.
func loadingParameter(meaning string) models.Parameter {
	return models.Parameter{Name: "loading", Meaning: meaning, Lower: 0, Upper: 10, Min: 0, Max: 1000, Typical: 0.5}
}

// nestAt returns a model as the special case of another in which some parameters have the given values.
func nestAt(model models.Model, values map[string]float64) models.Nest {
	return models.Nest{Model: model, At: func([]float64) map[string]float64 { return values }}
}

// optionalPart is a variant that adds a part to a model.
func optionalPart(name, meaning string) models.Variant {
	return models.Variant{Name: name, Meaning: meaning, Choices: []string{"off", "on"}}
}
