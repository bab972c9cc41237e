package joint

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/recal/recal/internal/fit/cds"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/risk"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

// A sharing model has parameters on which two firms must agree.
type sharing interface {
	models.Model
	Common() []string
}

// A factorProcess drives two firms' assets by one factor. They can default only at the horizon.
type factorProcess interface {
	sharing
	JointBelow(levels [2]float64, years float64, a, b []float64) float64
}

func (p *pair) sharedShock(m fitted[models.SharedShock]) (*findings, error) {
	if err := p.checkShared(m.model); err != nil {
		return nil, err
	}
	isShifted := func(f *risk.Fit) bool { return slices.Contains(f.Flags, cds.FlagShifted) }
	return p.exact("a shared shock", quadrature, func(years float64, pds [2]float64) float64 {
		joint := m.model.JointDefault(years, m.values[0], m.values[1])
		if !slices.ContainsFunc(p.fits[:], isShifted) {
			return joint
		}
		// A shift multiplies a firm's survival, and that of both, by the same number. So it multiplies their covariance too.
		var own [2]float64
		for i, values := range m.values {
			m.model.Survival(own[i:i+1], []float64{years}, values, market.FlatCurve(p.fits[i].Date, 0))
		}
		return pds[0]*pds[1] + (joint-(1-own[0])*(1-own[1]))*(1-pds[0])*(1-pds[1])/(own[0]*own[1])
	}), nil
}

func (p *pair) sharedFactor(m fitted[factorProcess]) (*findings, error) {
	if err := p.checkShared(m.model); err != nil {
		return nil, err
	}
	p.book.Note("a firm defaults only if its assets are below its debt at the horizon itself")
	return p.exact("a shared factor", quadrature, func(years float64, pds [2]float64) float64 {
		return m.model.JointBelow(pds, years, m.values[0], m.values[1])
	}), nil
}

// checkShared refuses fits that do not describe the same shock, and says what the dependence rests on.
func (p *pair) checkShared(model sharing) error {
	const rounding = 1e-9
	if err := p.refuseCorrelation(); err != nil {
		return err
	}
	var common []string
	for _, name := range model.Common() {
		a, _ := p.fits[0].Parameter(name)
		b, _ := p.fits[1].Parameter(name)
		if math.Abs(a.Value-b.Value) > rounding*math.Abs(a.Value) {
			return fmt.Errorf("%s share no shock, since their %s is %.6g and %.6g; fit both again with the same fix.%s, or with depends_on naming one fit",
				p.names(), name, a.Value, b.Value, strings.Join(model.Common(), ", fix."))
		}
		common = append(common, fmt.Sprintf("%s %.4g", name, a.Value))
	}
	p.book.Note("the firms are independent but for the shock that they share, which has %s", strings.Join(common, ", "))
	if p.fits[0].RunID == p.fits[1].RunID {
		return nil
	}
	return p.judgeShared(model)
}

// judgeShared is for separate fits, none of which has seen how the firms move together.
func (p *pair) judgeShared(model sharing) error {
	unchosen := model.Common()
	for _, f := range p.fits {
		settings, err := target.DecodeSettings([]byte(f.Settings))
		if err != nil {
			return err
		}
		isChosen := func(name string) bool {
			_, fixed := settings.Fix[name]
			_, bounded := settings.Bounds[name]
			return fixed || bounded || settings.DependsOn != "" && slices.Contains(model.Common(), name)
		}
		unchosen = slices.DeleteFunc(unchosen, isChosen)
		var held, unknown []string
		for _, spec := range model.Spec().Parameters {
			switch row, _ := f.Parameter(spec.Name); {
			case row.State == schemas.StateUnidentified:
				unknown = append(unknown, row.Name)
			case row.State == schemas.StateFixed && row.Value != 0 && !isChosen(row.Name) && !slices.Contains(model.Common(), row.Name):
				held = append(held, fmt.Sprintf("%s at %.4g", row.Name, row.Value))
			}
		}
		if len(held) > 0 {
			p.book.Note("the fit of %s did not estimate, but held, %s", f.Name, strings.Join(held, ", "))
		}
		if len(unknown) > 0 {
			p.book.Doubt("the dependence rests on %s, which the data of %s do not identify; use fix", strings.Join(unknown, ", "), f.Name)
		}
	}
	if len(unchosen) > 0 {
		p.book.Doubt("the dependence is merely assumed, since one firm's data cannot show %s; fit again with fix or depends_on", strings.Join(unchosen, ", "))
	}
	return nil
}
