package knockout

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/recal/recal/internal/fit/curvefit"
	"github.com/recal/recal/internal/fit/levered"
	"github.com/recal/recal/internal/fit/search"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

// Firm is one firm's part in a fit to options.
type Firm struct {
	Request *target.Request
	Quotes  levered.Quotes
	// Rows are the weighted quotes, in order of expiry.
	Rows []schemas.Residual
	// Outcome takes what concerns this firm alone.
	Outcome *target.Outcome
}

// Fit is the least-squares target of the options of one firm, or of a pair.
type Fit struct {
	stack
	// Request has the parameters that are sought. Those of a pair end with the second firm's leverage.
	Request     target.Request
	model       models.KnockOut
	firms       []Firm
	correlation correlation
}

// NewFit locates the firms' barriers, and holds still what their options cannot show. Two firms need a [models.FirmPair].
func NewFit(model models.KnockOut, request *target.Request, firms []Firm) (*Fit, error) {
	f := &Fit{Request: *request, model: model, firms: firms}
	for i, firm := range firms {
		parameters, err := atBarrier(firm.Request, firm.Quotes.Spot, firm.Outcome)
		if err != nil {
			return nil, Blame(request, i, err)
		}
		if len(firms) > 1 { // This is its name in a prior.
			parameters[0].Name = firm.Request.View.Entity + "." + parameters[0].Name
		}
		if i == 0 {
			f.Request.Parameters = parameters
		} else {
			f.Request.Parameters, f.correlation = append(f.Request.Parameters, parameters[0]), correlationOf(request)
		}
	}
	HoldUnseen(model, f.Request.Parameters, request.Settings, len(firms), f.correlation.value)
	f.stack = f.chains(func(rows []schemas.Residual) []schemas.Residual { return rows }, 1)
	return f, nil
}

// valuesOf returns the model's values for the i-th firm.
func (f *Fit) valuesOf(i int, p []float64) []float64 {
	shared := len(p) + 1 - len(f.firms)
	if pair, ok := f.model.(models.FirmPair); ok && i > 0 {
		values := pair.Second(p[:shared])
		values[0] = p[shared]
		return values
	}
	return p[:shared]
}

func (f *Fit) chains(pick func([]schemas.Residual) []schemas.Residual, fineness float64) (chains stack) {
	for i, firm := range f.firms {
		c := newChain(f.model, f.Request.Parameters, pick(firm.Rows), firm.Request.Settings.Errors)
		c.own, c.fineness = func(p []float64) []float64 { return f.valuesOf(i, p) }, fineness
		chains = append(chains, c)
	}
	return chains
}

// Sketch implements [search.Sketcher].
func (f *Fit) Sketch() search.Residuals { return f.chains(thin, 0.25) }

// Search finds the estimate. For a pair, auto first evolves a population on the sketch, as Arian (2010) does.
func (f *Fit) Search(ctx context.Context, huberAt float64, halfWidths []float64, outcome *target.Outcome) (search.Estimate, error) {
	defer outcome.Timed()()
	quest := f.Request.Search(f.start(), schemas.MethodLeastSquares, outcome)
	quest.HuberAt, quest.Hints = huberAt, f.crossings(quest.Start)
	if quest.Method == schemas.MethodAuto && len(f.firms) > 1 {
		evolution := quest
		evolution.Method = schemas.MethodSelection
		fittest, err := search.LeastSquares(ctx, f.Sketch(), evolution)
		if err != nil {
			return fittest, err
		}
		quest.Hints, outcome.Evaluations = append(quest.Hints, fittest.Values), fittest.Evaluations
	}
	quest.HalfWidths = halfWidths
	for {
		estimate, err := search.LeastSquares(ctx, f, quest)
		if outcome.Evaluations += estimate.Evaluations; err != nil || !f.refine(estimate.Values) {
			return estimate, err
		}
		quest.Method, quest.Start = schemas.MethodLeastSquares, estimate.Values
	}
}

func (f *Fit) start() []float64 {
	parameters := f.Request.Parameters
	start := f.stack[0].Start(parameters[0].Typical)
	if len(f.firms) > 1 {
		start = append(start, parameters[len(start)].Typical)
	}
	return start
}

// crossings returns starts at which one of two variances falls with time and the other rises. A search from level ones
// seldom finds such a fit, since it lies beyond a ridge.
func (f *Fit) crossings(start []float64) (starts [][]float64) {
	first, second := curvefit.PlaceOf("v0", f.Request.Parameters), curvefit.PlaceOf("v0_2", f.Request.Parameters)
	if first < 0 || second < 0 {
		return nil
	}
	for _, factors := range [...][2]float64{{2, 0.1}, {0.1, 2}} {
		crossed := slices.Clone(start)
		crossed[first], crossed[second] = factors[0]*start[first], factors[1]*start[second]
		starts = append(starts, crossed)
	}
	return starts
}

// thin keeps a few of each expiry's quotes, evenly spread and weighted to stand for the rest.
func thin(rows []schemas.Residual) (kept []schemas.Residual) {
	const most = 16
	for len(rows) > 0 {
		n := slices.IndexFunc(rows, func(r schemas.Residual) bool { return r.ExpiryYears != rows[0].ExpiryYears })
		if n < 0 {
			n = len(rows)
		}
		for run := range slices.Chunk(rows[:n], (n+most-1)/most) {
			middle := run[len(run)/2]
			middle.Weight *= math.Sqrt(float64(len(run)))
			kept = append(kept, middle)
		}
		rows = rows[n:]
	}
	return kept
}

// stack is the residuals of some chains, one after another.
type stack []*chain

// Len implements [search.Residuals].
func (s stack) Len() (n int) {
	for _, c := range s {
		n += c.Len()
	}
	return n
}

// Eval implements [search.Residuals].
func (s stack) Eval(r []float64, jac *mat.Dense, p []float64) {
	from := 0
	for _, c := range s {
		var rows *mat.Dense
		to := from + c.Len()
		if jac != nil {
			rows, _ = jac.Slice(from, to, 0, len(p)).(*mat.Dense)
		}
		c.Eval(r[from:to], rows, p)
		from = to
	}
}

func (s stack) refine(p []float64) (refined bool) {
	for _, c := range s {
		refined = c.refine(p) || refined
	}
	return refined
}
