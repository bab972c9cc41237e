package validate

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/recal/recal/schemas"
)

// Foresight is how well a score has told the firms that were about to default from the rest.
type Foresight struct {
	WithinYears float64 `json:"within_years"`
	// AUC is the chance that a score that a default followed was riskier than one that none did.
	AUC *float64 `json:"auc,omitempty"`
	// Defaulted and Survived count those scores, and Censored the ones whose firm was not followed for long enough.
	Defaulted int `json:"defaulted"`
	Survived  int `json:"survived"`
	Censored  int `json:"censored"`
	// FalseAlarms is the share of the survivors' scores that raised the alarm.
	FalseAlarms *float64 `json:"false_alarms,omitempty"`
	Leads       []Lead   `json:"leads"`
}

// Lead is the warning that a score gave of one default.
type Lead struct {
	Entity string       `json:"entity"`
	Date   schemas.Date `json:"date"`
	// Days is how long before the default the alarm began that lasted until it, and 0 if there was none. It is nil if the
	// firm had no score within the horizon.
	Days *int `json:"days,omitempty"`
	// FromFirstFit says that the alarm was on from the first score, so the lead may have been longer.
	FromFirstFit bool `json:"from_first_fit,omitempty"`
}

func (s *study) withinDays() schemas.Date { return schemas.Date(math.Round(365 * s.WithinYears)) }

func (s *study) foresight(score Score, readings []reading, lastFits map[string]schemas.Date, report *Report) *Foresight {
	s.noteStrangers(lastFits, report)
	alarms := s.alarms(score, readings)
	f := &Foresight{WithinYears: s.WithinYears, Leads: s.leads(readings, alarms)}
	if len(f.Leads) == 0 {
		report.note("no firm is known to have defaulted after one of these fits; --defaults names a file of entity and date, for AUC and lead time")
		return nil
	}
	if s.AlarmLevel == nil && len(alarms) == 0 {
		report.note("no score is alone in the riskiest %g%% of its date's firms; see --alarm-share and --alarm-level", 100*s.AlarmShare)
	}
	var defaulted, survived []float64
	falseAlarms, end := 0.0, s.endOfRecord(lastFits)
	for _, r := range readings {
		horizon := r.date + s.withinDays()
		switch date, defaults := s.defaults.next(r.firm, r.date); {
		// Defaults alone would be known of the last dates, and a bad market then would flatter the score.
		case horizon > end, !defaults && s.CompleteUntil == 0 && horizon > lastFits[r.firm]:
			f.Censored++
		case defaults && date <= horizon:
			defaulted = append(defaulted, r.risk)
		default:
			if survived = append(survived, r.risk); alarms[r] {
				falseAlarms++
			}
		}
	}
	f.Defaulted, f.Survived = len(defaulted), len(survived)
	if f.AUC, f.FalseAlarms = known(auc(defaulted, survived)), known(falseAlarms/float64(len(survived))); f.AUC == nil {
		report.note("AUC needs both defaults and survivals among scores that were followed for %g years; see --within, and "+
			"--defaults-until if the list of defaults is complete past the last fit", s.WithinYears)
	}
	return f
}

// noteStrangers names the listed firms that have no fits, as a misspelt one would pass for a survivor.
func (s *study) noteStrangers(lastFits map[string]schemas.Date, report *Report) {
	const named = 5
	var strangers []string
	for _, e := range s.Events {
		if _, fitted := lastFits[e.Entity]; !fitted && len(s.Entities) == 0 && !slices.Contains(strangers, e.Entity) {
			strangers = append(strangers, e.Entity)
		}
	}
	if n := len(strangers); n > 0 {
		report.note("%d of the listed defaulters have no fits, among them %q; aliases join other names", n, strangers[:min(n, named)])
	}
}

// endOfRecord is the last date up to which defaults are known.
func (s *study) endOfRecord(lastFits map[string]schemas.Date) schemas.Date {
	if s.CompleteUntil != 0 {
		return s.CompleteUntil
	}
	end := firstDate
	for _, date := range lastFits {
		end = max(end, date)
	}
	return end
}

// alarms are the readings that raise one. Each depends only on its own period, and firms that tie share the lower place.
func (s *study) alarms(score Score, readings []reading) map[reading]bool {
	const rounding = 1e-9
	alarms := map[reading]bool{}
	for _, peers := range groupBy(readings, func(r reading) schemas.Date { return r.period }) {
		slices.SortFunc(peers, func(a, b reading) int { return cmp.Compare(b.risk, a.risk) })
		firstSafe := min(int(s.AlarmShare*float64(len(peers))+rounding), len(peers)-1)
		for _, r := range peers {
			if s.AlarmLevel == nil && r.risk > peers[firstSafe].risk || s.AlarmLevel != nil && r.risk >= score.risk(*s.AlarmLevel) {
				alarms[r] = true
			}
		}
	}
	return alarms
}

// leads has a row for each default that followed some reading.
func (s *study) leads(readings []reading, alarms map[reading]bool) (leads []Lead) {
	firms := groupBy(readings, func(r reading) string { return r.firm })
	for _, firm := range slices.Sorted(maps.Keys(firms)) {
		slices.SortStableFunc(firms[firm], func(a, b reading) int { return cmp.Compare(a.date, b.date) })
		runUps := groupBy(firms[firm], func(r reading) schemas.Date { date, _ := s.defaults.next(firm, r.date); return date })
		for _, spell := range s.defaults[firm] {
			if runUp := runUps[spell.from]; len(runUp) > 0 {
				leads = append(leads, s.lead(runUp, spell.from, alarms))
			}
		}
	}
	return leads
}

func (s *study) lead(runUp []reading, date schemas.Date, alarms map[reading]bool) Lead {
	lead := Lead{Entity: runUp[0].firm, Date: date}
	if date-runUp[len(runUp)-1].date > s.withinDays() {
		return lead
	}
	lead.Days = new(0)
	for i := len(runUp) - 1; i >= 0 && alarms[runUp[i]]; i-- {
		*lead.Days, lead.FromFirstFit = int(date-runUp[i].date), i == 0
	}
	return lead
}
