package validate

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/recal/recal/feeds"
	"github.com/recal/recal/schemas"
)

const reasonInDefault = "in default"

// ReadDefaults reads a table of firms and their dates of default, and returns what it assumed. With a column of types
// it is a table of events, of which it keeps the defaults and emergences.
func ReadDefaults(ctx context.Context, path string) (events []schemas.Event, assumptions []string, _ error) {
	table, err := feeds.ReadTable(ctx, path, []feeds.Column{
		{Name: "entity", Headings: []string{"ticker", "symbol", "firm", "company", "issuer", "name"}, Required: true},
		{Name: "date", Headings: []string{"default date", "date of default", "event date"}, Shape: feeds.Date, Required: true},
		{Name: "type", Headings: []string{"event"}},
	}, feeds.Mapping{})
	if err != nil {
		return nil, nil, err
	}
	for _, row := range table.Rows {
		switch kind := cmp.Or(schemas.EventType(strings.ToLower(row.Texts["type"])), schemas.Default); kind {
		case schemas.Default, schemas.Emergence:
			events = append(events, schemas.Event{Stamp: schemas.Stamp{Entity: row.Texts["entity"], Date: row.Dates["date"]}, Type: kind})
		case schemas.Dividend, schemas.Split:
		default:
			return nil, nil, fmt.Errorf("%s: line %d: the type %q is neither %s nor %s; without that column every row is a default",
				path, row.Line, kind, schemas.Default, schemas.Emergence)
		}
	}
	return events, table.Assumptions, nil
}

// A spell in default lasts from one date up to, but not including, another.
type spell struct{ from, until schemas.Date }

// defaults hold each firm's spells in order.
type defaults map[string][]spell

// newDefaults takes a further default of a firm that has not emerged for a repeat of the first.
func newDefaults(events []schemas.Event) defaults {
	slices.SortStableFunc(events, func(a, b schemas.Event) int { return cmp.Compare(a.Date, b.Date) })
	d := defaults{}
	for _, e := range events {
		switch spells, open := d[e.Entity], d.holds(e.Entity, e.Date); {
		case e.Type == schemas.Default && !open:
			d[e.Entity] = append(spells, spell{e.Date, lastDate})
		case e.Type == schemas.Emergence && open:
			spells[len(spells)-1].until = e.Date
		}
	}
	return d
}

func (d defaults) holds(firm string, date schemas.Date) bool {
	return slices.ContainsFunc(d[firm], func(s spell) bool { return s.from <= date && date < s.until })
}

// next returns the date of a firm's first default after a date.
func (d defaults) next(firm string, date schemas.Date) (schemas.Date, bool) {
	for _, s := range d[firm] {
		if s.from > date {
			return s.from, true
		}
	}
	return 0, false
}
