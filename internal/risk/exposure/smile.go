package exposure

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/recal/recal/internal/num/black"
	"github.com/recal/recal/internal/num/fourier"
	"github.com/recal/recal/models"
)

// The nodes of a smile are even in the root of the time to expiry, in the root of each state, and in the inverse sinh of
// the log strike over its usual spread.
const (
	smileTimes   = 24
	smileStrikes = 97
	smileStates  = 12
	smileReach   = 4.5
	leastVol     = 1e-4
)

// Smile is a table of a process's implied variances, by time to expiry, strike and state.
type Smile struct {
	longest, level float64
	states         []state
	variances      []float64
	// Frozen says that some state of the process is not a parameter of it, and so is taken to stay as it is today.
	Frozen bool
}

// state is one of a path's factors, such as a variance, whose starting value is a parameter.
type state struct {
	factor, parameter int
	nodes             [smileStates]float64
}

// NewSmile tabulates a process out to so many years.
func NewSmile(ctx context.Context, p Process, longest float64) (*Smile, error) {
	s, pricer := &Smile{longest: longest}, p.pricer()
	atTheMoney, err := pricer.Price(true, 1, 1, longest, p.Values)
	if err != nil {
		return nil, fmt.Errorf("its options cannot be priced: %w", err)
	}
	s.level = black.TotalVol(0, atTheMoney) / math.Sqrt(longest)
	s.findStates(p)
	values := slices.Clone(p.Values)
	for corner := range int(math.Pow(smileStates, float64(len(s.states)))) {
		for _, state := range s.states {
			values[state.parameter], corner = state.nodes[corner%smileStates], corner/smileStates
		}
		for i := range smileTimes {
			if err := s.addRow(pricer, values, s.timeNode(i)); err != nil {
				return nil, fmt.Errorf("its options cannot be priced at %.3g years: %w", s.timeNode(i), err)
			}
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	return s, nil
}

func (s *Smile) timeNode(i int) float64 { return s.longest * math.Pow(float64(i+1)/smileTimes, 2) }

// findStates sees which factors move on some trial paths, and how far.
func (s *Smile) findStates(p Process) {
	const trials, stops, least = 200, 10, 1e-4
	p.Shares = false
	start, random := p.Model.Start(p.Values), rand.New(rand.NewPCG(1, 1))
	highest, moves := start.Factors, [len(start.Factors)]bool{}
	for range trials {
		path := start
		for range stops {
			p.advance(&path, s.longest/stops, random, nil)
			for f, x := range path.Factors {
				highest[f], moves[f] = max(highest[f], x), moves[f] || x != start.Factors[f]
			}
		}
	}
	for f := range moves {
		parameter := p.starter(f)
		if s.Frozen = s.Frozen || moves[f] && parameter < 0; moves[f] && parameter >= 0 {
			found := state{factor: f, parameter: parameter}
			for i := range found.nodes {
				found.nodes[i] = highest[f] * (least + math.Pow(float64(i)/(smileStates-1), 2))
			}
			s.states = append(s.states, found)
		}
	}
}

// starter returns the place of the parameter at which a factor starts, or -1.
func (p Process) starter(factor int) int {
	const nudge = 0.123
	for i := range p.Values {
		values := slices.Clone(p.Values)
		if values[i] += nudge; p.Model.Start(values).Factors[factor] == values[i] {
			return i
		}
	}
	return -1
}

// addRow adds one expiry. Where a time value is too small to give a volatility, the next toward the money stands in.
func (s *Smile) addRow(pricer *fourier.Pricer, values []float64, years float64) error {
	const tolerance, smallest, farthest, middle = 1e-10, 1e-8, 6.0, smileStrikes / 2
	logStrikes, columns := make([]float64, smileStrikes), fourier.Columns(1, smileStrikes)
	for j := range logStrikes {
		logStrikes[j] = min(max(s.level*math.Sqrt(years)*math.Sinh(smileReach*float64(j-middle)/middle), -farthest), farthest)
	}
	if err := pricer.TimeValues(columns, fourier.NewExpiry(years, logStrikes), values, tolerance); err != nil {
		return err
	}
	row := make([]float64, smileStrikes)
	for _, side := range []int{-1, 1} {
		variance := leastVol * leastVol
		for j := middle; j >= 0 && j < smileStrikes; j += side {
			if total := black.TotalVol(logStrikes[j], columns[0][j]); columns[0][j] > smallest && total > 0 {
				variance = total * total / years
			}
			row[j] = variance
		}
	}
	s.variances = append(s.variances, row...)
	return nil
}

// vol interpolates the implied variance linearly.
func (s *Smile) vol(logStrike, years float64, path *models.Path) float64 {
	const middle = smileStrikes / 2
	i, later := locate(smileTimes*math.Sqrt(years/s.longest)-1, smileTimes)
	j, higher := locate(middle*(1+math.Asinh(logStrike/(s.level*math.Sqrt(years)))/smileReach), smileStrikes)
	variance := s.across(s.states, path, i*smileStrikes+j, smileTimes*smileStrikes, later, higher)
	return math.Sqrt(max(variance, leastVol*leastVol))
}

// across interpolates in each of some states, of which the first has a stride, and then in time and strike.
func (s *Smile) across(states []state, path *models.Path, at, stride int, later, higher float64) float64 {
	if len(states) == 0 {
		v := s.variances[at:]
		return blend(blend(v[0], v[1], higher), blend(v[smileStrikes], v[smileStrikes+1], higher), later)
	}
	x, nodes := path.Factors[states[0].factor], &states[0].nodes
	n, _ := locate((smileStates-1)*math.Sqrt(x/nodes[smileStates-1]), smileStates)
	return blend(s.across(states[1:], path, at+n*stride, stride*smileStates, later, higher),
		s.across(states[1:], path, at+(n+1)*stride, stride*smileStates, later, higher), (x-nodes[n])/(nodes[n+1]-nodes[n]))
}

// locate returns the cell of a place among so many nodes, and how far through it the place is.
func locate(place float64, nodes int) (cell int, share float64) {
	if !(place > 0) {
		return 0, 0
	}
	cell = int(min(place, float64(nodes-2)))
	return cell, min(place-float64(cell), 1)
}

func blend(a, b, share float64) float64 { return a + (b-a)*share }

// TableError returns how far the smile is from the options' exact prices today, and their gross value.
func (c Claims) TableError() (miss, gross float64) {
	timeValue, start := c.timeValuer(), c.Model.Start(c.Values)
	for _, claim := range c.liveAt(0) {
		if claim.Payoff != Forward {
			exact := timeValue(claim.forward, claim.Strike, claim.Years)
			total := c.Smile.vol(claim.logStrike, claim.Years, &start) * math.Sqrt(claim.Years)
			miss += math.Abs(claim.weight * (math.Sqrt(claim.forward*claim.Strike)*black.TimeValue(claim.logStrike, total) - exact))
			gross += math.Abs(claim.weight) * (claim.intrinsic(claim.forward) + exact)
		}
	}
	return miss, gross
}
