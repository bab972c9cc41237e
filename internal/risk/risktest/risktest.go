// Package risktest runs analyses on results that are held in memory.
package risktest

import (
	"context"
	"iter"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/recal/recal/internal/current"
	"github.com/recal/recal/internal/fit"
	"github.com/recal/recal/internal/fit/fittest"
	"github.com/recal/recal/internal/records"
	"github.com/recal/recal/internal/risk"
	"github.com/recal/recal/schemas"
)

// Source is a [risk.Source]. Its results are oldest first, and its records are the inputs of them all.
type Source struct {
	Results []schemas.Result
	Records schemas.Records
}

// Add fits some cases, and keeps their results and their records.
func (s *Source) Add(tb testing.TB, cases ...*fittest.Case) {
	tb.Helper()
	for _, c := range cases {
		records.Append(&s.Records, &c.Records)
		s.Results = append(s.Results, c.Fit(tb))
	}
}

// Run runs an analysis as of the newest fit that it uses.
func (s *Source) Run(tb testing.TB, analysis risk.Analysis) (*risk.Report, error) {
	tb.Helper()
	if err := analysis.Validate(); err != nil {
		return nil, err
	}
	return risk.Run(tb.Context(), "test", "", analysis, s.Setting())
}

// Setting returns the setting that [Source.Run] uses.
func (s *Source) Setting() risk.Setting {
	return risk.Setting{Source: s, Models: fit.Models, Today: fittest.Monday, Workers: 2}
}

// Series implements [risk.Source].
func (s *Source) Series(_ context.Context, asOf *schemas.Moment) (values []schemas.Latest, _ error) {
	known := slices.DeleteFunc(slices.Clone(s.Results), func(r schemas.Result) bool { return asOf != nil && r.Date > asOf.Date })
	for _, series := range current.Group(known, nil) {
		var value schemas.Latest
		series.Fold(&value)
		values = append(values, value)
	}
	return values, nil
}

// History implements [risk.Source].
func (s *Source) History(_ context.Context, last *schemas.Run) ([]schemas.Result, error) {
	return slices.DeleteFunc(slices.Clone(s.Results), func(r schemas.Result) bool {
		return current.Key(&r.Run) != current.Key(last) || r.AsOf.After(last.AsOf)
	}), nil
}

// Inputs implements [risk.Source].
func (s *Source) Inputs(_ context.Context, runs []schemas.Run) (iter.Seq2[int, *schemas.Records], error) {
	sets := make([]*schemas.Records, len(runs))
	for i, run := range runs {
		sets[i] = new(records.Filter(&s.Records, func(stamp *schemas.Stamp) bool { return stamp.Entity == run.Entity || stamp.Entity == "" }))
	}
	return slices.All(sets), nil
}

// Market implements [risk.Source]. It returns the records of other kinds too.
func (s *Source) Market(_ context.Context, _ schemas.Kind, entity string, from, until schemas.Date) (schemas.Records, error) {
	return records.Filter(&s.Records, func(stamp *schemas.Stamp) bool {
		return (entity == "" || stamp.Entity == entity) && stamp.Date >= from && stamp.Date <= until
	}), nil
}

// File writes a temporary CSV file and returns its path.
func File(tb testing.TB, text string) string {
	tb.Helper()
	path := filepath.Join(tb.TempDir(), "table.csv")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		tb.Fatal(err)
	}
	return path
}

// Figures returns, in order, the figures of one name in a section. There must be some.
func Figures(tb testing.TB, report *risk.Report, section, name string) []schemas.RiskFigure {
	tb.Helper()
	found := slices.DeleteFunc(report.Result().Figures, func(f schemas.RiskFigure) bool { return f.Section != section || f.Name != name })
	if len(found) == 0 {
		tb.Fatalf("the section %s has no figure %s", section, name)
	}
	return found
}
