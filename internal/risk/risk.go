// Package risk is the contract of the analyses that build on published results: what they are given, and what they
// hand back to be printed and stored. Each kind of analysis is a subpackage.
package risk

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/recal/recal/internal/fit"
	"github.com/recal/recal/internal/num/valid"
	"github.com/recal/recal/internal/version"
	"github.com/recal/recal/schemas"
)

// Analysis is the settings of one analysis, as a pointer to a struct that embeds [Common]. The tags of a field make
// it a key of the configuration (yaml), a flag (help, whose first word in capitals names the value) and a part of the
// stored settings (json). The tag path:"true" marks the name of a file.
type Analysis interface {
	Shared() *Common
	// Validate checks all that can be judged without files or fits. Its errors start with the key.
	Validate() error
	// Run is a pure function of the settings and of what it takes from the book.
	Run(ctx context.Context, book *Book) ([]Section, error)
}

// Kind is a kind of analysis on offer.
type Kind struct {
	Name schemas.AnalysisKind
	// Arguments is the command's usage after its name, as in "A B". Short, Long and Example are its help.
	Arguments, Short, Long, Example string
	// Choices are the values of each key that has a fixed set of them, which the shell offers.
	Choices map[string][]string
	// New returns the default settings, with those that the command's arguments give. With no arguments it succeeds.
	New func(arguments []string) (Analysis, error)
}

// Source is where published results and market data are kept.
type Source interface {
	// Series returns how every series stands, or stood at a moment.
	Series(ctx context.Context, asOf *schemas.Moment) ([]schemas.Latest, error)
	// History returns the fits of a run's series up to that run, oldest first.
	History(ctx context.Context, last *schemas.Run) ([]schemas.Result, error)
	// Inputs yields the market data that each of some runs was given. It may reach past the run's as-of time.
	Inputs(ctx context.Context, runs []schemas.Run) (iter.Seq2[int, *schemas.Records], error)
	// Market returns the records of one kind from one date to another. An empty entity selects all.
	Market(ctx context.Context, kind schemas.Kind, entity string, from, until schemas.Date) (schemas.Records, error)
}

// Setting is where and when an analysis runs.
type Setting struct {
	Source Source
	Models fit.Catalogue
	// AsOf is by default the time of the newest fit used, or with no fit the end of Today.
	AsOf  *schemas.Moment
	Today schemas.Date
	// Canonical, unless it is nil, resolves an entity's aliases.
	Canonical func(entity string) string
	// Workers has no bearing on any figure.
	Workers int
}

// Report is a finished run.
type Report struct {
	schemas.RiskRun
	Sections []Section
}

// Result returns the report as it is stored.
func (r *Report) Result() *schemas.RiskResult {
	result := &schemas.RiskResult{RiskRun: r.RiskRun, Figures: []schemas.RiskFigure{}}
	for _, section := range r.Sections {
		result.Figures = append(result.Figures, section.Figures...)
	}
	return result
}

// Run runs an analysis. If that fails it returns the error, and a report that holds the reason and no figure.
func Run(ctx context.Context, kind schemas.AnalysisKind, name string, analysis Analysis, setting Setting) (*Report, error) {
	book := NewBook(analysis.Shared(), setting)
	sections, err := guarded(ctx, analysis, book)
	if err == nil {
		err = checkFigures(sections)
	}
	settings, marshalErr := json.Marshal(analysis)
	if name == "" {
		name = string(kind) + "-" + digest(settings)[:8]
	}
	report := &Report{RiskRun: book.describe(kind, name, settings)}
	switch err = errors.Join(err, marshalErr); {
	case err != nil:
		report.Status, report.Reason = schemas.Failed, new(err.Error())
		report.RiskID = digest(fmt.Append(nil, report.RiskID, err))
		return report, err
	case len(book.doubts) > 0:
		report.Status, report.Reason = schemas.Suspect, new(strings.Join(book.doubts, "; "))
	}
	report.Sections = sections
	return report, nil
}

// guarded keeps a fault in one analysis from ending a service.
func guarded(ctx context.Context, analysis Analysis, book *Book) (_ []Section, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("the analysis panicked: %v", cause)
		}
	}()
	return analysis.Run(ctx, book)
}

func checkFigures(sections []Section) error {
	for _, section := range sections {
		for _, figure := range section.Figures {
			if !valid.Finite(figure.Value) || figure.StdError != nil && !valid.Finite(*figure.StdError) {
				return fmt.Errorf("%s cannot be worked out from these inputs (%s)", figure.Name, strings.TrimSpace(section.Name+" "+figure.Entity))
			}
		}
	}
	return nil
}

func (b *Book) describe(kind schemas.AnalysisKind, name string, settings []byte) schemas.RiskRun {
	asOf, date := b.AsOf()
	run := schemas.RiskRun{
		RiskKey: schemas.RiskKey{Analysis: name, Kind: kind, AsOf: asOf.UTC().Truncate(time.Microsecond), Date: date, Status: schemas.OK},
		RunIDs:  append([]string{}, slices.Sorted(maps.Keys(b.used))...), Notes: append([]string{}, b.notes...),
		Measure: b.measure, Settings: string(settings), Version: version.String(),
	}
	run.RiskID = digest(fmt.Appendf(nil, "%q %d %s %q %x", name, run.AsOf.UnixMicro(), settings, run.RunIDs, b.read.Sum(nil)))
	return run
}

func digest(text []byte) string {
	sum := sha256.Sum256(text)
	return hex.EncodeToString(sum[:16])
}
