package intensity

import (
	"math"

	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

// Hazard is the ISDA standard model: a hazard rate that is constant between the maturities of the quoted CDS. It has
// no parameters until those are known; [Piecewise] is the model on a given set of them.
type Hazard struct{}

// Spec implements [models.Model].
func (Hazard) Spec() models.Spec {
	return models.Spec{
		Name:     "hazard",
		Summary:  "The ISDA standard CDS curve, with one hazard rate for each quoted tenor (hazard_5Y and so on)",
		Dynamics: "Q(t) = exp(-∫ h(u) du from 0 to t), with h constant between quoted maturities",
		Source:   "ISDA CDS Standard Model (2009)",
	}
}

// Segment is the stretch of a hazard curve that ends at the maturity of a tenor, Years from the trade date.
type Segment struct {
	Tenor schemas.Tenor
	Years float64
}

// Parameter returns the name of the segment's hazard rate, such as hazard_5Y.
func (s Segment) Parameter() string { return "hazard_" + string(s.Tenor) }

// Piecewise is [Hazard] on one or more ascending segments, with a parameter for each. The last rate carries on past
// the last segment. It implements [models.DefaultCurve].
type Piecewise []Segment

// Spec implements [models.Model].
func (segments Piecewise) Spec() models.Spec {
	spec := Hazard{}.Spec()
	for _, segment := range segments {
		spec.Parameters = append(spec.Parameters, models.Parameter{
			Name:    segment.Parameter(),
			Meaning: "defaults a year, from the previous maturity up to that of " + string(segment.Tenor),
			Upper:   10, Max: math.MaxFloat64, Typical: 0.02,
		})
	}
	return spec
}

// DefaultRule implements [models.DefaultCurve].
func (Piecewise) DefaultRule() schemas.DefaultRule { return schemas.Intensity }

// Survival implements [models.DefaultCurve].
func (segments Piecewise) Survival(dst, years, hazards []float64, _ *market.Curve) {
	var start, cumulative float64
	segment := 0
	for i, t := range years {
		for ; segment < len(segments)-1 && segments[segment].Years < t; segment++ {
			cumulative += hazards[segment] * (segments[segment].Years - start)
			start = segments[segment].Years
		}
		dst[i] = math.Exp(-cumulative - hazards[segment]*(t-start))
	}
}
