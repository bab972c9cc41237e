package loss

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/recal/recal/internal/num/montecarlo"
)

// batches is the number of independent parts of a simulation, whose scatter gives the errors of the moments.
const batches = 32

// Draw writes each name's loss on one path. It takes all its randomness from random.
type Draw func(losses []float64, random *rand.Rand)

// Defaults draws how many of some like names default.
func Defaults(count int, pd float64, random *rand.Rand) int {
	switch {
	case pd >= 1:
		return count
	case count > 1 && pd > 0:
		return int(distuv.Binomial{N: float64(count), P: pd, Src: random}.Rand())
	case random.Float64() < pd:
		return 1
	}
	return 0
}

// path is a portfolio's loss, and the seed from which it can be drawn again.
type path struct {
	loss float64
	seed [2]uint64
}

// simulation is the paths of a portfolio, by rising loss.
type simulation struct {
	names   int
	newDraw func() Draw
	paths   []path
}

// Simulate estimates the figures, each with its standard error. Every worker calls newDraw for a draw of its own.
func Simulate(ctx context.Context, plan montecarlo.Plan, names int, newDraw func() Draw, confidences []float64) (*Figures, error) {
	s := &simulation{names: names, newDraw: newDraw, paths: make([]path, plan.Paths)}
	figures, err := s.run(ctx, plan)
	if err != nil {
		return nil, err
	}
	slices.SortFunc(s.paths, func(a, b path) int { return cmp.Or(cmp.Compare(a.loss, b.loss), cmp.Compare(a.seed[0], b.seed[0])) })
	for _, confidence := range confidences {
		atRisk := s.valueAtRisk(ctx, confidence)
		figures.Tails = append(figures.Tails, Tail{confidence, atRisk, s.shortfall(ctx, confidence, atRisk)})
	}
	for _, level := range Levels() {
		loss, n := s.paths[s.rank(level)].loss, float64(len(s.paths))
		_, end := s.ties(loss)
		share := float64(end) / n
		figures.Curve = extend(figures.Curve, Point{loss, Estimate{share, math.Sqrt(share * (1 - share) / n)}})
	}
	return figures, ctx.Err()
}

// sums holds, over some paths, each name's loss and that times the portfolio's.
type sums struct {
	paths            float64
	losses, products []float64
}

func (s *simulation) newSums() *sums {
	return &sums{losses: make([]float64, s.names), products: make([]float64, s.names)}
}

func (s *sums) merge(other *sums) {
	s.paths += other.paths
	floats.Add(s.losses, other.losses)
	floats.Add(s.products, other.products)
}

func (s *sums) moments() (means, covariances []float64) {
	means, covariances = slices.Clone(s.losses), slices.Clone(s.products)
	floats.Scale(1/s.paths, means)
	floats.AddScaled(covariances, -floats.Sum(s.losses), means)
	floats.Scale(1/(s.paths-1), covariances)
	return means, covariances
}

// run draws the paths, and returns the mean and the standard deviation.
func (s *simulation) run(ctx context.Context, plan montecarlo.Plan) (*Figures, error) {
	all, parts := s.newSums(), make([]*sums, batches)
	for b := range parts {
		paths := s.paths[b*len(s.paths)/batches : (b+1)*len(s.paths)/batches]
		plan.Paths, plan.Stream = len(paths), uint32(b)
		blocks, err := montecarlo.Run(ctx, plan, func(block montecarlo.Block) *sums {
			return s.drawBlock(ctx, paths[block.First:][:block.Paths], block.Random)
		})
		if err != nil {
			return nil, err
		}
		parts[b] = s.newSums()
		for _, block := range blocks {
			parts[b].merge(block)
		}
		all.merge(parts[b])
	}
	means, covariances := all.moments()
	figures := &Figures{Mean: Sum(means), StdDev: Deviation(covariances), Simulated: true}
	addErrors(figures, parts)
	return figures, nil
}

func (s *simulation) drawBlock(ctx context.Context, paths []path, random *rand.Rand) *sums {
	for i := range paths {
		paths[i].seed = [2]uint64{random.Uint64(), random.Uint64()}
	}
	block := s.newSums()
	s.draw(ctx, paths, func(p *path, losses []float64) {
		p.loss = floats.Sum(losses)
		block.paths++
		floats.Add(block.losses, losses)
		floats.AddScaled(block.products, p.loss, losses)
	})
	return block
}

// draw draws some paths from their seeds.
func (s *simulation) draw(ctx context.Context, paths []path, visit func(p *path, losses []float64)) {
	var source rand.PCG
	draw, random, losses := s.newDraw(), rand.New(&source), make([]float64, s.names)
	for i := 0; i < len(paths) && ctx.Err() == nil; i++ {
		source.Seed(paths[i].seed[0], paths[i].seed[1])
		draw(losses, random)
		visit(&paths[i], losses)
	}
}

