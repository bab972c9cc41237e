// Package testfuncs holds the problems on which the search methods are tested and measured.
package testfuncs

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/recal/recal/optimize"
)

// Landscape is a hard function of any number of variables, whose least value is zero.
type Landscape struct {
	Name string
	// HalfWidth is that of the customary box about the origin.
	HalfWidth float64
	f         func(z []float64) float64
	// least is every coordinate of the minimum. If it is not zero, the box moves with the function.
	least     float64
	scattered bool
}

// Landscapes returns five of the functions collected in X. Yao, Y. Liu and G. Lin, Evolutionary programming made
// faster, IEEE Transactions on Evolutionary Computation 3, 1999.
func Landscapes() []Landscape {
	return []Landscape{
		{Name: "Rastrigin", HalfWidth: 5.12, f: rastrigin},
		{Name: "Rosenbrock", HalfWidth: 30, f: rosenbrock},
		{Name: "Ackley", HalfWidth: 32.768, f: ackley},
		{Name: "Schwefel", HalfWidth: 500, f: schwefel, least: 420.9687462275036},
		{Name: "Griewank", HalfWidth: 600, f: griewank},
	}
}

// Shifted returns the problem in n variables with its minimum moved by 0.4 HalfWidth sin(1 + 2.3i), and a start drawn
// from the seed.
func (l Landscape) Shifted(n int, seed uint64) optimize.Problem {
	problem, _ := l.shifted(n, seed)
	return problem
}

// Scattered returns the landscape with each seed's minimum moved at random instead, by up to 0.4 HalfWidth.
func (l Landscape) Scattered() Landscape {
	l.scattered = true
	return l
}

// Rotated is [Landscape.Shifted] turned about its minimum by a rotation drawn from the seed, so that no variable can be
// searched alone.
func (l Landscape) Rotated(n int, seed uint64) optimize.Problem {
	problem, minimum := l.shifted(n, seed)
	rotation, offset, z := randomRotation(n, seed), make([]float64, n), make([]float64, n)
	problem.Func = func(x []float64) float64 {
		floats.SubTo(offset, x, minimum)
		for i := range z {
			z[i] = l.least + floats.Dot(rotation.RawRowView(i), offset)
		}
		return l.f(z)
	}
	return problem
}

func (l Landscape) shifted(n int, seed uint64) (problem optimize.Problem, minimum []float64) {
	rng := rand.New(rand.NewPCG(seed, 1))
	shift, z := make([]float64, n), make([]float64, n)
	for i := range shift {
		shift[i] = 0.4 * l.HalfWidth * math.Sin(1+2.3*float64(i))
		if l.scattered {
			shift[i] = 0.4 * l.HalfWidth * (2*rng.Float64() - 1)
		}
		lower := -l.HalfWidth
		if l.least != 0 {
			lower += shift[i]
		}
		problem.Lower, problem.Upper = append(problem.Lower, lower), append(problem.Upper, lower+2*l.HalfWidth)
		problem.Start = append(problem.Start, lower+2*l.HalfWidth*rng.Float64())
		minimum = append(minimum, shift[i]+l.least)
	}
	problem.Func = func(x []float64) float64 { return l.f(floats.SubTo(z, x, shift)) }
	return problem, minimum
}

func randomRotation(n int, seed uint64) *mat.Dense {
	rng := rand.New(rand.NewPCG(seed, 2))
	normal := mat.NewDense(n, n, nil)
	normal.Apply(func(int, int, float64) float64 { return rng.NormFloat64() }, normal)
	var qr mat.QR
	var rotation mat.Dense
	qr.Factorize(normal)
	qr.QTo(&rotation)
	return &rotation
}

func rastrigin(z []float64) (sum float64) {
	for _, v := range z {
		sum += v*v + 10 - 10*math.Cos(2*math.Pi*v)
	}
	return sum
}

// rosenbrock has its minimum moved to the origin.
func rosenbrock(z []float64) (sum float64) {
	for i, a := range z[:len(z)-1] {
		wall := z[i+1] + 1 - (a+1)*(a+1)
		sum += 100*wall*wall + a*a
	}
	return sum
}

func ackley(z []float64) float64 {
	n, waves := float64(len(z)), 0.0
	for _, v := range z {
		waves += math.Cos(2 * math.Pi * v)
	}
	return 20 + math.E - 20*math.Exp(-0.2*math.Sqrt(floats.Dot(z, z)/n)) - math.Exp(waves/n)
}

// schwefel falls without limit outside ±500, where a rotation can take it. There it is mirrored and given a quadratic
// penalty, as in the CEC 2013 suite.
func schwefel(z []float64) (sum float64) {
	for _, v := range z {
		if excess := math.Abs(v) - 500; excess > 0 {
			v = math.Copysign(500-math.Mod(excess, 500), v)
			sum += excess * excess / (1e4 * float64(len(z)))
		}
		sum += 418.9828872724338 - v*math.Sin(math.Sqrt(math.Abs(v)))
	}
	return sum
}

func griewank(z []float64) float64 {
	product := 1.0
	for i, v := range z {
		product *= math.Cos(v / math.Sqrt(float64(i+1)))
	}
	return 1 + floats.Dot(z, z)/4000 - product
}
