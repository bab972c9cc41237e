package vec

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"
)

const ulp = 0x1p-52

var specials = []float64{
	0, math.Copysign(0, -1), 1, -1, math.NaN(), math.Inf(1), math.Inf(-1), math.MaxFloat64, -math.MaxFloat64,
	709.4, 709.79, -708.5, -740, -746, 1e-300, 37, -37, -39, 41,
}

// onEachPath runs a test on every implementation that this processor can run.
func onEachPath(t *testing.T, test func(t *testing.T, k kernels)) {
	for _, k := range supported() {
		t.Run(k.name, func(t *testing.T) { test(t, k) })
	}
}

func realFunctions(k kernels) map[string]func(dst, x []float64) {
	return map[string]func(dst, x []float64){
		"exp": k.exp, "log": k.log, "mills": k.mills,
		"cdf": func(dst, x []float64) { k.normal(dst, dst, x) },
		"pdf": func(dst, x []float64) { k.normal(make([]float64, len(x)), dst, x) },
	}
}

// scattered returns a number of either sign with a magnitude from 1e-9 to 700.
func scattered(random *rand.Rand) float64 {
	return (2*random.Float64() - 1) * 700 * math.Pow(10, -9*math.Pow(random.Float64(), 2))
}

func near(got, want, ulps float64) bool {
	if math.IsNaN(want) || math.IsInf(want, 0) {
		return got == want || math.IsNaN(got) && math.IsNaN(want)
	}
	return math.Abs(got-want) <= ulps*max(ulp*math.Abs(want), math.SmallestNonzeroFloat64)
}

func TestRealKernelsEqualTheirTwins(t *testing.T) { onEachPath(t, checkRealTwins) }

func checkRealTwins(t *testing.T, k kernels) {
	random := rand.New(rand.NewPCG(1, 1))
	x := slices.Clone(specials)
	for range 20001 {
		x = append(x, scattered(random))
	}
	for name, kernel := range realFunctions(k) {
		got, want := make([]float64, len(x)), make([]float64, len(x))
		kernel(got, x)
		realFunctions(portable)[name](want, x)
		for i := range x {
			if !near(got[i], want[i], 6) {
				t.Fatalf("%s(%v) = %v, want %v", name, x[i], got[i], want[i])
			}
		}
	}
}

func TestRealKernelsWorkInPlaceAndStayInsideAnyLength(t *testing.T) {
	x := []float64{0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.1, 1.2, 1.3}
	for name, kernel := range realFunctions(active) {
		whole := make([]float64, len(x))
		kernel(whole, x)
		for n := range len(x) {
			got := slices.Clone(x)
			kernel(got[:n], got[:n])
			if want := slices.Concat(whole[:n], x[n:]); !slices.Equal(got, want) {
				t.Errorf("%s of %d values gave %v, want %v", name, n, got, want)
			}
		}
	}
}

func TestLogOfSubnormalNumbers(t *testing.T) {
	got := make([]float64, 2)
	Log(got, []float64{0x1p-1074, 0x1p-1030})
	if !near(got[0], -1074*math.Ln2, 2) || !near(got[1], -1030*math.Ln2, 2) {
		t.Errorf("got %v", got)
	}
}

func TestNormalKeepsRelativeAccuracyInTheLowerTail(t *testing.T) {
	// The values are from 50-digit arithmetic.
	for _, c := range []struct{ x, cdf, mills float64 }{
		{-37.3, 8.205494844930773e-305, 0.026790423240818432},
		{-20.1, 3.6896808637213897e-90, 0.0496290034713305},
		{-8.7, 1.6594208699647843e-18, 0.11348047620121635},
		{-3.3, 0.0004834241423837775, 0.2806413905555233},
		{-0.9, 0.18406012534675947, 0.6917336658713483},
		{0.0, 0.5, 1.2533141373155003},
		{0.4, 0.6554217416103242, 1.7797308819837805},
		{6.1, 0.9999999994696577, 301396892.1352458},
	} {
		cdf, mills := []float64{c.x}, []float64{-c.x}
		NormalCDF(cdf, cdf)
		Mills(mills, mills)
		if !near(cdf[0], c.cdf, 4) || !near(mills[0], c.mills, 4) {
			t.Errorf("at %v got %v and %v, want %v and %v", c.x, cdf[0], mills[0], c.cdf, c.mills)
		}
	}
}

func randomQuads(random *rand.Rand, n int) []Quad {
	v := make([]Quad, n)
	for i := range n * Lanes {
		Set(v, i, complex(scattered(random)/3, scattered(random)))
	}
	return v
}

func finite(z complex128) bool { return !cmplx.IsNaN(z) && !cmplx.IsInf(z) }

func compareQuads(t *testing.T, name string, got, want, a []Quad) {
	t.Helper()
	for i := range Lanes * len(want) {
		g, w := At(got, i), At(want, i)
		if finite(g) != finite(w) || finite(w) && cmplx.Abs(g-w) > 8*ulp*cmplx.Abs(w) {
			t.Fatalf("%s(%v) = %v, want %v", name, At(a, i%(Lanes*len(a))), g, w)
		}
	}
}

