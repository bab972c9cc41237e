package scan

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/recal/recal/feeds/internal/cell"
	"github.com/recal/recal/schemas"
)

var (
	clockField = NewField("time", Text, "quote time")
	zoneField  = NewField("timezone", Text, "tz")
	// indexKeys head the index that pandas saves with a frame.
	indexKeys = []string{"", "index", "unnamed0", "indexlevel0"}
)

// stamper knows where a table keeps its dates and entities.
type stamper struct {
	date, clock, zone, entity *Column
	// timed is set if the dates have times of day, so that a midnight among them is one too.
	timed bool
	// anonymous is set if the entity's column, if there is one, is blank.
	anonymous bool
	// fixed is the date of a table that has no column for one.
	fixed *schemas.Stamp
	// titled is set if the fixed date comes from above the header.
	titled bool
	// fromName is the entity that the file's name gives.
	fromName string

	last      cell.Moment
	lastZone  schemas.Zone
	lastStamp schemas.Stamp
}

// WantDate claims the column that dates the rows, with any for the time of day and the zone. Failing a heading, the
// dates may be in an unnamed first column. With no column, the rows take [Sheet.SetDate], else the user's as-of time.
func (s *Sheet) WantDate(field Field) *Column {
	c := s.Want(field)
	if first := s.columns[:min(1, len(s.columns))]; c == nil && len(first) == 1 && !first[0].Claimed() &&
		(s.Transposed() || slices.Contains(indexKeys, first[0].Key)) && first[0].HoldsDates() {
		c = s.Claim(first[0], field)
	}
	if c != nil {
		s.stamps.clock, s.stamps.zone = s.Want(clockField), s.Want(zoneField)
	}
	return s.DateFrom(c)
}

// NeedDate is [Sheet.WantDate] for a layout that always has the column.
func (s *Sheet) NeedDate(field Field) *Column {
	c := s.WantDate(field)
	if c == nil {
		s.Lack("a column for %s", field.Name)
	}
	return c
}

// DateFrom makes a claimed column the one that dates the rows, and returns it.
func (s *Sheet) DateFrom(c *Column) *Column {
	s.stamps.date = c
	return c
}

// WantEntity claims the column that names each row's entity. Failing the field's headings, it may be one of tickers
// under a heading such as "act_symbol". With none, the user's word or the file's name does.
func (s *Sheet) WantEntity(field Field) *Column {
	s.stamps.entity = s.Want(field)
	for _, c := range s.columns {
		if s.stamps.entity == nil && (strings.HasSuffix(c.Key, "symbol") || strings.HasSuffix(c.Key, "ticker")) &&
			!c.Claimed() && !s.file.reserves(c) && c.Mostly(cell.IsTicker) {
			s.stamps.entity = s.Claim(c, field)
		}
	}
	return s.stamps.entity
}

// SetDate dates all the rows with a stamp that the file states elsewhere, as in a title.
func (s *Sheet) SetDate(stamp schemas.Stamp) {
	s.stamps.fixed, s.stamps.titled = &stamp, len(s.above) > 0
}

// Undated reports whether neither the table nor the user has given a date.
func (s *Sheet) Undated() bool {
	return s.stamps.date == nil && s.stamps.fixed == nil && s.file.AsOf == nil
}

// DefaultDate dates a table that has no date, unless the user has. The reason follows "because".
func (s *Sheet) DefaultDate(date schemas.Date, because string) {
	if s.Undated() {
		s.stamps.fixed = new(s.StampAt(cell.Moment{Date: date}))
		s.Assume("the date is %s, because %s; pass --as-of if not", date, because)
	}
}

// DefaultDateFromFile is [Sheet.DefaultDate] with the date in the file's name, or else the day it was last changed.
// It suits only data whose date changes no result.
func (s *Sheet) DefaultDateFromFile() {
	if date, ok := cell.DateOfName(filepath.ToSlash(s.Name())); ok {
		s.DefaultDate(date, "the file's name says so")
	}
	s.DefaultDate(schemas.DateOf(s.file.modified.UTC()), "the file was last changed then")
}

// Zone is the zone of the mapping, or else of the layout.
func (s *Sheet) Zone() schemas.Zone { return cmp.Or(s.file.Zone, s.layout.Zone) }

// StampAt returns the date, time and zone of a moment. Midnight is taken for a bare date.
func (s *Sheet) StampAt(m cell.Moment) schemas.Stamp {
	m.Timed = m.Clock != 0
	return s.stampIn(s.Zone(), m)
}

