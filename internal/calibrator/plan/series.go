package plan

import (
	"cmp"
	"encoding/json"
	"math"
	"slices"
	"time"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/fit/view"
	"github.com/recal/recal/market"
	"github.com/recal/recal/schemas"
)

const always = schemas.Date(math.MaxInt32)

// series is one calibration of one entity and curve.
type series struct {
	index    *Index
	member   schemas.Member
	settings target.Settings
	session  market.Session
	// read holds the batches of each kind of data that the fit reads.
	read map[schemas.Kind]dated
	// lead is the first kind fitted, whose dates are those of the fits.
	lead dated
}

// dated is a history with its dates worked out.
type dated struct {
	history
	dates []schemas.Date
}

// series returns one series for each CDS curve fitted, and otherwise just one, even for an entity with no data.
func (ix *Index) series(calibration *Calibration, entity string, facts target.Facts) ([]*series, error) {
	settings, ok := calibration.Overrides[entity]
	if !ok {
		settings = calibration.Settings
	}
	curves := []history{nil}
	if cds := ix.of(entity, schemas.KindCDS); settings.Fit.Has(target.CDS) && len(cds) > 0 {
		curves = cds.curves()
	}
	all := make([]*series, len(curves))
	for i, curve := range curves {
		s := &series{index: ix, member: schemas.Member{Entity: entity}, settings: settings, read: map[schemas.Kind]dated{}}
		for _, kind := range (settings.Fit | settings.Reads).List() {
			h := ix.of(entity, kind)
			if kind == schemas.KindCDS && curve != nil {
				h, s.member.Curve = curve, curve[0].Curve
			}
			s.read[kind] = dated{h, h.dates()}
		}
		s.lead = s.read[settings.Fit.List()[0]]
		if err := s.describe(facts); err != nil {
			return nil, err
		}
		all[i] = s
	}
	return all, nil
}

func (s *series) describe(facts target.Facts) (err error) {
	if len(s.lead.history) > 0 { // The zone is the oldest data's, so that later data cannot change an earlier fit.
		oldest := slices.MinFunc(s.lead.history, func(a, b *schemas.BatchRef) int { return cmp.Compare(a.Dates[0], b.Dates[0]) })
		facts.Timezone = cmp.Or(facts.Timezone, oldest.Zone)
	}
	if s.session, err = market.NewSession(facts.Timezone, facts.Close); err != nil {
		return err
	}
	if s.member.Facts, err = json.Marshal(facts); err != nil {
		return err
	}
	s.member.Settings, err = s.settings.Encode()
	return err
}

// lastDate is the last date on which every kind fitted is still quoted.
func (s *series) lastDate() schemas.Date {
	last := always
	for _, kind := range s.settings.Fit.List() {
		if dates := s.read[kind].dates; len(dates) > 0 {
			last = min(last, dates[len(dates)-1])
		}
	}
	return last
}

// depth is how many dates of a kind a view may draw on. A day's records may all be later than an as-of time within
// it, so there is always one to spare.
func (s *series) depth(kind schemas.Kind) int {
	switch kind {
	case schemas.KindEquity:
		return s.settings.Window + view.EquityMargin + 2
	case schemas.KindRates:
		return s.settings.RateWindow + 2
	case schemas.KindCDS:
		return 3
	case schemas.KindDefaultRates:
		return math.MaxInt32
	}
	return 2
}

// inputs lists the batches that views at the given times can draw on.
func (s *series) inputs(times []time.Time) []string {
	entity := s.member.Entity
	first, until := s.session.DateOf(times[0]), s.session.DateOf(times[len(times)-1])
	inputs := s.index.of(entity, schemas.KindEvents).between(-always, always)
	ratesFrom := first - 2 // A weekend goes back to its Friday.
	for _, kind := range (s.settings.Fit | s.settings.Reads).List() {
		h := s.read[kind]
		from := back(h.dates, first+1, s.depth(kind))
		if kind == schemas.KindOptions {
			inputs = append(inputs, s.chains(h.history, from, until, times)...)
			continue
		}
		inputs = append(inputs, h.between(from, until)...)
		if kind == schemas.KindEquity {
			ratesFrom = min(ratesFrom, from)
			inputs = append(inputs, s.index.of(entity, schemas.KindBalanceSheets).between(-always, always)...)
			chains := s.index.of(entity, schemas.KindOptions) // A chain of a bar's own date gives its traded price.
			inputs = append(inputs, s.chains(chains, back(h.dates, first+1, 2), back(h.dates, until+1, 1), times)...)
		}
	}
	if s.settings.Rate == nil && s.settings.Fit != target.Rates {
		for _, curve := range s.index.rates {
			inputs = append(inputs, curve.between(back(curve.dates, ratesFrom, 1), until)...)
		}
	}
	return inputs
}
