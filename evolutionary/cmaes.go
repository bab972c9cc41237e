package evolutionary

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/recal/recal/internal/num/cube"
	"github.com/recal/recal/optimize"
)

const (
	// firstSigma is the first step size, in the unit cube.
	firstSigma = 0.25
	// maxDoublings limits the growth of the population over restarts.
	maxDoublings = 9
)

// CMAES is the covariance matrix adaptation evolution strategy, restarted with a population twice as large each time.
// It samples from a normal law whose shape it learns, so a rotation of the variables makes little difference to it.
// The walls of the box are mirrors.
//
// N. Hansen, The CMA evolution strategy: a tutorial, 2016. A. Auger and N. Hansen, A restart CMA evolution strategy with
// increasing population size, IEEE Congress on Evolutionary Computation, 2005.
type CMAES struct {
	// Population is the size of the first population, at least 4. Zero selects 4 + 3 log n, for n variables.
	Population int
	// Patience is how many restarts in a row may find nothing better before the search ends. Zero selects 2.
	Patience int
}

// Search implements [optimize.Method].
func (m CMAES) Search(run *optimize.Run, x []float64) (float64, optimize.Status) {
	size := cmp.Or(m.Population, 4+int(3*math.Log(float64(len(x)))))
	if size < leastPopulation || m.Patience < 0 {
		return run.Refuse("CMA-ES needs a Population of at least 4, and a Patience that is not negative")
	}
	box := cube.Of(run, run.Rand)
	mean := box.FromBox(make([]float64, len(x)), x)
	return run.Repeat(x, cmp.Or(m.Patience, 2), func(round int) (float64, optimize.Status) {
		if round > 0 {
			box.Draw(mean)
		}
		best := newStrategy(box, mean, size<<min(round, maxDoublings)).evolve()
		return run.Polish(box.ToBox(x, best))
	})
}

// learning holds the constants of a strategy, as table 1 of the tutorial sets them.
type learning struct {
	weights            []float64 // of the better half
	parents            float64   // μ_eff, their effective number
	stepPath, stepDamp float64   // c_σ and d_σ
	shapePath          float64   // c_c
	rankOne, rankMu    float64   // c_1 and c_μ
	normalLength       float64   // E|N(0, I)|
}

func newLearning(size int, n float64) learning {
	weights := make([]float64, size/2)
	for i := range weights {
		weights[i] = math.Log(float64(size+1) / float64(2*(i+1)))
	}
	floats.Scale(1/floats.Sum(weights), weights)
	mu := 1 / floats.Dot(weights, weights)
	l := learning{
		weights: weights, parents: mu, stepPath: (mu + 2) / (n + mu + 5), shapePath: (4 + mu/n) / (n + 4 + 2*mu/n),
		rankOne: 2 / ((n+1.3)*(n+1.3) + mu), normalLength: math.Sqrt(n) * (1 - 1/(4*n) + 1/(21*n*n)),
	}
	l.stepDamp = 1 + 2*max(0, math.Sqrt((mu-1)/(n+1))-1) + l.stepPath
	l.rankMu = min(1-l.rankOne, 2*(mu-1.75+1/mu)/((n+2)*(n+2)+mu))
	return l
}

// strategy is the law N(mean, σ²C), where C = B D² Bᵀ.
type strategy struct {
	box   cube.Cube
	rates learning
	mean  []float64
	sigma float64
	shape *mat.SymDense // C
	axes  *mat.Dense    // B
	radii []float64     // D
	// The evolution paths p_σ and p_c, which sum recent moves of the mean.
	stepPath, shapePath []float64
	// steps holds the generation, each as its distance from the mean over σ.
	steps       []Member
	best        Member
	point, move []float64
}

func newStrategy(box cube.Cube, mean []float64, size int) *strategy {
	n := len(mean)
	s := &strategy{
		box: box, rates: newLearning(size, float64(n)), mean: mean, sigma: firstSigma,
		shape: mat.NewSymDense(n, nil), axes: mat.NewDense(n, n, nil), radii: make([]float64, n),
		stepPath: make([]float64, n), shapePath: make([]float64, n), steps: newPopulation(size, n),
		best: Member{make([]float64, n), math.Inf(1)}, point: make([]float64, n), move: make([]float64, n),
	}
	copy(s.best.X, mean)
	for i := range n {
		s.shape.SetSym(i, i, 1)
	}
	return s
}

