package firm

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/recal/recal/internal/num/regime"
	"github.com/recal/recal/internal/num/vec"
	"github.com/recal/recal/models"
)

// Switching is a firm whose assets are a regime-switching jump-diffusion, or a special case of one. Its own methods are
// those of its first regime, in which every history starts.
type Switching interface {
	models.Firm
	// Regimes returns the firm in each of its one or two regimes.
	Regimes() []models.Firm
	// Process returns the process of some parameter values, and Values is its inverse.
	Process(p []float64) regime.Process
	Values(process regime.Process) []float64
}

func regimesOf(model models.Firm) []models.Firm {
	if switching, ok := model.(Switching); ok {
		return switching.Regimes()
	}
	return []models.Firm{model}
}

// chain is the state of the regime filter. Its arrays are by the regime left and the regime entered.
type chain struct {
	// recent holds the last inversions. Finite differences move one parameter at a time, and a drift, or a regime that
	// cannot be returned to, bears on no price.
	recent [32]struct {
		pricing regime.Process
		inversion
	}
	oldest int
	// returns has the asset returns whose two ends are inverted each in its own regime.
	returns [2][2][]float64
	// joint has the probability of each transition, given the returns up to its end.
	joint [2][2][]float64
	// possible says which transitions can happen.
	possible [2][2]bool
	// By return: the logarithm of what its densities were divided by, and its likelihood in that unit.
	logScales, likelihoods []float64
	last                   [2]float64
}

func newChain(points, returns int) *chain {
	c := new(chain)
	for i := range c.recent {
		carve(points, &c.recent[i].logAssets, &c.recent[i].logDelta)
	}
	carve(returns, &c.logScales, &c.likelihoods)
	for from := range 2 {
		carve(returns, &c.returns[from][0], &c.returns[from][1], &c.joint[from][0], &c.joint[from][1])
	}
	return c
}

// filter returns the log-likelihood of a firm with two regimes. The same equity implies different assets in each.
//
// J. Hamilton, A new approach to the economic analysis of nonstationary time series and the business cycle,
// Econometrica 57 (1989), 357-384.
func (h *History) filter(process regime.Process, regimes []models.Firm, p []float64) float64 {
	if h.chain == nil {
		h.chain = newChain(len(h.logAssets), len(h.ends))
	}
	c, transitions := h.chain, regime.Transitions(process.Switch, h.step)
	var inversions [2]*inversion
	for j := range inversions {
		var known bool
		if inversions[j], known = c.recall(process.From(j), inversions[0]); !known {
			regimes[j].ImplyAssets(inversions[j].logAssets, inversions[j].logDelta, h.logEquity, h.maturity, p)
		}
	}
	for from := range 2 {
		for to := range 2 {
			if c.possible[from][to] = transitions[from][to] > 0 && (from == 0 || process.Switch[0] > 0); c.possible[from][to] {
				h.returnsBetween(c.returns[from][to], inversions[from], inversions[to])
				h.emit(c.joint[from][to], c.returns[from][to], inversions[to], regimes[to], p)
			}
		}
	}
	c.exponentiate()
	return c.forward(transitions)
}

// recall returns the inversion under a process, or else the room for it, which is not that of the one in use.
func (c *chain) recall(process regime.Process, inUse *inversion) (in *inversion, known bool) {
	if process = process.Growing(0); process.Switch[0] == 0 {
		process.Vol[1], process.Switch[1] = 0, 0
	}
	for i := range c.recent {
		if c.recent[i].pricing == process {
			return &c.recent[i].inversion, true
		}
	}
	for in = inUse; in == inUse; {
		c.oldest = (c.oldest + 1) % len(c.recent)
		in = &c.recent[c.oldest].inversion
	}
	c.recent[c.oldest].pricing = process
	return in, false
}

// exponentiate turns the log densities in joint into densities, over each return's largest: a crash would underflow.
func (c *chain) exponentiate() {
	copy(c.logScales, c.joint[0][0])
	for k := 1; k < 4; k++ {
		if c.possible[k/2][k%2] {
			for i, logDensity := range c.joint[k/2][k%2] {
				c.logScales[i] = max(c.logScales[i], logDensity)
			}
		}
	}
	for k := range 4 {
		if densities := c.joint[k/2][k%2]; c.possible[k/2][k%2] {
			floats.Sub(densities, c.logScales)
			vec.Exp(densities, densities)
		} else {
			clear(densities)
		}
	}
}

func (c *chain) forward(transitions [2][2]float64) float64 {
	first, second := 1.0, 0.0
	stay, leave, back, remain := c.joint[0][0], c.joint[0][1], c.joint[1][0], c.joint[1][1]
	for i := range c.likelihoods {
		a, b := first*transitions[0][0]*stay[i], first*transitions[0][1]*leave[i]
		d, e := second*transitions[1][0]*back[i], second*transitions[1][1]*remain[i]
		c.likelihoods[i] = a + b + d + e
		scale := 1 / c.likelihoods[i]
		stay[i], leave[i], back[i], remain[i] = a*scale, b*scale, d*scale, e*scale
		first, second = stay[i]+back[i], leave[i]+remain[i]
	}
	c.last = [2]float64{first, second}
	vec.Log(c.likelihoods, c.likelihoods)
	return floats.Sum(c.likelihoods) + floats.Sum(c.logScales)
}

// smooth returns the moves of the last filter with their probabilities given all the returns. It overwrites joint.
func (c *chain) smooth() *[2][2]regime.Moves {
	after := c.last
	for i := len(c.likelihoods) - 1; i >= 0; i-- {
		var before [2]float64
		for to := range 2 {
			filtered := c.joint[0][to][i] + c.joint[1][to][i]
			for from := range 2 {
				if filtered > 0 {
					c.joint[from][to][i] = c.joint[from][to][i] / filtered * after[to]
				}
				before[from] += c.joint[from][to][i]
			}
		}
		after = before
	}
	var moves [2][2]regime.Moves
	for k := range 4 {
		if from, to := k/2, k%2; c.possible[from][to] {
			moves[from][to] = regime.Moves{Returns: c.returns[from][to], Probabilities: c.joint[from][to]}
		}
	}
	return &moves
}

// moves returns those of the last likelihood, which must have been the model's. They are good until the next.
func (h *History) moves(model models.Firm) *[2][2]regime.Moves {
	if len(regimesOf(model)) > 1 {
		return h.chain.smooth()
	}
	for i := range h.logDensities {
		h.logDensities[i] = 1
	}
	return &[2][2]regime.Moves{{{Returns: h.returns, Probabilities: h.logDensities}}}
}

// Occupancy says how likely a regime is at the end of a history, and how many returns it is expected to have had.
type Occupancy struct{ Last, Returns float64 }

// Occupancies returns those of each of the model's regimes.
func (h *History) Occupancies(model models.Firm, p []float64) []Occupancy {
	if len(regimesOf(model)) == 1 {
		return []Occupancy{{1, float64(len(h.ends))}}
	}
	h.LogLikelihood(model, p)
	moves, occupancies := h.moves(model), make([]Occupancy, 2)
	for to := range occupancies {
		returns := floats.Sum(moves[0][to].Probabilities) + floats.Sum(moves[1][to].Probabilities)
		occupancies[to] = Occupancy{math.Min(h.chain.last[to], 1), returns}
	}
	return occupancies
}
