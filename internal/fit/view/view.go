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
	// Missing are the kinds to be fitted of which nothing is known.
	Missing target.Kinds
	// Quoted is the time of the quotes to be fitted, from which their age runs. Of several kinds it is the oldest's.
	Quoted time.Time
	// RateChoices names the rate curves that would have done, the chosen one first.
	RateChoices []string
	// Findings are what is amiss with the data but does not show in the records, and Rejects the records left out.
	Findings []Finding
	Rejects  []schemas.Reject
}

// Finding is a flag for a fit, which makes it suspect if a doubt is given.
type Finding struct {
	Flag  schemas.Flag
	Doubt string
}

// At returns what was known at asOf, of the kinds of data that the settings read.
func (d *Data) At(asOf time.Time) *View {
	if d.lastReceived.After(asOf) {
		return d.receivedBy(asOf).At(asOf)
	}
	v := &View{View: target.View{Entity: d.entity, Curve: d.curve, AsOf: asOf, Session: d.session, Facts: d.facts}}
	v.Date = d.session.DateOf(asOf)
	for v.Date.Weekday() == time.Saturday || v.Date.Weekday() == time.Sunday {
		v.Date-- // An entity that is quoted at weekends gets its date back below.
	}
	var barDigests []digest
	reads := d.settings.Fit | d.settings.Reads
	if reads.Has(target.Equity) {
		barDigests = d.addEquity(v)
		d.note(v, target.Equity, typical(v.Equity[max(len(v.Equity)-1, 0):]))
	}
	if reads.Has(target.Options) {
		d.note(v, target.Options, d.addOptions(v))
	}
	if reads.Has(target.CDS) {
		v.CDS = d.cdsCurve(asOf)
		d.note(v, target.CDS, typical(v.CDS))
	}
	if reads.Has(target.DefaultRates) {
		v.DefaultRates = knownBy(d, d.records.DefaultRates, asOf)
		d.note(v, target.DefaultRates, typical(v.DefaultRates[max(len(v.DefaultRates)-1, 0):]))
	}
	if reads.Has(target.Transitions) {
		v.Transitions = lastDay(d, d.records.Transitions, asOf)
		d.note(v, target.Transitions, typical(v.Transitions))
	}
	d.addSheetConflicts(v)
	v.Events = d.eventsKnown(asOf)
	v.Hash = d.hashView(v, barDigests, d.addRates(v))
	return v
}

// note records when one kind of data was quoted. The stamp is nil if there is none.
func (d *Data) note(v *View, kind target.Kinds, stamp *schemas.Stamp) {
	switch {
	case !d.settings.Fit.Has(kind):
	case stamp == nil:
		v.Missing |= kind
	default:
		if v.Date = max(v.Date, stamp.Date); v.Quoted.IsZero() || d.known(stamp).Before(v.Quoted) {
			v.Quoted = d.known(stamp)
		}
	}
}

// addOptions puts the chain or the surface in the view, whichever is newer, and returns its stamp.
func (d *Data) addOptions(v *View) *schemas.Stamp {
	chain, surface := snapshot(d, records.Options, v.AsOf), snapshot(d, records.VolSurface, v.AsOf)
	if chain == nil || surface != nil && d.known(typical(surface)).After(d.known(typical(chain))) {
		v.Options, v.VolSurface = nil, surface
		return typical(surface)
	}
	v.Options = chain
	return typical(chain)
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

// typical returns the median stamp, so that one fresh quote does not make an old chain look fresh.
func typical[T any, P records.Record[T]](rows []T) *schemas.Stamp {
	if len(rows) == 0 {
		return nil
	}
	stamps := make([]*schemas.Stamp, len(rows))
	for i := range rows {
		stamps[i] = P(&rows[i]).Stamped()
	}
	slices.SortFunc(stamps, records.CompareStamps)
	return stamps[len(stamps)/2]
}
