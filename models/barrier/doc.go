// Package barrier holds the models in which a firm defaults when its assets, or its credit quality, first fall to a
// barrier. Each is a [models.DefaultCurve], so it prices CDS and gives a probability of default by any horizon.
//
// Scaling the distance to the barrier, the drift and the volatility together leaves such a curve as it is. A model of
// a firm's assets therefore has the parameter [models.Leverage], which a fit to a curve fixes beforehand.
package barrier
