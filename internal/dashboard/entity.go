package dashboard

import (
	"context"
	"slices"

	"github.com/recal/recal/internal/current"
	"github.com/recal/recal/internal/lake"
	"github.com/recal/recal/schemas"
)

// entity is the document behind an entity's page.
type entity struct {
	Series []*series `json:"series"`
	// Dropped is what was dropped when the entity's files were read.
	Dropped tally `json:"dropped"`
}

// series is one calibration of one curve.
type series struct {
	Last *detail `json:"last"`
	// Earlier is the newest fit with numbers, if the last attempt failed.
	Earlier *detail       `json:"earlier,omitempty"`
	Pin     *schemas.Mark `json:"pin,omitempty"`
	History history       `json:"history"`
}

// detail is a result with its quotes in brief and its rejects counted.
type detail struct {
	schemas.Result
	Quotes  []quote `json:"quotes,omitempty"`
	Dropped tally   `json:"dropped,omitempty"`
}

// quote is what a chart needs of a residual.
type quote struct {
	Kind   schemas.QuoteKind `json:"kind"`
	Unit   schemas.Unit      `json:"unit"`
	Member *string           `json:"member,omitempty"`
	Expiry *schemas.Date     `json:"expiry,omitempty"`
	Years  figure            `json:"years"`
	Strike *float64          `json:"strike,omitempty"`
	Market figure            `json:"market"`
	Model  figure            `json:"model"`

	Forward *figure `json:"forward,omitempty"`
	Bid     *figure `json:"bid,omitempty"`
	Ask     *figure `json:"ask,omitempty"`
}

func newDetail(result *schemas.Result) *detail {
	d := &detail{Result: *result}
	for _, r := range result.Residuals {
		d.Quotes = append(d.Quotes, quote{
			Kind: r.Kind, Unit: r.Unit, Member: r.Member, Expiry: r.Expiry, Years: figure(r.ExpiryYears), Strike: r.Strike,
			Market: figure(r.MarketValue), Model: figure(r.ModelValue),
			Forward: (*figure)(r.Forward), Bid: (*figure)(r.Bid), Ask: (*figure)(r.Ask),
		})
	}
	for i := range result.Rejects {
		d.Dropped.add(&result.Rejects[i])
	}
	d.Residuals, d.Rejects = nil, nil
	d.Curves = slices.DeleteFunc(d.Curves, func(k schemas.Knot) bool { return k.Kind != schemas.CurveImpliedSpread })
	return d
}

// entities returns the documents of some entities, by name. One with no fits has a document with no series.
func (s *Source) entities(ctx context.Context, names []string) (map[string]*entity, error) {
	query := s.query(names)
	query.Outline = &lake.Outline{HorizonsYears: headlineHorizons}
	outlines, err := s.Lake.Results(ctx, query)
	if err != nil {
		return nil, err
	}
	all := splitSeries(outlines)
	details, err := s.details(ctx, all)
	if err != nil {
		return nil, err
	}
	pins, err := s.pins(ctx)
	if err != nil {
		return nil, err
	}
	documents := map[string]*entity{}
	for _, name := range names {
		documents[name] = &entity{Series: []*series{}}
	}
	for _, fits := range all {
		shown := shownRuns(fits)
		one := &series{Last: details[shown[0].RunID], Pin: pins[current.Key(&shown[0])], History: newHistory(fits)}
		if len(shown) > 1 {
			one.Earlier = details[shown[1].RunID]
		}
		if document := documents[shown[0].Entity]; one.Last != nil {
			document.Series = append(document.Series, one)
		}
	}
	wanted := func(name string) bool { return documents[name] != nil }
	return documents, s.readRejects(ctx, wanted, func(r *schemas.Reject) { documents[valueOf(r.Entity)].Dropped.add(r) })
}

// shownRuns returns a series' last attempt, and if that failed the newest fit that did not.
func shownRuns(fits []schemas.Result) []schemas.Run {
	runs := []schemas.Run{fits[len(fits)-1].Run}
	for i := len(fits) - 2; i >= 0 && runs[0].Status == schemas.Failed; i-- {
		if fits[i].Status != schemas.Failed {
			return append(runs, fits[i].Run)
		}
	}
	return runs
}

// details returns the shown runs in full, by run ID, even if a correction has replaced them meanwhile.
func (s *Source) details(ctx context.Context, all [][]schemas.Result) (map[string]*detail, error) {
	var runs []schemas.Run
	var ids []string
	for _, fits := range all {
		for _, run := range shownRuns(fits) {
			runs, ids = append(runs, run), append(ids, run.RunID)
		}
	}
	results, err := s.Lake.Runs(ctx, lake.Query{Residuals: true, Migrations: true, Rejects: true}.Around(runs), ids)
	details := map[string]*detail{}
	for id, result := range results {
		details[id] = newDetail(result)
	}
	return details, err
}
