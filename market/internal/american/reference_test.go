package american

import "math"

// referencePrice shares nothing with the product's methods: it solves the pricing equation on a fixed grid in ln S,
// twice, and extrapolates. At a fineness of 1 it is good to about 1e-5 in vol, except near an exercise boundary.
func referencePrice(q quote, fineness int) float64 {
	return (4*finiteDifferences(q, 1000*fineness, 400*fineness) - finiteDifferences(q, 500*fineness, 200*fineness)) / 3
}

// grid holds an option's values and payoffs at spots that are a spacing apart in logarithm.
type grid struct {
	spacing                float64
	spots, values, payoffs []float64
}

func finiteDifferences(q quote, half, steps int) float64 {
	e, right, strike, vol := q.Expiry, q.Right, q.Strike, q.Vol
	total := vol * math.Sqrt(e.Years)
	g := grid{spacing: (5.5*total + total*total/2 + math.Abs(math.Log(e.Forward()/e.Spot))) / float64(half)}
	for j := -half; j <= half; j++ {
		spot := e.Spot * math.Exp(float64(j)*g.spacing)
		gain, cell := float64(right)*(spot-strike), spot*g.spacing
		value := max(gain, 0)
		if math.Abs(gain) < cell/2 { // The kink is averaged over its cell.
			value = (gain + cell/2) * (gain + cell/2) / (2 * cell)
		}
		g.spots, g.values, g.payoffs = append(g.spots, spot), append(g.values, value), append(g.payoffs, max(gain, 0))
	}
	end := e.Years
	for i := len(e.Dividends) - 1; i >= 0; i-- {
		d := e.Dividends[i]
		g.diffuse(e, vol, end-d.Years, steps/100*int(15+85*(end-d.Years)/e.Years))
		g.drop(d.Amount)
		end = d.Years
	}
	g.diffuse(e, vol, end, steps/100*int(15+85*end/e.Years))
	return g.values[half]
}

// diffuse takes backward differences of second order, over steps that lengthen. Exercise is by the splitting of Ikonen
// and Toivanen (2004), "Operator splitting methods for American option pricing".
func (g *grid) diffuse(e Expiry, vol, period float64, steps int) {
	n := len(g.values)
	spread, drift := vol*vol/(2*g.spacing*g.spacing), (e.Rate-e.Yield-vol*vol/2)/(2*g.spacing)
	older, pull, next, ratios := make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, n)
	for k := range steps {
		dt, growth := period*float64(2*k+1)/float64(steps*steps), 0.0
		if k > 1 {
			growth = float64(2*k+1) / float64(2*k-1)
		}
		lead := (1 + 2*growth) / (1 + growth)
		below, above, centre := -dt*(spread-drift), -dt*(spread+drift), lead+dt*(2*spread+e.Rate)
		g.values[0] = max(g.values[0]*math.Exp(-e.Rate*dt), g.payoffs[0]) // A spot of zero stays there.
		next[0], next[n-1] = g.values[0], g.values[n-1]
		for j := 1; j < n-1; j++ {
			known := (1+growth)*g.values[j] - growth*growth/(1+growth)*older[j] + dt*pull[j]
			pivot := 1 / (centre - below*ratios[j-1])
			ratios[j], next[j] = above*pivot, (known-below*next[j-1])*pivot
		}
		copy(older, g.values)
		for j := n - 2; j > 0; j-- {
			next[j] -= ratios[j] * next[j+1]
			held := next[j] - dt/lead*pull[j]
			g.values[j] = max(held, g.payoffs[j])
			pull[j] = (g.values[j] - held) * (lead / dt)
		}
	}
}

// drop moves to just before a dividend, by quadratic interpolation.
func (g *grid) drop(amount float64) {
	before := make([]float64, len(g.values))
	for j, spot := range g.spots {
		after := max(spot-amount, 0)
		if place := math.Log(after/g.spots[0]) / g.spacing; place < 1 {
			before[j] = g.values[1] + (g.values[2]-g.values[1])*(after-g.spots[1])/(g.spots[2]-g.spots[1])
		} else {
			k := min(int(place+0.5), len(before)-2)
			t, v := place-float64(k), g.values[k-1:]
			before[j] = v[1] + t*(v[2]-v[0])/2 + t*t*(v[2]-2*v[1]+v[0])/2
		}
		before[j] = max(before[j], g.payoffs[j])
	}
	g.values = before
}
