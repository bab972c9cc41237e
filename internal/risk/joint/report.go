package joint

import (
	"fmt"
	"math"
	"strings"

	"github.com/recal/recal/internal/num/twofirm"
	"github.com/recal/recal/internal/risk"
	"github.com/recal/recal/internal/risk/dependence"
	"github.com/recal/recal/schemas"
)

// A resolution is the least chance of default or of survival, and the least joint PD, that is well above a law's
// numerical error.
type resolution struct{ pd, joint float64 }

var (
	// closedForm is that of a law with relative accuracy. A published PD may be 1 less a survival probability.
	closedForm = resolution{1e-12, 1e-200}
	// deepTail is that of such a law when the PDs have relative accuracy too.
	deepTail = resolution{1e-60, 1e-200}
	// quadrature is that of a law whose PDs are good to 1e-8, and whose joint PD is to 1e-12 or so.
	quadrature = resolution{1e-6, 1e-10}
)

// sameProbability is the relative difference that the accuracy of any law may account for.
const sameProbability = 1e-6

// findings are what a law gives.
type findings struct {
	title  string
	points []point
	floor  resolution
	// simulated says that the joint PDs have sampling errors, and counted that the firms' own do too.
	simulated, counted bool
	// implied is the implied asset correlation, if it is known beforehand.
	implied *float64
}

type point struct {
	twofirm.Estimate
	years float64
	// rare says that too few paths saw both firms default, or one survive.
	rare bool
}

// An omission is why some figures are left out, in words that take the horizons.
type omission string

const (
	tooRare    omission = "there is no joint PD at %s, since on fewer than ten paths do both firms default, or does one survive; raise paths"
	tooSmall   omission = "there is no joint PD at %s, since it, or a firm's chance to default or to survive, is too small to resolve"
	unresolved omission = "there is no implied asset correlation at %s, since the joint PD does not determine one"
	impossible omission = "there is no joint PD at %s, since the model gives none that the two firms' own PDs allow"
)

func (p *pair) report(found *findings) risk.Section {
	section, omitted := risk.Section{Name: "joint_default", Title: "Joint default under " + found.title}, map[omission][]float64{}
	for _, at := range found.points {
		place := p.place()
		place.HorizonYears = &at.years
		why := found.addRow(row{&section, place}, at)
		omitted[why] = append(omitted[why], at.years)
	}
	for _, why := range []omission{tooRare, tooSmall, unresolved} {
		if horizons := omitted[why]; len(horizons) > 0 {
			p.book.Note(string(why), inYears(horizons))
		}
	}
	if horizons := omitted[impossible]; len(horizons) > 0 {
		p.book.Doubt(string(impossible), inYears(horizons))
	}
	return section
}

type row struct {
	section *risk.Section
	place   schemas.RiskPlace
}

func (r row) add(name string, unit schemas.Unit, value, stdError float64, simulated bool) {
	if simulated {
		r.section.AddEstimate(r.place, name, unit, value, stdError)
	} else {
		r.section.Add(r.place, name, unit, value)
	}
}

// addRow adds the figures that can be resolved, and says why any others cannot.
func (f *findings) addRow(r row, at point) omission {
	for i, name := range []string{"pd", "other_pd"} {
		// A count of none, or of all, has no standard error.
		if !f.counted || at.Errors[i][i] > 0 {
			r.add(name, schemas.UnitProbability, at.PDs[i], math.Sqrt(at.Errors[i][i]), f.counted)
		}
	}
	p, q, stdError := at.PDs[0], at.PDs[1], math.Sqrt(at.Errors[2][2])
	least, most := max(p+q-1, 0), min(p, q)
	// A figure is moved onto Fréchet's bounds only from as far as its error explains.
	switch slack := 5*stdError + sameProbability*most + f.floor.pd/100; {
	case at.rare:
		return tooRare
	case min(p, q) < f.floor.pd || 1-max(p, q) < max(f.floor.pd, closedForm.pd):
		return tooSmall
	case !(at.Joint >= least-slack && at.Joint <= most+slack):
		return impossible
	case at.Joint < f.floor.joint:
		return tooSmall
	}
	at.Joint = min(max(at.Joint, least), most)
	r.add("joint_pd", schemas.UnitProbability, at.Joint, stdError, f.simulated)
	return f.addCorrelations(r, at)
}

func (f *findings) addCorrelations(r row, at point) omission {
	p, q := at.PDs[0], at.PDs[1]
	correlation := dependence.DefaultCorrelation(p, q, at.Joint)
	implied, resolved := impliedCorrelation(at)
	if excess := math.Abs(at.Joint - p*q); !f.simulated && excess < sameProbability*p*q {
		correlation, implied = 0, 0
	}
	if f.implied != nil {
		implied, resolved = *f.implied, true
	}
	r.add("default_correlation", schemas.UnitNumber, correlation, at.DefaultCorrelationError(correlation), f.simulated)
	if !resolved {
		return unresolved
	}
	r.add("implied_asset_correlation", schemas.UnitNumber, implied, at.ImpliedCorrelationError(implied), f.simulated)
	return ""
}

// impliedCorrelation reports whether the joint PD pins it down. Next to Fréchet's bounds a wide range of correlations give
// the same one, to within its error.
func impliedCorrelation(at point) (float64, bool) {
	const precision, widest = 1e-3, 0.25
	implied, err := dependence.ImpliedAssetCorrelation(at.PDs[0], at.PDs[1], at.Joint)
	if err != nil || math.Abs(implied)+precision >= 1 {
		return 0, false
	}
	below, above := twofirm.Gaussian(at.PDs, implied-precision), twofirm.Gaussian(at.PDs, implied+precision)
	return implied, below < at.Joint*(1-sameProbability) && above > at.Joint*(1+sameProbability) && at.ImpliedCorrelationError(implied) < widest
}

func inYears(horizons []float64) string {
	var words []string
	for _, years := range horizons {
		words = append(words, fmt.Sprintf("%.4gy", years))
	}
	return strings.Join(words, ", ")
}
