// Package dependence estimates how firms default together: asset correlations from equity fits or from yearly default
// counts, and factor loadings.
package dependence

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/recal/recal/internal/risk"
	"github.com/recal/recal/schemas"
)

// Kind offers the analysis.
var Kind = risk.Kind{
	Name: schemas.AnalysisDependence, Arguments: "[FILE] [ENTITY...]",
	Short: "Asset correlations and factor loadings, from equity fits or yearly default counts",
	Long: "With a FILE of yearly default counts or rates, it estimates each rating's PD and asset correlation. Without one, it\n" +
		"correlates the asset returns of the published equity fits, or if there are none it takes the archived default counts.",
	Example: "  recal risk dependence examples/ratings/made_up_counts.csv\n" +
		"  recal run us-financials/ --model merton --as-of 2008-09-12\n" +
		"  recal risk dependence JPM BAC C GS MS --factors 2",
	Choices: map[string][]string{"from": {string(schemas.KindEquity), string(schemas.KindDefaultRates)}},
	New: func(arguments []string) (risk.Analysis, error) {
		s := &Settings{Common: risk.Defaults(), Entities: arguments, Factors: 1}
		if len(arguments) > 0 && isFile(arguments[0]) {
			s.File, s.Entities = arguments[0], arguments[1:]
		}
		return s, nil
	},
}

// isFile reports whether an argument is meant as a file rather than an entity, which may have a dot in its name.
func isFile(argument string) bool {
	info, err := os.Stat(argument)
	return err == nil && !info.IsDir() || slices.Contains([]string{".csv", ".tsv", ".txt", ".xlsx", ".parquet"}, strings.ToLower(filepath.Ext(argument)))
}

// Settings are those of the analysis.
type Settings struct {
	risk.Common `yaml:",inline"`
	File        string       `json:"file,omitempty" yaml:"file" path:"true"`
	Entities    []string     `json:"entities,omitempty" yaml:"entities"`
	From        schemas.Kind `json:"from,omitempty" yaml:"from" help:"estimate from the KIND of data equity or default_rates"`
	Factors     int          `json:"factors" yaml:"factors" help:"find the loadings on N factors"`
	Index       string       `json:"index,omitempty" yaml:"index" help:"find the loadings by regression on the prices of an ENTITY"`
}

// Validate implements [risk.Analysis].
func (s *Settings) Validate() error {
	switch counts := s.File != "" || s.From == schemas.KindDefaultRates; {
	case s.From != "" && s.From != schemas.KindEquity && s.From != schemas.KindDefaultRates:
		return fmt.Errorf("from: %q is neither %s nor %s", s.From, schemas.KindEquity, schemas.KindDefaultRates)
	case s.Factors < 1 || s.Factors > MostFactors:
		return fmt.Errorf("factors: %d is not between 1 and %d", s.Factors, MostFactors)
	case s.Factors > 1 && (counts || s.Index != ""):
		return errors.New("factors: an index, or default counts, give only one")
	case counts && s.Index != "":
		return errors.New("index: default counts have no returns to regress on it")
	case counts && s.From == schemas.KindEquity:
		return errors.New("from: a file must hold default counts; give prices to recal run first")
	}
	return s.Common.Validate()
}

// Run implements [risk.Analysis].
func (s *Settings) Run(ctx context.Context, book *risk.Book) ([]risk.Section, error) {
	var named []string
	for _, name := range s.Entities {
		if name = book.Entity(name); !slices.Contains(named, name) {
			named = append(named, name)
		}
	}
	if s.File != "" || s.From == schemas.KindDefaultRates {
		return s.fromCounts(ctx, book, named)
	}
	fitted, err := book.Entities(ctx, GivesReturns)
	switch {
	case err != nil:
		return nil, err
	case len(fitted) == 0 && s.From == "" && s.Index == "" && s.Factors == 1:
		sections, err := s.fromCounts(ctx, book, named)
		if err != nil {
			err = fmt.Errorf("%w, and %w", errNoEquityFits, err)
		}
		return sections, err
	case len(named) > 0:
		return s.fromEquity(ctx, book, named)
	case len(fitted) == 0:
		return nil, errNoEquityFits
	}
	return s.fromEquity(ctx, book, fitted)
}

var errNoEquityFits = errors.New("there are no fits to equity to correlate")
