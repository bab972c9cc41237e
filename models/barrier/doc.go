// Package barrier holds the models in which a firm defaults when its assets, or its credit quality, first fall to a
// barrier.
//
// Most are a [models.DefaultCurve], which prices CDS and gives a probability of default by any horizon; start with
// [BlackCox]. [HullWhite] and [AvellanedaZhu] go the other way, and find the barrier that a survival curve implies.
//
// Scaling the distance to the barrier, the drift and the volatility together leaves such a curve as it is. A model of
// a firm's assets therefore has the parameter [models.Leverage], which a fit to a curve fixes beforehand.
package barrier
