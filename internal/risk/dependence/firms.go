package dependence

import (
	"context"
	"fmt"
	"math"

	"github.com/recal/recal/internal/risk"
	"github.com/recal/recal/schemas"
)

// mostRows is the number of firms, and of pairs, that are printed.
const mostRows = 30

func (s *Settings) fromEquity(ctx context.Context, book *risk.Book, names []string) ([]risk.Section, error) {
	wants := make([]risk.Want, len(names))
	for i, name := range names {
		wants[i] = risk.Want{Entity: name, Suits: GivesReturns}
	}
	fits, err := book.Fits(ctx, wants...)
	if err != nil {
		return nil, err
	}
	if s.Index != "" {
		return s.onIndex(ctx, book, fits)
	}
	// Beyond Ledermann's bound there are more loadings than correlations.
	if rest := len(fits) - s.Factors; s.Factors > 1 && (rest < 0 || rest*rest < len(fits)+s.Factors) {
		return nil, fmt.Errorf("factors: the correlations of %d firms do not identify %d", len(fits), s.Factors)
	} else if len(fits) == 2 {
		book.Note("two firms show only the product of their loadings, which are taken to be of one size")
	}
	correlations, err := AssetCorrelations(ctx, book, fits)
	if err != nil {
		return nil, err
	}
	found, err := Factors(book, correlations.Values, names, s.Factors)
	if err != nil {
		return nil, err
	}
	section, stdErrors := loadingSection(), correlations.loadingErrors(found)
	for i, f := range fits {
		addLoadings(&section, f, found.RawRowView(i), stdErrors.RawRowView(i))
	}
	return []risk.Section{section, correlations.section(fits)}, nil
}

func (s *Settings) onIndex(ctx context.Context, book *risk.Book, fits []*risk.Fit) ([]risk.Section, error) {
	regressions, err := Regress(ctx, book, fits, s.Index)
	section := loadingSection()
	for i, r := range regressions {
		addLoadings(&section, fits[i], []float64{r.Loading}, []float64{r.StdError})
	}
	return []risk.Section{section}, err
}

func loadingSection() risk.Section {
	return risk.Section{Name: "loadings", Title: "Factor loadings", MostRows: mostRows}
}

func addLoadings(section *risk.Section, f *risk.Fit, loadings, stdErrors []float64) {
	if len(loadings) > 1 {
		for k, loading := range loadings {
			section.AddEstimate(f.Place(), fmt.Sprintf("loading_%d", k+1), schemas.UnitNumber, loading, stdErrors[k])
		}
		return
	}
	section.AddEstimate(f.Place(), "loading", schemas.UnitNumber, loadings[0], stdErrors[0])
	section.AddEstimate(f.Place(), "asset_correlation", schemas.UnitNumber, loadings[0]*loadings[0], 2*math.Abs(loadings[0])*stdErrors[0])
	// This is the loading of vg_factor, whose factor has a variance of 1 a year.
	if vol, ok := f.Parameter("asset_vol"); ok {
		section.AddEstimate(f.Place(), "factor_vol", schemas.UnitVol, loadings[0]*vol.Value, stdErrors[0]*vol.Value)
	}
}

func (c *Correlations) section(fits []*risk.Fit) risk.Section {
	section := risk.Section{Name: "correlations", Title: "Asset correlations", MostRows: mostRows}
	for i, f := range fits {
		for j := i + 1; j < len(fits); j++ {
			place := f.Place()
			place.Other, place.OtherRunID = fits[j].Name, fits[j].RunID
			section.AddEstimate(place, "asset_correlation", schemas.UnitNumber, c.Values.At(i, j), c.StdErrors.At(i, j))
			section.Add(place, "returns", schemas.UnitCount, c.Shared.At(i, j))
		}
	}
	return section
}
