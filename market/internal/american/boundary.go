package american

import "math"

// boundary is the exercise boundary B(τ) of a put with a strike of 1 and a positive rate, by the method of Andersen,
// Lake and Offengenden (2016), "High-performance American option pricing". It iterates their system B,
//
//	B(τ) = [e^(-rτ) Φ(d₋(τ, B(τ))) + r ∫ e^(-r(τ-u)) Φ(d₋(τ-u, B(τ)/B(u))) du] / [the same with q and d₊],
//
// at Chebyshev nodes in √τ, between which ln²(B/B(0)) is interpolated. Time is in units of the expiry.
type boundary struct {
	ready       bool
	scheme      *scheme
	rootYears   float64
	rate, yield float64 // Both times the expiry.
	logStart    float64 // ln B(0).
	// The discounted weights of each point, and the discount factors of each node.
	rateWeights, yieldWeights [maxPoints]float64
	rateFactors, yieldFactors [maxNodes]float64

	total   float64           // The vol √T that was last solved for.
	depths  [maxNodes]float64 // ln(B(0)/B) at each node.
	squares [maxNodes]float64
	// clearance is how far the last spot valued was from the boundary, in units of vol √T.
	clearance float64
}

func (b *boundary) reset(s *scheme, years, rate, yield float64) {
	b.ready, b.scheme, b.rootYears, b.rate, b.yield = true, s, math.Sqrt(years), rate*years, yield*years
	b.total, b.logStart = 0, 0
	if yield > rate {
		b.logStart = math.Log(rate / yield)
	}
	for k := range s.points {
		p := &s.points[k]
		b.rateWeights[k] = p.weight * b.rate * math.Exp(-b.rate*p.root*p.root)
		b.yieldWeights[k] = p.weight * b.yield * math.Exp(-b.yield*p.root*p.root)
	}
	for i, root := range s.roots {
		b.rateFactors[i], b.yieldFactors[i] = math.Exp(-b.rate*root*root), math.Exp(-b.yield*root*root)
	}
}

// solve finds the boundary at a vol, starting from the last one if its vol was close.
func (b *boundary) solve(vol, tolerance float64) {
	const maxSweeps = 60
	total := vol * b.rootYears
	if ratio := total / b.total; ratio > 0.7 && ratio < 1.4 {
		for i := range b.scheme.roots {
			b.setDepth(i, b.depths[i]*ratio)
		}
	} else {
		b.guess(total)
	}
	b.total = total
	for range maxSweeps {
		if b.sweep() < tolerance*total {
			return
		}
	}
}

// guess moves from B(0) towards the perpetual boundary, as Bjerksund and Stensland (1993) do.
func (b *boundary) guess(total float64) {
	variance := total * total
	drift := (b.rate-b.yield)/variance - 0.5
	power := drift + math.Sqrt(drift*drift+2*b.rate/variance)
	perpetual := max(b.logStart+math.Log1p(1/power), 1e-12)
	b.squares = [maxNodes]float64{}
	for i, root := range b.scheme.roots {
		b.setDepth(i, -perpetual*math.Expm1(-2*total*root/perpetual))
	}
}

func (b *boundary) setDepth(i int, depth float64) { b.depths[i], b.squares[i] = depth, depth*depth }

// sweep updates each node in turn and returns the largest change.
func (b *boundary) sweep() (change float64) {
	s := b.scheme
	drift, inverse := b.rate-b.yield-b.total*b.total/2, 1/b.total
	for i, root := range s.roots {
		depth := b.depths[i]
		d := ((b.logStart-depth)/root + drift*root) * inverse
		above, below := b.rateFactors[i]*normal(d), b.yieldFactors[i]*normal(d+b.total*root)
		for k := i * s.perNode; k < (i+1)*s.perNode; k++ {
			p := &s.points[k]
			d := ((b.depthAt(p)-depth)*p.inverseRoot + drift*p.root) * inverse
			above += b.rateWeights[k] * normal(d)
			below += b.yieldWeights[k] * normal(d+b.total*p.root)
		}
		next := depth / 2 // A negative yield can make the denominator negative where the boundary is too deep.
		if below > 0 {
			next = max(b.logStart+math.Log(below/above), 0)
		}
		b.setDepth(i, next)
		change = max(change, math.Abs(next-depth))
	}
	return change
}

func (b *boundary) depthAt(p *point) float64 {
	w, s := &p.basis, &b.squares
	square := (w[0]*s[0] + w[1]*s[1]) + (w[2]*s[2] + w[3]*s[3]) + ((w[4]*s[4] + w[5]*s[5]) + (w[6]*s[6] + w[7]*s[7]))
	return math.Sqrt(math.Abs(square))
}

// premium returns the early-exercise premium at a spot, or 0 if the put is exercised there.
func (b *boundary) premium(spot float64) (premium float64) {
	s := b.scheme
	height := math.Log(spot) - b.logStart
	if b.clearance = (height + b.depths[len(s.roots)-1]) / b.total; b.clearance <= 0 {
		return 0
	}
	drift, inverse := b.rate-b.yield-b.total*b.total/2, 1/b.total
	for k := len(s.roots) * s.perNode; k < len(s.points); k++ {
		p := &s.points[k]
		d := ((height+b.depthAt(p))*p.inverseRoot + drift*p.root) * inverse
		premium += b.rateWeights[k]*normal(-d) - spot*b.yieldWeights[k]*normal(-d-b.total*p.root)
	}
	return premium
}

// delicate reports that the last spot valued was near the boundary, where a small error in the price is a large one in
// the vol.
func (b *boundary) delicate() bool {
	const inside, outside = -0.05, 0.3
	return b.ready && b.clearance > inside && b.clearance < outside
}
