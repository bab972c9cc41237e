package process

import "github.com/recal/recal/models"

// Heston is the stochastic-volatility process whose variance is a square-root diffusion. Its parameters are v0,
// kappa, theta, sigma and rho. The Feller condition is not imposed: the best fits to real markets break it.
type Heston struct{}

var _ models.Characteristic = Heston{}

// Spec implements [models.Model].
func (Heston) Spec() models.Spec {
	return models.Spec{
		Name:     "heston",
		Summary:  "Stochastic variance that reverts to a mean and is correlated with the price",
		Dynamics: "dF/F = sqrt(v) dW; dv = kappa (theta - v) dt + sigma sqrt(v) dZ; dW dZ = rho dt; v(0) = v0",
		Source: "Heston (1993), A closed-form solution for options with stochastic volatility " +
			"with applications to bond and currency options",
		Parameters: []models.Parameter{
			{
				Name: "v0", Meaning: "variance today",
				Lower: 1e-4, Upper: 25, Min: 1e-8, Max: 400, Typical: 0.04, Log: true,
			},
			{
				Name: "kappa", Meaning: "rate at which the variance reverts, per year",
				Lower: 0.01, Upper: 100, Min: 1e-6, Max: 1e4, Typical: 2, Log: true,
			},
			{
				Name: "theta", Meaning: "long-run variance",
				Lower: 1e-4, Upper: 9, Min: 1e-8, Max: 400, Typical: 0.04, Log: true,
			},
			{
				Name: "sigma", Meaning: "volatility of the variance",
				Lower: 0.01, Upper: 30, Min: 1e-8, Max: 200, Typical: 0.6, Log: true,
			},
			{
				Name: "rho", Meaning: "correlation of the price with its variance",
				Lower: -0.999, Upper: 0.999, Min: -1, Max: 1, Typical: -0.6,
			},
		},
	}
}

// Cumulant implements [models.Characteristic]. It is v0 B(T) + kappa theta ∫B dt, where B solves
//
//	B' = z(z - 1)/2 - (kappa - rho sigma z) B + sigma² B²/2,  B(0) = 0.
func (Heston) Cumulant(z, years models.Expr, p []models.Expr) models.Expr {
	v0, kappa, theta, sigma, rho := p[0], p[1], p[2], p[3], p[4]
	end, integral := riccati(z.Mul(z.Plus(-1)), kappa.Sub(rho.Mul(sigma).Mul(z)), sigma.Mul(sigma), years)
	return v0.Mul(end).Add(kappa.Mul(theta).Mul(integral))
}

// riccati solves y' = c/2 - b y + s y²/2 from y(0) = 0, and returns y(t) and its integral from 0 to t:
//
//	d = sqrt(b² - s c),  limit = c/(b + d),  e = exp(-d t) - 1,  g = limit e/d,
//	y = -(c/2) (e/d)/(1 - s g/2),  ∫y = limit t - (2/s) ln(1 - s g/2).
//
// With exp(-d t), the logarithm never crosses its branch cut: see Albrecher, Mayer, Schoutens and Tistaert (2007),
// "The little Heston trap". Nothing cancels as s goes to 0.
func riccati(c, b, s, t models.Expr) (end, integral models.Expr) {
	// This keeps the limit at 0 where c and b + d both vanish, and is lost to rounding everywhere else.
	const tiny = 1e-100
	d := b.Mul(b).Sub(s.Mul(c)).Sqrt()
	limit := c.Div(b.Add(d).Plus(tiny))
	decay := d.Mul(t.Times(-1)).Expm1().Div(d)
	minusHalf := s.Times(-0.5)
	excess := minusHalf.Mul(limit).Mul(decay)
	return c.Times(-0.5).Mul(decay).Div(excess.Plus(1)), limit.Mul(t).Add(excess.Log1p().Div(minusHalf))
}