// evolve runs until the law has gathered or has long found nothing better, and returns the best point.
func (s *strategy) evolve() []float64 {
	patience := 20 + 30*len(s.mean)/len(s.steps)
	lowestMedian := math.Inf(1)
	for idle := 0; idle < patience && !s.box.Stopped() && s.decompose(); idle++ {
		if s.sigma*floats.Max(s.radii) < gathered/3 {
			break
		}
		s.sample()
		if median := s.steps[len(s.steps)/2].Value; median < lowestMedian-1e-6*math.Abs(median) {
			lowestMedian, idle = median, 0
		}
		s.adapt()
	}
	return s.best.X
}

// decompose finds B and D, and reports whether C is still fit to sample from.
func (s *strategy) decompose() bool {
	var eigen mat.EigenSym
	if !eigen.Factorize(s.shape, true) {
		return false
	}
	eigen.VectorsTo(s.axes)
	for i, variance := range eigen.RawValues() {
		s.radii[i] = math.Sqrt(variance)
	}
	return s.radii[0] > 1e-7*s.radii[len(s.radii)-1]
}

// sample draws, evaluates and ranks a generation.
func (s *strategy) sample() {
	for k := range s.steps {
		step := &s.steps[k]
		for i, radius := range s.radii {
			s.move[i] = radius * s.box.Rand.NormFloat64()
		}
		for i := range step.X {
			step.X[i] = floats.Dot(s.axes.RawRowView(i), s.move)
			s.point[i] = cube.Reflect(s.mean[i] + s.sigma*step.X[i])
		}
		if step.Value = s.box.Eval(s.point); step.Value < s.best.Value {
			s.best.set(Member{s.point, step.Value})
		}
	}
	rank(s.steps)
}

// adapt moves the mean toward the better half of the generation, and updates σ and C.
func (s *strategy) adapt() {
	r := &s.rates
	clear(s.move)
	for k, weight := range r.weights {
		floats.AddScaled(s.move, weight, s.steps[k].X)
	}
	floats.AddScaled(s.mean, s.sigma, s.move)

	s.extend(s.stepPath, r.stepPath, s.whiten(s.move))
	length := floats.Norm(s.stepPath, 2) / r.normalLength
	s.sigma = min(s.sigma*math.Exp(min(1, r.stepPath/r.stepDamp*(length-1))), 1/floats.Max(s.radii))
	if length > 1.4+2/float64(len(s.mean)+1) {
		// While σ is catching up, a long path says nothing of the shape.
		clear(s.move)
	}
	s.extend(s.shapePath, r.shapePath, s.move)

	for i, path := range s.shapePath {
		for j := range i + 1 {
			spread := 0.0
			for k, weight := range r.weights {
				spread += weight * s.steps[k].X[i] * s.steps[k].X[j]
			}
			s.shape.SetSym(i, j, (1-r.rankOne-r.rankMu)*s.shape.At(i, j)+r.rankOne*path*s.shapePath[j]+r.rankMu*spread)
		}
	}
}

// extend fades a path at the given rate and adds a move, scaled so that random moves keep its length.
func (s *strategy) extend(path []float64, rate float64, move []float64) {
	floats.Scale(1-rate, path)
	floats.AddScaled(path, math.Sqrt(rate*(2-rate)*s.rates.parents), move)
}

// whiten returns B D⁻¹ Bᵀ y, in scratch space.
func (s *strategy) whiten(y []float64) []float64 {
	clear(s.point)
	for k, radius := range s.radii {
		along := 0.0
		for i, v := range y {
			along += s.axes.At(i, k) * v
		}
		for i := range y {
			s.point[i] += s.axes.At(i, k) * along / radius
		}
	}
	return s.point
}
