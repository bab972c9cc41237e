package view

import (
	"slices"
	"time"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/records"
	"github.com/recal/recal/schemas"
)

// View is a market view with what the judging of its fit needs.
type View struct {
	target.View
	// Hash covers all that a fit can see but the as-of time of day, and not where the records were read.
	Hash string
	// Newest is the time of the newest quote of the kind fitted, and zero if there is none.
	Newest time.Time
	// RateChoices names the rate curves that would have done, the chosen one first.
	RateChoices []string
}

// At returns what was known at asOf, for a fit to the kind of data that the settings name.
func (d *Data) At(asOf time.Time) *View {
	v := &View{View: target.View{Entity: d.entity, Curve: d.curve, AsOf: asOf, Session: d.session, Facts: d.facts}}
	var newest *schemas.Stamp
	var barDigests []digest
	switch d.settings.Fit {
	case schemas.KindOptions:
		v.Options, v.VolSurface = snapshot(d, records.Options, asOf), snapshot(d, records.VolSurface, asOf)
		chain, surface := newestOf(v.Options), newestOf(v.VolSurface)
		if chain == nil || surface != nil && d.known(surface).After(d.known(chain)) {
			newest, v.Options = surface, nil
		} else {
			newest, v.VolSurface = chain, nil
		}
	case schemas.KindCDS:
		v.CDS = latestOfEach(records.CDS, lastDay(d, d.records.CDS, asOf), false)
		newest = newestOf(v.CDS)
	case schemas.KindEquity:
		barDigests = d.addEquity(v)
		newest = newestOf(v.Equity[max(len(v.Equity)-1, 0):])
	}
	v.Date = d.businessDate(asOf, newest)
	if newest != nil {
		v.Newest = d.known(newest)
	}
	v.Events = d.eventsKnown(asOf)
	v.Hash = hashView(v, barDigests, d.addRates(v))
	return v
}

// businessDate takes a weekend back to its Friday, unless the entity is quoted at weekends.
func (d *Data) businessDate(asOf time.Time, newest *schemas.Stamp) schemas.Date {
	date := d.session.DateOf(asOf)
	for date.Weekday() == time.Saturday || date.Weekday() == time.Sunday {
		date--
	}
	if newest != nil {
		return max(date, newest.Date)
	}
	return date
}

// eventsKnown counts an event as known from the start of its day, since that is when it moves prices.
func (d *Data) eventsKnown(asOf time.Time) []schemas.Event {
	today := d.session.DateOf(asOf)
	return slices.DeleteFunc(slices.Clone(d.records.Events), func(e schemas.Event) bool {
		happened := e.Date <= today && (e.Time == nil || !e.Time.After(asOf))
		announced := e.Announced != nil && !d.session.Close(*e.Announced).After(asOf)
		return !happened && !announced
	})
}

func newestOf[T any, P records.Record[T]](rows []T) *schemas.Stamp {
	var newest *schemas.Stamp
	for i := range rows {
		if stamp := P(&rows[i]).Stamped(); newest == nil || records.CompareTimes(stamp, newest) > 0 {
			newest = stamp
		}
	}
	return newest
}
