// Package intensity holds the models of a rate: the hazard rate at which a default arrives, and the riskless short rate.
//
// [Hazard] is the ISDA standard model, and [Piecewise] its form on a set of maturities. [JCIR] and [JCIRFactor] let the
// hazard rate move. [Vasicek] is a short rate, and [CIR] serves as either.
package intensity
