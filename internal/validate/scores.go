package validate

import (
	"context"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/schemas"
)

// Score names what firms are ranked by. A higher one is riskier, except for [ScoreDistance].
type Score string

// The usual scores. Any other is the name of a published parameter.
const (
	ScorePD       Score = "pd"
	ScoreDistance Score = "distance_to_default"
)

// risk turns a value of the score so that more is riskier.
func (s Score) risk(value float64) float64 {
	if s == ScoreDistance {
		return -value
	}
	return value
}

// Ranking is how well a score has ranked firms.
type Ranking struct {
	Score Score `json:"score"`
	// HorizonYears and Measure are those of a PD.
	HorizonYears float64         `json:"horizon_years,omitempty"`
	Measure      schemas.Measure `json:"measure,omitempty"`
	// Unscored counts the fits that did not publish the score.
	Unscored int        `json:"unscored"`
	CDS      *Agreement `json:"cds,omitempty"`
	Defaults *Foresight `json:"defaults,omitempty"`
}

// A reading is a firm's score on a date, turned so that more is riskier.
type reading struct {
	firm string
	// period is the first day of the one that holds the date, so that firms with other holidays still meet.
	date, period schemas.Date
	risk         float64
}

// rank adds each score's record against CDS, unless the fits have seen those, and against defaults.
func (s *study) rank(ctx context.Context, fits []*schemas.Result, lastFits map[string]schemas.Date, kinds target.Kinds, report *Report) error {
	scores := s.Scores
	if len(scores) == 0 {
		scores = []Score{ScorePD, ScoreDistance}
	}
	for _, score := range scores {
		readings, unscored := s.read(fits, score)
		if len(readings) == 0 {
			s.noteUnscored(score, kinds, report)
			continue
		}
		ranking := Ranking{Score: score, Unscored: unscored, Defaults: s.foresight(score, readings, lastFits, report)}
		if score == ScorePD {
			ranking.HorizonYears, ranking.Measure = s.HorizonYears, s.Measure
		}
		if !kinds.Has(target.CDS) {
			if err := s.readSpreads(ctx); err != nil {
				return err
			}
			ranking.CDS = s.agreement(readings, report)
		}
		if ranking.CDS != nil || ranking.Defaults != nil {
			report.Rankings = append(report.Rankings, ranking)
		}
	}
	return nil
}

func (s *study) noteUnscored(score Score, kinds target.Kinds, report *Report) {
	switch asked := len(s.Scores) > 0; {
	case score == ScorePD && (asked || kinds != target.Options): // Most models of options have no default.
		report.note("no fit has a %s PD at %g years; --measure and --horizon pick among those published", s.Measure, s.HorizonYears)
	case asked:
		report.note("no fit has the parameter %s; --score takes %s or a name that recal show prints", score, ScorePD)
	}
}

// read returns the readings in the order of the fits. Each member of a group has its own.
func (s *study) read(fits []*schemas.Result, score Score) (readings []reading, unscored int) {
	for _, r := range fits {
		scored := false
		add := func(member *string, value float64) {
			if firm := firmOf(r, member); !s.defaults.holds(firm, r.Date) {
				readings, scored = append(readings, reading{firm, r.Date, s.Every.Start(r.Date), score.risk(value)}), true
			}
		}
		for _, row := range r.DefaultProbabilities {
			if score == ScorePD && row.Measure == s.Measure && row.HorizonYears == s.HorizonYears {
				add(row.Member, row.PD)
			}
		}
		for _, p := range r.Parameters {
			if p.Name == string(score) {
				add(p.Member, p.Value)
			}
		}
		if !scored {
			unscored++
		}
	}
	return readings, unscored
}

// lastFits returns the last date on which each firm had a fit that did not fail.
func lastFits(all []schemas.Result) map[string]schemas.Date {
	last := map[string]schemas.Date{}
	for i := range all {
		r := &all[i]
		for _, p := range r.Parameters {
			firm := firmOf(r, p.Member)
			if date, seen := last[firm]; !seen || date < r.Date {
				last[firm] = r.Date
			}
		}
	}
	return last
}
