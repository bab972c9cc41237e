package american

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/recal/recal/internal/testenv"
)

var payouts = map[string]bool{"yield": false, "cash": true}

// sample draws quotes whose price is at least a tenth of a cent over what they are sure to pay.
func sample(seed uint64, n int, cash bool, price func(quote) float64) (quotes []quote) {
	for rng := rand.New(rand.NewPCG(seed, 1)); len(quotes) < n; {
		q := drawQuote(rng, cash)
		p := q.pricer(Fine)
		if q.Price = price(q); q.Price > max(p.sureValue(q.Right, q.Strike), p.exercise(q.Right, q.Strike), 0)+1e-3 {
			quotes = append(quotes, q)
		}
	}
	return quotes
}

func (q quote) pricer(grade *Grade) *Pricer {
	var p Pricer
	p.Reset(q.Expiry, grade)
	return &p
}

func ownPrice(q quote) float64 { return q.pricer(Fine).Value(q.Right, q.Strike, q.Vol) }

// volError is that of the vol implied by a price.
func (q quote) volError(price float64) float64 {
	vol, _ := q.pricer(Fine).Implied(q.Right, q.Strike, price, 0)
	return math.Abs(vol - q.Vol)
}

// volErrors returns the sorted errors of a sample. A large one is measured again by a finer reference, since near the
// boundary it is as often the reference's.
func volErrors(t *testing.T, seed uint64, n int, cash bool) (errors []float64) {
	for _, q := range sample(seed, n, cash, ownPrice) {
		err := q.volError(referencePrice(q, 1))
		if err > 7e-5 {
			err = q.volError(referencePrice(q, 3))
		}
		if err > 1e-4 {
			t.Logf("%+v is out by %.1e", q, err)
		}
		errors = append(errors, err)
	}
	slices.Sort(errors)
	return errors
}

func TestImpliedVolsAgreeWithFiniteDifferences(t *testing.T) {
	for name, cash := range payouts {
		if worst := slices.Max(volErrors(t, 1, 20, cash)); !(worst < 1e-4) {
			t.Errorf("%s: a vol is out by %.2g", name, worst)
		}
	}
}

func TestNearlyEveryImpliedVolOfAThousandIsWithinABasisPoint(t *testing.T) {
	testenv.Long(t)
	for name, cash := range payouts {
		errors := volErrors(t, 2, 1000, cash)
		within, _ := slices.BinarySearch(errors, 1e-4)
		t.Logf("%s: median %.1e, 99th percentile %.1e, worst %.1e; %d within 1e-4", name, errors[500], errors[990], errors[999], within)
		if within < 990 || !(errors[999] < 1e-3) {
			t.Errorf("%s: the errors are too large", name)
		}
	}
}

func TestEuropeanPriceOnTheLatticeIsBlacksWhenTheDividendIsTiny(t *testing.T) {
	for _, q := range sample(3, 50, false, ownPrice) {
		q.Dividends = []Dividend{{Years: q.Years / 3, Amount: 1e-12}}
		p := q.pricer(Coarse)
		got := p.European(q.Right, q.Strike, q.Vol)
		if got < p.black(q.Right, q.Strike, q.Vol-1e-4) || got > p.black(q.Right, q.Strike, q.Vol+1e-4) {
			t.Errorf("%+v: got %g, want %g", q, got, p.black(q.Right, q.Strike, q.Vol))
		}
	}
}

func BenchmarkRandomQuotes(b *testing.B) {
	for name, cash := range payouts {
		sides := map[string][]quote{}
		for _, q := range sample(4, 2000, cash, ownPrice) {
			side := "in_the_money"
			if float64(q.Right)*(q.Strike-q.Forward()) > 0 {
				side = "out_of_the_money"
			}
			sides[side] = append(sides[side], q)
		}
		for side, quotes := range sides {
			b.Run(name+"/"+side, func(b *testing.B) {
				var p Pricer
				for i := 0; b.Loop(); i++ {
					q := &quotes[i%len(quotes)]
					p.Reset(q.Expiry, Fine)
					if _, verdict := p.Implied(q.Right, q.Strike, q.Price, 0); verdict != Found {
						b.Fatalf("%+v has no vol", q)
					}
				}
			})
		}
	}
}
