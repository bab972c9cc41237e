package portfolio

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/recal/recal/internal/num/loss"
	"github.com/recal/recal/internal/risk"
	"github.com/recal/recal/schemas"
)

// mostRows is the number of names that are printed.
const mostRows = 20

// extra is a figure at one confidence that only some methods have.
type extra struct {
	confidence float64
	name       string
	unit       schemas.Unit
	loss.Estimate
}

// judgeRounding states the lattice, and doubts one that is coarse enough to matter.
func (a *analysis) judgeRounding(figures *loss.Figures) {
	const mostTrusted = 0.02
	rounding, deviation := figures.Rounding, figures.StdDev.Value
	if rounding.Variance == 0 || deviation == 0 {
		return
	}
	excess := math.Expm1(math.Log1p(rounding.Variance/(deviation*deviation)) / 2)
	a.book.Note("VaR and ES take losses in steps of %.3g, which keeps the mean and adds %.1g%% to the standard deviation", rounding.Unit, 100*excess)
	if excess > mostTrusted {
		a.book.Doubt("the losses differ too much in size for steps of %.3g; use the method %s", rounding.Unit, MultiFactor)
	}
}

// writer adds figures to a section, with their errors if they are simulated.
type writer struct {
	risk.Section
	simulated bool
}

func (w *writer) put(place schemas.RiskPlace, name string, unit schemas.Unit, e loss.Estimate) {
	if w.simulated {
		w.AddEstimate(place, name, unit, e.Value, e.StdError)
	} else {
		w.Add(place, name, unit, e.Value)
	}
}

func (w *writer) putMoney(place schemas.RiskPlace, name string, e loss.Estimate) {
	w.put(place, name, schemas.UnitMoney, e)
}

func (a *analysis) report(figures *loss.Figures) []risk.Section {
	top := figures.Tails[len(figures.Tails)-1]
	order := make([]int, len(a.obligors))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(top.Shortfall.Parts[j].Value, top.Shortfall.Parts[i].Value) })
	sections := []risk.Section{a.summary(figures), a.tails(figures), a.nameSection(figures, order)}
	for _, tail := range figures.Tails {
		section := a.contributions(tail, figures.Simulated, order)
		section.Hidden = tail.Confidence != top.Confidence
		sections = append(sections, section)
	}
	return append(sections, a.distribution(figures))
}

func (a *analysis) summary(figures *loss.Figures) risk.Section {
	w := writer{risk.Section{Name: "summary", Title: "Portfolio loss"}, figures.Simulated}
	var exposure float64
	for _, o := range a.obligors {
		exposure += o.exposure()
	}
	place := schemas.RiskPlace{Label: string(a.method), HorizonYears: &a.Horizon}
	w.Add(place, "names", schemas.UnitCount, float64(a.names()))
	w.Add(place, "exposure", schemas.UnitMoney, exposure)
	w.putMoney(place, "expected_loss", figures.Mean.Estimate)
	w.putMoney(place, "std_dev", figures.StdDev.Estimate)
	return w.Section
}

func (a *analysis) tails(figures *loss.Figures) risk.Section {
	w := writer{risk.Section{Name: "tail", Title: "Value at risk and expected shortfall"}, figures.Simulated}
	for _, tail := range figures.Tails {
		place := schemas.RiskPlace{Confidence: &tail.Confidence}
		w.putMoney(place, "var", tail.ValueAtRisk.Estimate)
		w.putMoney(place, "es", tail.Shortfall.Estimate)
	}
	for _, e := range a.extras {
		w.simulated = e.StdError > 0
		w.put(schemas.RiskPlace{Confidence: &e.confidence}, e.name, e.unit, e.Estimate)
	}
	return w.Section
}

func (o *obligor) place() schemas.RiskPlace {
	if o.fit == nil {
		return schemas.RiskPlace{Entity: o.name}
	}
	return schemas.RiskPlace{Entity: o.name, RunID: o.fit.RunID}
}

func (a *analysis) nameSection(figures *loss.Figures, order []int) risk.Section {
	const title = "Names, and their parts of the expected loss and the standard deviation"
	w := writer{risk.Section{Name: "names", Title: title, MostRows: mostRows}, figures.Simulated}
	for _, i := range order {
		o := a.obligors[i]
		w.Add(o.place(), "exposure", schemas.UnitMoney, o.exposure())
		if o.exposure() > 0 {
			w.Add(o.place(), "lgd", schemas.UnitFraction, o.lossAtDefault()/o.exposure())
		}
		w.Add(o.place(), "pd", schemas.UnitProbability, o.pd)
		if o.loadings != nil && len(o.loadings) < max(len(a.obligors), 2) {
			w.Add(o.place(), "asset_correlation", schemas.UnitNumber, floats.Dot(o.loadings, o.loadings))
		}
		w.putMoney(o.place(), "expected_loss", figures.Mean.Parts[i])
		part := figures.StdDev.Parts[i]
		if math.Abs(part.Value) < 1e-9*figures.Mean.Parts[i].Value { // The loss is certain.
			part.Value, part.StdError = 0, 0
		}
		w.putMoney(o.place(), "std_dev", part)
	}
	return w.Section
}

func (a *analysis) contributions(tail loss.Tail, simulated bool, order []int) risk.Section {
	w := writer{risk.Section{Name: "contributions", Title: "Contributions to VaR and ES", MostRows: mostRows}, simulated}
	for _, i := range order {
		place := a.obligors[i].place()
		place.Confidence = &tail.Confidence
		w.putMoney(place, "var", tail.ValueAtRisk.Parts[i])
		w.putMoney(place, "es", tail.Shortfall.Parts[i])
	}
	return w.Section
}

func (a *analysis) distribution(figures *loss.Figures) risk.Section {
	w := writer{risk.Section{Name: "distribution", Title: "Probability of losing no more", Hidden: !a.Distribution}, figures.Simulated}
	for _, point := range figures.Curve {
		w.put(schemas.RiskPlace{Loss: &point.Loss}, "cumulative_probability", schemas.UnitProbability, point.Cumulative)
	}
	return w.Section
}
