package validate

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/recal/recal/internal/lake"
	"github.com/recal/recal/models/intensity"
	"github.com/recal/recal/schemas"
)

// fewestPairs is the size of the smallest sample whose rank correlation counts.
const fewestPairs = 5

// Agreement is Spearman's rank correlation of a score with CDS spreads. It is positive if riskier firms pay more.
type Agreement struct {
	Tenor schemas.Tenor `json:"tenor"`
	Pairs int           `json:"pairs"`
	// Unquoted counts the scores that had no spread.
	Unquoted int      `json:"unquoted"`
	Pooled   *float64 `json:"pooled,omitempty"`
	// PerDate is across the firms of each date, and PerFirm through time for each firm.
	PerDate MeanCorrelation `json:"per_date"`
	PerFirm MeanCorrelation `json:"per_firm"`
}

// MeanCorrelation is the mean over some Samples. Others were LeftOut as too small, or as never varying.
type MeanCorrelation struct {
	Mean    *float64 `json:"mean,omitempty"`
	Samples int      `json:"samples"`
	LeftOut int      `json:"left_out"`
}

type spread struct {
	firm, curve string
	date        schemas.Date
	bp          float64
}

// spreads hold one curve of each firm, by date.
type spreads struct {
	byFirm map[string][]spread
	// choseCurve says that some firm had several.
	choseCurve bool
}

// readSpreads takes the archived quotes, and for a firm that is quoted upfront the par spreads of its hazard curves.
func (s *study) readSpreads(ctx context.Context) error {
	if s.spreads != nil {
		return nil
	}
	archived, err := s.Lake.Market(ctx, schemas.KindCDS, "", max(s.From-schemas.Date(s.MaxAgeDays), firstDate), s.Until)
	if err != nil {
		return err
	}
	var quoted []spread
	upfront := map[string]bool{}
	for i := range archived.CDS {
		switch q := &archived.CDS[i]; {
		case q.Tenor.Years() != s.Tenor.Years():
		case q.SpreadBP == nil:
			upfront[q.Entity] = true
		case *q.SpreadBP > 0:
			quoted = append(quoted, spread{q.Entity, q.CurveName(), q.Date, *q.SpreadBP})
		}
	}
	fitted, err := s.fittedSpreads(ctx, slices.Sorted(maps.Keys(upfront)))
	s.spreads = newSpreads(slices.Concat(fitted, quoted), s.Curve)
	return err
}

func (s *study) fittedSpreads(ctx context.Context, firms []string) (fitted []spread, _ error) {
	if len(firms) == 0 {
		return nil, nil
	}
	curves, err := s.Lake.Results(ctx, lake.Query{
		Entities: firms, Models: []string{intensity.Hazard{}.Spec().Name}, Statuses: []schemas.Status{schemas.OK},
	})
	for i := range curves {
		for _, row := range curves[i].DefaultProbabilities {
			if r := &curves[i]; row.HorizonYears == s.Tenor.Years() && row.ParSpreadBP != nil {
				fitted = append(fitted, spread{r.Entity, r.Curve, r.Date, *row.ParSpreadBP})
			}
		}
	}
	return fitted, err
}

// newSpreads keeps the curve that is named, or else each firm's fullest. Of one date's spreads the last given counts.
func newSpreads(all []spread, curve string) *spreads {
	s := &spreads{byFirm: map[string][]spread{}}
	for firm, own := range groupBy(all, func(q spread) string { return q.firm }) {
		curves, name := groupBy(own, func(q spread) string { return q.curve }), curve
		if name == "" {
			name = slices.MaxFunc(slices.Sorted(maps.Keys(curves)), func(a, b string) int { return len(curves[a]) - len(curves[b]) })
			s.choseCurve = s.choseCurve || len(curves) > 1
		}
		slices.SortStableFunc(curves[name], func(a, b spread) int { return cmp.Compare(a.date, b.date) })
		s.byFirm[firm] = curves[name]
	}
	return s
}

// on returns a firm's newest spread that is no later than a date, and at most so many days older.
func (s *spreads) on(firm string, date schemas.Date, maxAgeDays int) (bp float64, ok bool) {
	own := s.byFirm[firm]
	after, _ := slices.BinarySearchFunc(own, date+1, func(q spread, d schemas.Date) int { return cmp.Compare(q.date, d) })
	if after == 0 || int(date-own[after-1].date) > maxAgeDays {
		return 0, false
	}
	return own[after-1].bp, true
}

type pair struct {
	reading
	bp float64
}

func (s *study) agreement(readings []reading, report *Report) *Agreement {
	var pairs []pair
	for _, r := range readings {
		if bp, ok := s.spreads.on(r.firm, r.date, s.MaxAgeDays); ok {
			pairs = append(pairs, pair{r, bp})
		}
	}
	if len(pairs) < fewestPairs {
		report.note("%d scores have a %s CDS spread at most %d days old, and a rank correlation needs %d; give the backfill "+
			"the CDS files too, under the same entities, or see --tenor, --curve and --max-age", len(pairs), s.Tenor, s.MaxAgeDays, fewestPairs)
		return nil
	}
	if s.spreads.choseCurve {
		report.note("a firm with several CDS curves is ranked by its fullest; --curve names another")
	}
	return &Agreement{
		Tenor: s.Tenor, Pairs: len(pairs), Unquoted: len(readings) - len(pairs), Pooled: known(correlation(pairs)),
		PerDate: meanCorrelation(pairs, func(p pair) schemas.Date { return p.period }),
		PerFirm: meanCorrelation(pairs, func(p pair) string { return p.firm }),
	}
}

func correlation(pairs []pair) float64 {
	risks, bps := make([]float64, len(pairs)), make([]float64, len(pairs))
	for i, p := range pairs {
		risks[i], bps[i] = p.risk, p.bp
	}
	return spearman(risks, bps)
}

func meanCorrelation[K cmp.Ordered](pairs []pair, key func(pair) K) MeanCorrelation {
	var found []float64
	samples := groupBy(pairs, key)
	for _, k := range slices.Sorted(maps.Keys(samples)) {
		if rho := correlation(samples[k]); len(samples[k]) >= fewestPairs && !math.IsNaN(rho) {
			found = append(found, rho)
		}
	}
	return MeanCorrelation{Mean: known(stat.Mean(found, nil)), Samples: len(found), LeftOut: len(samples) - len(found)}
}
