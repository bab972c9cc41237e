package dashboard

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/recal/recal/internal/current"
	"github.com/recal/recal/schemas"
)

// board is the document behind the first page.
type board struct {
	Rows []boardRow `json:"rows"`
	// Dropped is what reading dropped and no page of an entity shows, such as whole files.
	Dropped tally `json:"dropped"`
}

// boardRow is the last attempt of a series.
type boardRow struct {
	Entity      string         `json:"entity"`
	Curve       string         `json:"curve"`
	Calibration string         `json:"calibration"`
	Model       string         `json:"model"`
	Status      schemas.Status `json:"status"`
	Reason      *string        `json:"reason,omitempty"`
	Date        schemas.Date   `json:"date"`
	// QuotedAt is the time from which the fit's age runs.
	QuotedAt time.Time     `json:"quoted_at"`
	RMSE     *float64      `json:"rmse,omitempty"`
	RMSEUnit *schemas.Unit `json:"rmse_unit,omitempty"`
	// PDs leaves out those of a group's members.
	PDs     []headlinePD  `json:"pds,omitempty"`
	Members []string      `json:"members,omitempty"`
	Pin     *schemas.Mark `json:"pin,omitempty"`
}

type headlinePD struct {
	Measure      schemas.Measure `json:"measure"`
	HorizonYears float64         `json:"horizon_years"`
	PD           figure          `json:"pd"`
}

func (s *Source) board(ctx context.Context) (*board, error) {
	query := s.query(s.Entities)
	query.Latest = true
	results, err := s.Lake.Results(ctx, query)
	if err != nil {
		return nil, err
	}
	pins, err := s.pins(ctx)
	if err != nil {
		return nil, err
	}
	b, fitted := &board{Rows: make([]boardRow, len(results))}, map[string]bool{}
	for i := range results {
		b.Rows[i], fitted[results[i].Entity] = newBoardRow(&results[i]), true
		b.Rows[i].Pin = pins[current.Key(&results[i].Run)]
	}
	pageless := func(entity string) bool {
		return !fitted[entity] && (len(s.Entities) == 0 || slices.Contains(s.Entities, entity))
	}
	return b, s.readRejects(ctx, pageless, b.Dropped.add)
}

func newBoardRow(r *schemas.Result) boardRow {
	row := boardRow{
		Entity: r.Entity, Curve: r.Curve, Calibration: r.Calibration, Model: r.Model, Status: r.Status, Reason: r.Reason,
		Date: r.Date, QuotedAt: *cmp.Or(r.DataAsOf, &r.AsOf), RMSE: r.RMSE, RMSEUnit: r.RMSEUnit,
	}
	for _, p := range r.DefaultProbabilities {
		switch {
		case p.Member == nil && slices.Contains(headlineHorizons, p.HorizonYears):
			row.PDs = append(row.PDs, headlinePD{p.Measure, p.HorizonYears, figure(p.PD)})
		case p.Member != nil && !slices.Contains(row.Members, *p.Member):
			row.Members = append(row.Members, *p.Member)
		}
	}
	return row
}

// pins returns the pins in force, by the key of their series. As for pricers, pins do not apply to the past.
func (s *Source) pins(ctx context.Context) (map[string]*schemas.Mark, error) {
	if s.AsOf != nil {
		return nil, nil
	}
	marks, err := s.Lake.Marks(ctx)
	return current.Pins(marks), err
}

func (b *board) entities() (names []string) {
	for i := range b.Rows {
		names = append(names, b.Rows[i].Entity)
	}
	return slices.Compact(names)
}