// addErrors gives the moments the errors that the batches show. The deviation is taken to first order about its
// estimate, since a batch may hold too few losses for one of its own.
func addErrors(figures *Figures, parts []*sums) {
	mean, deviation := &figures.Mean, &figures.StdDev
	means, deviations := make([]montecarlo.Mean, len(mean.Parts)+1), make([]montecarlo.Mean, len(mean.Parts)+1)
	scale := cmp.Or(deviation.Value, 1)
	for _, part := range parts {
		m, covariances := part.moments()
		variance := floats.Sum(covariances)
		means[0].Add(floats.Sum(m))
		deviations[0].Add(variance / (2 * scale))
		for i := range m {
			means[i+1].Add(m[i])
			deviations[i+1].Add((covariances[i] - deviation.Parts[i].Value*variance/(2*scale)) / scale)
		}
	}
	mean.StdError, deviation.StdError = means[0].StdError(), deviations[0].StdError()
	for i := range mean.Parts {
		mean.Parts[i].StdError, deviation.Parts[i].StdError = means[i+1].StdError(), deviations[i+1].StdError()
	}
}

// rank returns the index of the path at a quantile.
func (s *simulation) rank(level float64) int {
	return max(int(math.Ceil(level*float64(len(s.paths))-1e-6))-1, 0)
}

// ties returns the indices, from first up to end, of the paths that lose an amount to within rounding error.
func (s *simulation) ties(loss float64) (first, end int) {
	noise := 1e-12 * math.Abs(loss)
	return sort.Search(len(s.paths), func(i int) bool { return s.paths[i].loss >= loss-noise }),
		sort.Search(len(s.paths), func(i int) bool { return s.paths[i].loss > loss+noise })
}

// valueAtRisk takes its error from the paths two standard deviations of the rank to either side. Its parts are the
// names' mean losses over those paths, or over the ones that tie with it if there are enough.
func (s *simulation) valueAtRisk(ctx context.Context, confidence float64) Measure {
	const enough = 30
	rank, reach := s.rank(confidence), int(math.Ceil(2*math.Sqrt(float64(len(s.paths))*confidence*(1-confidence))))
	value, near := s.paths[rank].loss, s.paths[max(rank-reach, 0):min(rank+reach+1, len(s.paths))]
	atRisk := Measure{Estimate{StdError: (near[len(near)-1].loss - near[0].loss) / 4}, make([]Estimate, s.names)}
	if value == 0 {
		return atRisk
	}
	if first, end := s.ties(value); end-first >= enough {
		near = s.paths[first:min(end, first+enough*len(near))]
	}
	means := make([]montecarlo.Mean, s.names)
	s.draw(ctx, near, func(_ *path, losses []float64) {
		for i, loss := range losses {
			means[i].Add(loss)
		}
	})
	for i, m := range means {
		atRisk.Parts[i] = Estimate{m.Value(), math.Hypot(m.StdError(), m.Value()*atRisk.StdError/value)}
	}
	return atRisk.scaledTo(value)
}

// shortfall is the value at risk plus the mean excess over it, over 1 - confidence, and each part is likewise. In
// that form an error in the value at risk has no effect to first order.
func (s *simulation) shortfall(ctx context.Context, confidence float64, atRisk Measure) Measure {
	_, end := s.ties(atRisk.Value)
	var total montecarlo.Mean
	excesses := make([]montecarlo.Mean, s.names)
	s.draw(ctx, s.paths[end:], func(p *path, losses []float64) {
		total.Add(p.loss - atRisk.Value)
		for i, loss := range losses {
			excesses[i].Add(loss - atRisk.Parts[i].Value)
		}
	})
	n := float64(len(s.paths))
	share := float64(len(s.paths)-end) / n
	beyond := func(base float64, excess montecarlo.Mean) Estimate {
		variance := share * (excess.Variance() + (1-share)*excess.Value()*excess.Value())
		return Estimate{base + share*excess.Value()/(1-confidence), math.Sqrt(variance/n) / (1 - confidence)}
	}
	m := Measure{beyond(atRisk.Value, total), make([]Estimate, s.names)}
	for i, part := range atRisk.Parts {
		m.Parts[i] = beyond(part.Value, excesses[i])
		// Paths that tie with the value at risk fill the rest of the tail, and bring their own error.
		m.Parts[i].StdError = math.Hypot(m.Parts[i].StdError, (1-share/(1-confidence))*part.StdError)
	}
	return m
}