// stampIn takes a zone that is valid, or else empty to keep the moment's own. UTC says nothing of where days end.
func (s *Sheet) stampIn(zone schemas.Zone, m cell.Moment) schemas.Stamp {
	if m.Zone != cell.UTC {
		zone = cmp.Or(zone, m.Zone)
	}
	stamp := schemas.Stamp{Date: m.Date, Zone: zone}
	if !m.Timed {
		return stamp
	}
	if zone == "" && m.Zone == "" {
		s.Assume("times state no zone and are read as UTC; set timezone if not")
	}
	written, _ := cmp.Or(m.Zone, zone).Location()
	local, _ := zone.Location()
	t := m.In(written)
	stamp.Date, stamp.Time = schemas.DateOf(t.In(local)), new(t.UTC())
	return stamp
}

// Stamp returns the row's entity, date, time and zone. A layout may change them before it adds a record.
func (r *Row) Stamp() schemas.Stamp {
	st := &r.sheet.stamps
	switch {
	case st.date != nil:
		r.stamp = r.ownDate()
	case st.fixed != nil || r.sheet.dateFromUser():
		r.stamp = *st.fixed
	}
	r.dated = !r.Failed()
	if st.entity != nil {
		r.stamp.Entity = r.Name(st.entity)
		if name := r.stamp.Entity; name == "" && !st.anonymous || strings.HasPrefix(name, "#N/A") {
			r.RejectCell(MissingValue, st.entity, "stands for no value")
		}
	}
	return r.stamp
}

// prepareStamps looks at the sample, once the layout is chosen.
func (s *Sheet) prepareStamps() {
	st := &s.stamps
	st.anonymous = len(st.entity.Sample()) == 0
	st.timed = slices.ContainsFunc(st.date.Sample(), func(text string) bool {
		m, _ := cell.ParseMoment(text, cell.DayFirst)
		return m.Clock != 0
	})
	if !st.timed && st.clock == nil && !slices.ContainsFunc(st.zone.Sample(), isZone) && len(st.zone.Sample()) > 0 {
		st.zone = nil // Markit's column of this name has a letter for the city whose close it is.
	}
}

func isZone(text string) bool {
	_, err := schemas.Zone(cell.Unprotect(text)).Location()
	return err == nil
}

func (r *Row) ownDate() schemas.Stamp {
	s, st := r.sheet, &r.sheet.stamps
	m, zone := r.Moment(st.date), s.Zone()
	m.Timed = m.Timed && (st.timed || m.Clock != 0)
	if zone = cmp.Or(schemas.Zone(r.Text(st.zone)), zone); zone != st.lastZone {
		if _, err := zone.Location(); err != nil {
			r.RejectCell(BadValue, st.zone, "is not a time zone")
		}
	}
	if r.Failed() {
		return schemas.Stamp{}
	}
	if !r.Blank(st.clock) {
		return r.withClock(zone, m)
	}
	if m != st.last || zone != st.lastZone || m == (cell.Moment{}) {
		st.last, st.lastZone, st.lastStamp = m, zone, s.stampIn(zone, m)
	}
	return st.lastStamp
}

// withClock adds a separate time: a time of day on the date, or a whole timestamp that leaves the date as it is.
func (r *Row) withClock(zone schemas.Zone, m cell.Moment) schemas.Stamp {
	s, c := r.sheet, r.sheet.stamps.clock
	if clock, ok := cell.ParseClock(r.Raw(c)); ok {
		m.Clock, m.Timed = clock, clock != 0
		return s.stampIn(zone, m)
	}
	instant, ok := cell.ParseMoment(r.Raw(c), s.stamps.date.order)
	if !ok {
		r.RejectCell(BadDate, c, "is not a time")
	}
	stamp := s.stampIn(zone, instant)
	stamp.Date = m.Date
	return stamp
}

// dateFromUser applies the as-of time, unless a column that the layout does not know may hold the file's own dates.
func (s *Sheet) dateFromUser() bool {
	for _, c := range s.columns {
		if !c.Claimed() && !s.file.ignores(c.Heading) && c.HoldsDates() {
			s.Refuse("%s may date the rows: set columns.date to it, or else list it under ignore and pass --as-of", c)
			return false
		}
	}
	if s.file.AsOf == nil {
		example := "YYYY-MM-DD"
		if date, ok := cell.DateOfName(filepath.ToSlash(s.Name())); ok {
			example = date.String() + " if that is what its name means"
		}
		s.Refuse("the file has no date: pass --as-of %s, or set as_of", example)
		return false
	}
	stamp := s.stampIn(s.Zone(), *s.file.AsOf)
	s.stamps.fixed = &stamp
	s.Assume("the file has no date, so it takes the as-of date %s", stamp.Date)
	return true
}

// Local returns a stamp's time on the clocks of its zone. The stamp must have a time.
func Local(stamp *schemas.Stamp) time.Time {
	location, err := stamp.Zone.Location()
	if err != nil {
		return stamp.Time.UTC()
	}
	return stamp.Time.In(location)
}