func TestComplexFunctionsEqualTheirTwins(t *testing.T) { onEachPath(t, checkComplexTwins) }

func checkComplexTwins(t *testing.T, k kernels) {
	functions := func(k kernels) map[string]func(dst, a []Quad) {
		return map[string]func(dst, a []Quad){"exp": k.quadExp, "expm1": k.quadExpm1, "log1p": k.quadLog1p, "sqrt": k.sqrt}
	}
	a := randomQuads(rand.New(rand.NewPCG(2, 2)), 5001)
	nan, inf := math.NaN(), math.Inf(1)
	for i, z := range []complex128{
		0, -1, -4, 4, 1e-100i, -800 + 1i, 800 + 1i, -1 + 1e-9i, complex(nan, 1), complex(1, nan), complex(inf, 1),
		complex(1, inf), complex(-4, math.Copysign(0, -1)),
	} {
		Set(a, i, z)
	}
	for name, kernel := range functions(k) {
		got, want := slices.Clone(a), make([]Quad, len(a))
		kernel(got, got)
		functions(portable)[name](want, a)
		compareQuads(t, name, got, want, a)
	}
}

func TestArithmeticEqualsTheLanguages(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	const n = 101
	for _, k := range supported() {
		for name, c := range map[string]struct {
			kernel func(dst, a, b []Quad)
			plain  func(a, b complex128) complex128
		}{
			"add": {k.add, func(a, b complex128) complex128 { return a + b }},
			"sub": {k.sub, func(a, b complex128) complex128 { return a - b }},
			"mul": {k.mul, func(a, b complex128) complex128 { return a * b }},
			"div": {k.div, func(a, b complex128) complex128 { return a / b }},
		} {
			for _, sizes := range [][2]int{{n, n}, {1, n}, {n, 1}} {
				a, b := randomQuads(random, sizes[0]), randomQuads(random, sizes[1])
				got, want := make([]Quad, n), make([]Quad, n)
				c.kernel(got, a, b)
				for i := range n * Lanes {
					Set(want, i, c.plain(At(a, i%(Lanes*len(a))), At(b, i%(Lanes*len(b)))))
				}
				compareQuads(t, name, got, want, a)
			}
		}
	}
}

func TestComplexKernelsStayInsideAnyLength(t *testing.T) {
	a := randomQuads(rand.New(rand.NewPCG(5, 5)), 6)
	onEachPath(t, func(t *testing.T, k kernels) {
		for name, kernel := range map[string]func(v []Quad){
			"sqrt": func(v []Quad) { k.sqrt(v, v) }, "add": func(v []Quad) { k.add(v, v, v) }, "div": func(v []Quad) { k.div(v, a[:1], v) },
		} {
			whole := slices.Clone(a)
			kernel(whole)
			for n := range len(a) {
				got := slices.Clone(a)
				if kernel(got[:n]); !slices.Equal(got, slices.Concat(whole[:n], a[n:])) {
					t.Errorf("%s of %d quads gave %v", name, n, got)
				}
			}
		}
	})
}

func TestPowerSeriesSumsAGeometricSeries(t *testing.T) {
	const points, ratio, first = 2 * SeriesBatch, 0.9, 1 + 2i
	w := make([]Quad, Quads(points))
	for i := range points {
		Set(w, i, cmplx.Rect(1, float64(i)/5))
	}
	for _, k := range supported() {
		for _, terms := range []int{0, 4, 52} {
			c, got := make([]Quad, Quads(terms)), make([]float64, points)
			for j := range terms {
				Set(c, j, first*complex(math.Pow(ratio, float64(j)), 0))
			}
			k.powerSeries(got, w, c)
			for i := range got {
				q := ratio * At(w, i)
				if want := real(first * (1 - cmplx.Pow(q, complex(float64(terms), 0))) / (1 - q)); math.Abs(got[i]-want) > 1e-13 {
					t.Fatalf("%d terms at point %d: got %v, want %v", terms, i, got[i], want)
				}
			}
		}
	}
}

func TestStencilEqualsItsTwinAndStaysInsideAnyLength(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 4))
	x, y := make([]float64, 20), make([]float64, 20)
	for i := range x {
		x[i], y[i] = random.Float64(), random.Float64()
	}
	s := Stencil{Left: 0.2, Centre: 0.5, Right: 0.3, Slope: -2, Intercept: 1.5}
	for n := range len(x) - 1 {
		got, want := make([]float64, len(x)), make([]float64, len(x))
		s.Apply(got[:n], x, y)
		stencilGo(want[:n], x, y, s.Left, s.Centre, s.Right, s.Slope, s.Intercept)
		if !slices.EqualFunc(got, want, func(g, w float64) bool { return near(g, w, 4) }) {
			t.Errorf("%d values gave %v, want %v", n, got, want)
		}
	}
}

func BenchmarkRealFunctions(b *testing.B) {
	x, dst := make([]float64, 1024), make([]float64, 1024)
	for i := range x {
		x[i] = float64(i+1) / 200
	}
	for _, k := range supported() {
		for name, kernel := range realFunctions(k) {
			b.Run(name+"/"+k.name, func(b *testing.B) {
				for b.Loop() {
					kernel(dst, x)
				}
			})
		}
	}
}
