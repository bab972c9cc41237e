package cva

import (
	"math"

	"github.com/recal/recal/internal/num/estimate"
	"github.com/recal/recal/internal/risk"
	"github.com/recal/recal/internal/risk/exposure"
	"github.com/recal/recal/schemas"
)

// report gathers the figures of the netting sets.
type report struct {
	*Settings
	independent, wrongWay, tail, sets, profile risk.Section
	// totals has each figure summed over the sets, whose random numbers are independent.
	totals    [exposure.EPE]estimate.Figure
	count     int
	simulated bool
}

func newReport(s *Settings) *report {
	const mostRows = 40
	return &report{
		Settings:    s,
		independent: risk.Section{Name: "adjustments", Title: "Adjustments, with default independent of exposure"},
		wrongWay:    risk.Section{Name: "wrong_way_adjustments", Title: "Adjustments with wrong-way risk"},
		tail:        risk.Section{Name: "cva_risk", Title: "CVA after a move of the underlying"},
		sets:        risk.Section{Name: "netting_sets", Title: "Netting sets"},
		profile:     risk.Section{Name: "profile", Title: "Exposure profile", MostRows: mostRows},
	}
}

func add(section *risk.Section, place schemas.RiskPlace, name string, f estimate.Figure, simulated bool) {
	if simulated {
		section.AddEstimate(place, name, schemas.UnitMoney, f.Value, f.StdError)
	} else {
		section.Add(place, name, schemas.UnitMoney, f.Value)
	}
}

// addRow adds the figures from [exposure.CVA] to [exposure.BilateralDVA], and the greatest bias among them.
func (r *report) addRow(section *risk.Section, place schemas.RiskPlace, figures []estimate.Figure, simulated bool) {
	names, bias := []string{"cva", "dva", "bilateral_cva", "bilateral_dva"}, 0.0
	if r.Own == "" {
		names = names[:1]
	}
	for i, name := range names {
		add(section, place, name, figures[i], simulated)
		bias = max(bias, figures[i].Bias)
	}
	if r.Own != "" { // The two come from the same paths, so their errors add at worst.
		cost, benefit := figures[exposure.BilateralCVA], figures[exposure.BilateralDVA]
		add(section, place, "net", estimate.Figure{Value: cost.Value - benefit.Value, StdError: cost.StdError + benefit.StdError}, simulated)
	}
	section.Add(place, "grid_error", schemas.UnitMoney, bias)
}

func (r *report) addAdjustments(n *nettingSet, method exposure.Method, result estimate.Result) {
	r.addRow(&r.independent, n.place, result.Figures, method.Simulates())
	if n.IsWrongWay() {
		r.addRow(&r.wrongWay, n.place, result.Figures[exposure.WrongWay:], method.Simulates())
	}
	for k := range r.totals {
		total, f := &r.totals[k], result.Figures[k]
		*total = estimate.Figure{Value: total.Value + f.Value, StdError: math.Hypot(total.StdError, f.StdError), Bias: total.Bias + f.Bias}
	}
	r.count, r.simulated = r.count+1, r.simulated || method.Simulates()

	r.sets.Add(n.place, "trades", schemas.UnitCount, float64(len(n.trades)))
	r.sets.Add(n.place, "value", schemas.UnitMoney, n.Value())
	add(&r.sets, n.place, "epe", result.Figures[exposure.EPE], method.Simulates())
	r.sets.Add(n.place, "recovery", schemas.UnitFraction, n.Counterparty.Recovery)
	r.sets.Add(n.place, "steps", schemas.UnitCount, float64(result.Steps))
	r.sets.Add(n.place, "work", schemas.UnitCount, float64(result.Work))
}

// headline returns the fullest kind of CVA that there is for a set.
func (r *report) headline(n *nettingSet) (figure exposure.Figure) {
	if r.Own != "" {
		figure = exposure.BilateralCVA
	}
	if n.IsWrongWay() {
		figure += exposure.WrongWay
	}
	return figure
}

func (r *report) addTail(n *nettingSet, method exposure.Method, today, quantile, shortfall estimate.Figure) {
	place := n.place
	place.HorizonYears, place.Confidence = &r.Horizon, &r.Confidence
	add(&r.tail, place, "cva_today", today, method.Simulates())
	add(&r.tail, place, "cva_var", quantile, method.Simulates())
	add(&r.tail, place, "cva_es", shortfall, method.Simulates())
	r.tail.Add(place, "grid_error", schemas.UnitMoney, max(quantile.Bias, shortfall.Bias))
}

func (r *report) addProfile(n *nettingSet, points []exposure.Point) {
	for _, p := range points {
		place := n.place
		place.HorizonYears, place.Confidence = &p.Years, &r.Confidence
		add(&r.profile, place, "ee", p.EE, !p.Exact)
		add(&r.profile, place, "ene", p.ENE, !p.Exact)
		add(&r.profile, place, "pfe", p.PFE, true)
	}
}

func (r *report) sections() []risk.Section {
	if total := (schemas.RiskPlace{Label: "total"}); r.count > 1 {
		r.addRow(&r.independent, total, r.totals[:], r.simulated)
		if len(r.wrongWay.Figures) > 0 {
			r.addRow(&r.wrongWay, total, r.totals[exposure.WrongWay:], r.simulated)
		}
	}
	return []risk.Section{r.independent, r.wrongWay, r.tail, r.sets, r.profile}
}
