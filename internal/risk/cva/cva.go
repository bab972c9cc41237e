// Package cva is the analysis of counterparty credit risk in a file of trades.
package cva

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/recal/recal/internal/num/estimate"
	"github.com/recal/recal/internal/num/montecarlo"
	"github.com/recal/recal/internal/phrase"
	"github.com/recal/recal/internal/risk"
	"github.com/recal/recal/internal/risk/exposure"
	"github.com/recal/recal/schemas"
)

// Kind offers the analysis.
var Kind = risk.Kind{
	Name: schemas.AnalysisCVA, Arguments: "FILE",
	Short: "Exposure profiles, CVA and DVA, with wrong-way risk",
	Long: "FILE has the columns counterparty, type (swap, forward, call or put), underlying and maturity. A swap also has notional,\n" +
		"fixed_rate, direction and frequency, and the others quantity, strike and direction. It may have netting_set, and spot and\n" +
		"vol for an underlying that has no fit. Default curves and recoveries come from the published fits.",
	Example: "  recal run -c examples/cva/recal.yaml\n" +
		"  recal risk cva examples/cva/trades.csv --own DB\n" +
		"  recal risk cva examples/cva/trades.csv --wrong-way off --method multilevel --error 100",
	Choices: map[string][]string{"method": append(phrase.Texts(exposure.Methods), string(Auto)), "wrong_way": phrase.Texts(switches)},
	New: func(arguments []string) (risk.Analysis, error) {
		if len(arguments) > 1 {
			return nil, errors.New("name one file of trades")
		}
		s := &Settings{Common: risk.Defaults(), WrongWay: WhereShared, Method: Auto, Paths: 100_000, Confidence: 0.975, Dates: 8}
		if len(arguments) == 1 {
			s.File = arguments[0]
		}
		return s, nil
	},
}

// analysis is one run.
type analysis struct {
	*Settings
	book *risk.Book
	// own is the bank's published name, or empty.
	own     string
	fits    map[need]*risk.Fit
	parties map[string]*party
	smiles  map[smileKey]*exposure.Smile
	// methods names the netting sets that each was used for.
	methods map[exposure.Method][]string
}

// Run implements [risk.Analysis].
func (s *Settings) Run(ctx context.Context, book *risk.Book) ([]risk.Section, error) {
	a := &analysis{
		Settings: s, book: book, parties: map[string]*party{}, smiles: map[smileKey]*exposure.Smile{}, methods: map[exposure.Method][]string{},
	}
	if s.Own != "" {
		a.own = book.Entity(s.Own)
	}
	trades, err := readTrades(ctx, book, s.File)
	if err != nil {
		return nil, err
	}
	if err := a.findFits(ctx, trades); err != nil {
		return nil, err
	}
	if err := a.takeParties(trades); err != nil {
		return nil, err
	}
	r := newReport(s)
	for i, group := range groupBy(trades, func(t *trade) [2]string { return [2]string{t.counterparty, t.nettingSet} }) {
		n, err := a.newNettingSet(ctx, group)
		if err != nil {
			return nil, err
		}
		if err := a.measure(ctx, n, i, r); err != nil {
			return nil, fmt.Errorf("%s: %w", n, err)
		}
	}
	a.noteMethods()
	return r.sections(), nil
}

func (a *analysis) noteMethods() {
	for _, method := range exposure.Methods {
		if sets := a.methods[method]; len(sets) > 0 && len(a.methods) == 1 {
			a.book.Note("the method is %s", method)
		} else if len(sets) > 0 {
			a.book.Note("the method is %s for %s", method, strings.Join(sets, ", "))
		}
	}
}

// takeParties dates the trades, and takes each party's default curve as far as its trades go.
func (a *analysis) takeParties(trades []*trade) (err error) {
	_, today := a.book.AsOf()
	longest := map[string]float64{}
	for _, t := range trades {
		years := t.settle(a.book, today)
		longest[t.counterparty], longest[a.own] = max(longest[t.counterparty], years), max(longest[a.own], years)
		if t.counterparty == a.own {
			t.fault("counterparty", "%s is the bank itself", a.own)
		}
	}
	delete(longest, "")
	err = joinFaults(trades)
	for _, entity := range slices.Sorted(maps.Keys(longest)) {
		if err == nil {
			a.parties[entity], err = a.newParty(entity, longest[entity])
		}
	}
	return err
}

// measure adds the figures of the netting set of some number, which gives it random numbers of its own.
func (a *analysis) measure(ctx context.Context, n *nettingSet, number int, r *report) error {
	const streamBits, mostProfileValues = 14, 4_000_000
	method, err := a.method(n)
	if err != nil {
		return err
	}
	plan := montecarlo.Plan{Seed: a.Seed, Stream: uint32(number) << streamBits, Workers: a.book.Workers}
	estimator := exposure.Estimator{Method: method, Size: estimate.Size{Steps: a.Steps, Paths: a.Paths, Error: a.Error}, Plan: plan}
	result, err := n.Estimate(ctx, estimator)
	if err != nil {
		return err
	}
	a.judge(n, method, result)
	a.methods[method] = append(a.methods[method], n.String())
	r.addAdjustments(n, method, result)
	if a.Horizon > 0 {
		figure := r.headline(n)
		quantile, shortfall, err := n.Tail(ctx, estimator, figure, a.Horizon, a.Confidence)
		if err != nil {
			return fmt.Errorf("horizon: CVA VaR cannot be had: %w", err)
		}
		a.book.Note("CVA VaR and ES move only the underlying, under its fitted law; the trades do not age")
		r.addTail(n, method, result.Figures[figure], quantile, shortfall)
	}
	plan.Paths = min(a.Paths, mostProfileValues/a.Dates)
	points, err := n.Profile(ctx, a.profileTimes(n), a.Confidence, plan)
	r.addProfile(n, points)
	return err
}

func (a *analysis) method(n *nettingSet) (exposure.Method, error) {
	applying := slices.DeleteFunc(slices.Clone(exposure.Methods), func(m exposure.Method) bool { return n.Applies(m) != nil })
	switch {
	case a.Method != Auto && !slices.Contains(applying, a.Method):
		return "", fmt.Errorf("the method %s does not apply, since %w; those that do are %v", a.Method, n.Applies(a.Method), applying)
	case a.Method != Auto:
		return a.Method, nil
	case a.Steps > 0 && applying[0].Simulates():
		return exposure.Pathwise, nil
	}
	return applying[0], nil
}

// judge doubts a result that misses the requested error or, with none, has no reliable digit.
func (a *analysis) judge(n *nettingSet, method exposure.Method, result estimate.Result) {
	const pilotNoise, loosest = 1.5, 0.1
	miss, largest := result.Error(int(exposure.EPE)), 0.0
	for _, f := range result.Figures[:exposure.EPE] {
		largest = max(largest, f.Value)
	}
	if a.Error > 0 && miss > pilotNoise*a.Error {
		a.book.Doubt("for %s, %s reaches an error of %.2g and not %g; try another method", n, method, miss, a.Error)
	} else if a.Error == 0 && a.Steps == 0 && miss > loosest*largest {
		a.book.Doubt("the error for %s is over %g%% of its largest figure; set error, or more paths", n, 100*loosest)
	}
}

func (a *analysis) profileTimes(n *nettingSet) []float64 {
	times, end := make([]float64, a.Dates), slices.Max(n.Integrals().Breaks)
	for i := range times {
		times[i] = end * (float64(i+1) / float64(a.Dates))
	}
	return times
}
