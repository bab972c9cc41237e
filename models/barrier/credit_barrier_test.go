package barrier

import (
	"math"
	"math/rand/v2"
	"testing"
)

// A start's own bucket is given what the others leave, and that of another start is integrated. So cutting a bucket in
// two changes how its probability is found, and shows whether the density and the law of default add up to 1.
func TestMigrationsDoNotDependOnHowTheBucketsAreCut(t *testing.T) {
	random, years := rand.New(rand.NewPCG(3, 4)), []float64{0.5, 2, 20}
	between := func(low, high float64) float64 { return low * math.Pow(high/low, random.Float64()) }
	for trial := range 60 {
		model := CreditBarrier{NoClock: trial%2 == 0}.Migration()
		p, start := []float64{between(0.01, 5), between(1e-4, 2), between(1e-3, 1e3), between(0.01, 0.1)}, between(0.1, 100)
		// With so many ticks of the clock, a narrow bucket about the start holds next to nothing.
		narrow := model.Transitions(years, []float64{start}, []float64{start * (1 - 1e-6), start * (1 + 1e-6)}, p, 1e-7)
		p[3] = between(0.01, 10)
		whole := model.Transitions(years, []float64{start}, []float64{start / 2, 2 * start}, p, 1e-7)
		cut := model.Transitions(years, []float64{start, 3 * start}, []float64{start / 9, start / 2, 2 * start, 4 * start}, p, 1e-7)
		for i := range years {
			if row := narrow[i][0]; !(math.Abs(row[0]+row[1]+row[3]-1) < 3e-5) {
				t.Errorf("at %v from %v the row of %g years is %v", p, start, years[i], row)
			}
			if w, c := whole[i][0], cut[i][0]; !(math.Abs(w[1]-c[1]-c[2])+math.Abs(w[3]-c[4]-c[5]) < 1e-6) {
				t.Errorf("at %v from %v the rows of %g years are %v and %v", p, start, years[i], w, c)
			}
		}
	}
}

func TestAClockOfLittleVarianceIsTheCalendar(t *testing.T) {
	years, p := []float64{0, 1, 5, 30}, []float64{0.5, 0.05, 4, 0.7, 1e-3}
	with, without := make([]float64, len(years)), make([]float64, len(years))
	CreditBarrier{}.Survival(with, years, p, nil)
	CreditBarrier{NoClock: true}.Survival(without, years, p[:4], nil)
	for i := range years {
		if !(math.Abs(with[i]-without[i]) < 1e-4) || with[0] != 1 {
			t.Errorf("the survival to %g years is %v with the clock and %v without", years[i], with[i], without[i])
		}
	}
}
