package portfolio

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/recal/recal/internal/num/loadings"
	"github.com/recal/recal/internal/risk"
	"github.com/recal/recal/internal/risk/dependence"
	"github.com/recal/recal/internal/risk/vasicek"
)

// takeLoadings gives each obligor its loadings: from a source that the settings name, or else from the file, or else
// from the equity fits.
func (a *analysis) takeLoadings(ctx context.Context) error {
	headings, estimated := a.file.headed(loadingHeading), a.Index+a.EquityCalibration != "" || a.Factors > 0
	switch {
	case a.Correlations != "":
		matrix, err := readMatrix(ctx, a.book, a.Correlations, a.obligorNames())
		if err != nil {
			return err
		}
		return a.reduce(matrix)
	case len(headings) > 0 && !estimated:
		return a.readLoadings(headings)
	case (a.file.has("asset_correlation") || a.AssetCorrelation != nil) && !estimated:
		return a.readCorrelations()
	case a.names() == 1 && (a.method == OneFactor || a.method == MultiFactor) && a.cycle() == vasicek.Cycle{}:
		a.obligors[0].loadings = []float64{0} // They have no bearing on one name.
		return nil
	}
	if err := a.estimateLoadings(ctx); err != nil {
		return fmt.Errorf("asset correlations cannot be estimated from equity fits; give asset_correlation, as a setting or a column, "+
			"or a matrix with correlations:\n%w", err)
	}
	return nil
}

func (a *analysis) obligorNames() []string {
	names := make([]string, len(a.obligors))
	for i, o := range a.obligors {
		names[i] = o.name
	}
	return names
}

func (a *analysis) readCorrelations() error {
	for _, o := range a.obligors {
		if correlation := cmp.Or(a.file.shared(o, "asset_correlation", correlations), a.AssetCorrelation); correlation != nil {
			o.loadings = []float64{math.Sqrt(*correlation)}
		} else {
			a.file.fault(o.rows[0], "asset_correlation", errors.New("there is none; fill it in, or set asset_correlation"))
		}
	}
	return a.file.err()
}

func (a *analysis) readLoadings(headings []string) error {
	switch {
	case a.AssetCorrelation != nil:
		return fmt.Errorf("asset_correlation: %s already has loadings, in %v", a.File, headings)
	case len(headings) > 1 && a.method != MultiFactor:
		return fmt.Errorf("method: %s has one factor, and %s has loadings in %v; use %s", a.method, a.File, headings, MultiFactor)
	}
	for _, o := range a.obligors {
		var given bool
		o.loadings, given = a.file.vector(o, headings, span{-1, 1, true})
		if variance := floats.Dot(o.loadings, o.loadings); !given {
			a.file.fault(o.rows[0], headings[0], errors.New("the name has no loading at all; write 0 if it is independent"))
		} else if variance > vasicek.MostCorrelated && floats.Norm(o.loadings, math.Inf(1)) <= 1 {
			a.file.fault(o.rows[0], headings[0], fmt.Errorf("the squares of the loadings add up to %.4g, which is above %g", variance, vasicek.MostCorrelated))
		}
	}
	a.book.Note("the columns %v are taken for loadings on independent factors", headings)
	return a.file.err()
}

// vector returns an obligor's numbers in some columns, with zero for a blank, and whether any was given.
func (f *file) vector(o *obligor, headings []string, allowed span) (values []float64, given bool) {
	values = make([]float64, len(headings))
	for k, heading := range headings {
		if value := f.shared(o, heading, allowed); value != nil {
			values[k], given = *value, true
		}
	}
	return values, given
}

func (a *analysis) estimateLoadings(ctx context.Context) error {
	fits, err := a.equityFits(ctx)
	if err != nil {
		return err
	}
	if a.Index != "" {
		regressions, err := dependence.Regress(ctx, a.book, fits, a.Index)
		for i, r := range regressions {
			a.obligors[i].loadings = []float64{min(max(r.Loading, -loadings.Longest), loadings.Longest)}
		}
		return err
	}
	estimate, err := dependence.AssetCorrelations(ctx, a.book, fits)
	if err != nil {
		return err
	}
	return a.reduce(estimate.Values)
}

// equityFits returns the fit of each obligor that implies its asset returns: if it can, the one that gave its PD.
func (a *analysis) equityFits(ctx context.Context) ([]*risk.Fit, error) {
	if slices.ContainsFunc(a.obligors, func(o *obligor) bool { return !o.named }) {
		return nil, fmt.Errorf("%s does not name an entity in every row", a.File)
	}
	wants := make([]risk.Want, len(a.obligors))
	for i, o := range a.obligors {
		wants[i] = risk.Want{
			Entity: o.name, Calibration: a.EquityCalibration, Unfiltered: o.fit != nil, Suits: dependence.GivesReturns, Choose: "equity_calibration",
		}
		if a.EquityCalibration == "" && o.fit != nil && o.fit.Name == o.name && dependence.GivesReturns(o.fit) == nil {
			wants[i].Calibration = o.fit.Calibration
		}
	}
	return a.book.Fits(ctx, wants...)
}

// reduce takes the loadings from a correlation matrix: exactly if the method and the settings allow.
func (a *analysis) reduce(matrix *mat.SymDense) (err error) {
	var found *mat.Dense
	if a.method == MultiFactor && a.Factors == 0 {
		if i := slices.IndexFunc(a.obligors, func(o *obligor) bool { return o.count > 1 }); i >= 0 {
			return fmt.Errorf("factors: a matrix does not say how the names of %s are correlated with each other; set it", a.obligors[i].name)
		}
		if found, err = loadings.Exact(matrix, a.obligorNames()); err != nil {
			return fmt.Errorf("%w; set factors to use only its strongest factors", err)
		}
	} else if found, err = dependence.Factors(a.book, matrix, a.obligorNames(), max(a.Factors, 1)); err != nil {
		return err
	}
	for i, o := range a.obligors {
		o.loadings = found.RawRowView(i)
	}
	return nil
}
