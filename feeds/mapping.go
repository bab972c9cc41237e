package feeds

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"

	"github.com/recal/recal/feeds/internal/cell"
	"github.com/recal/recal/feeds/internal/layouts"
	"github.com/recal/recal/feeds/internal/scan"
	"github.com/recal/recal/schemas"
)

// Mapping tells how to read a file that is not understood as it is. It is an entry under sources in the
// configuration. Every key is optional. A field is a column of a native layout, such as strike or spread_bp.
type Mapping struct {
	// Layout is the one layout to read the file in, and Kind limits the layouts to those of one kind of data.
	Layout string       `yaml:"layout,omitempty"`
	Kind   schemas.Kind `yaml:"kind,omitempty"`

	// Sheet is the one sheet of a workbook to read. By default every sheet that is recognised is.
	Sheet string `yaml:"sheet,omitempty"`
	// HeaderRow is the line of the headings, from 1. With NoHeader there is none, and columns go by number.
	HeaderRow int  `yaml:"header_row,omitempty"`
	NoHeader  bool `yaml:"no_header,omitempty"`
	// Transpose swaps rows and columns before anything else.
	Transpose bool `yaml:"transpose,omitempty"`
	// Values is the field that a wide table holds: one with dates down its first column and an entity over each other.
	Values string `yaml:"values,omitempty"`
	// Sheets is Values for a workbook with a wide sheet for each field. They are joined on entity and date.
	Sheets map[string]string `yaml:"sheets,omitempty"`

	// Columns gives a field's heading, or its column's number from 1.
	Columns map[string]string `yaml:"columns,omitempty"`
	// Ignore lists the headings of columns to leave out.
	Ignore []string `yaml:"ignore,omitempty"`
	// Scale multiplies a field's bare numbers into its native unit: 1e6 for millions, 0.01 for a rate in percent.
	Scale map[string]float64 `yaml:"scale,omitempty"`

	// Entity names the entity of a file that has none, or renames its only one.
	Entity string `yaml:"entity,omitempty"`
	// AsOf, a date or a timestamp, dates a file that has no dates of its own.
	AsOf string `yaml:"as_of,omitempty"`

	// These give the value of a field for which the file has no column.
	Tenor     string   `yaml:"tenor,omitempty"`
	Type      string   `yaml:"type,omitempty"`
	Style     string   `yaml:"style,omitempty"`
	Expiry    string   `yaml:"expiry,omitempty"`
	Currency  string   `yaml:"currency,omitempty"`
	Curve     string   `yaml:"curve,omitempty"`
	Tier      string   `yaml:"tier,omitempty"`
	Clause    string   `yaml:"clause,omitempty"`
	QuoteType string   `yaml:"quote_type,omitempty"`
	Spot      *float64 `yaml:"spot,omitempty"`
	Forward   *float64 `yaml:"forward,omitempty"`
	Recovery  *float64 `yaml:"recovery,omitempty"`
	CouponBP  *float64 `yaml:"coupon_bp,omitempty"`

	// Timezone is where the file's dates end, and the zone of its times that state none.
	Timezone schemas.Zone `yaml:"timezone,omitempty"`
	// DateOrder is dmy, mdy or ymd.
	DateOrder string `yaml:"date_order,omitempty"`
	// DecimalMark is "." or ",".
	DecimalMark string `yaml:"decimal_mark,omitempty"`
	// Separator is one ASCII character, or tab.
	Separator string `yaml:"separator,omitempty"`
	// Encoding is a character set such as windows-1251 or shift_jis. A byte-order mark wins over it.
	Encoding string `yaml:"encoding,omitempty"`
}

// Validate reports every key whose value cannot be right for any file.
func (m *Mapping) Validate() error {
	_, err := m.settings()
	return err
}

var (
	dateOrders   = map[string]cell.Order{"dmy": cell.DayFirst, "mdy": cell.MonthFirst, "ymd": cell.YearFirst}
	decimalMarks = map[string]cell.Mark{".": cell.Point, ",": cell.Comma, "point": cell.Point, "comma": cell.Comma}
)

// faults gathers what is wrong with a mapping.
type faults []error

func (f *faults) unless(ok bool, key string, value any, wanted string) {
	if !ok {
		*f = append(*f, fmt.Errorf("%s: %#v is not %s", key, value, wanted))
	}
}

// choose looks up a key's value, which may be empty.
func choose[T any](f *faults, key, value string, choices map[string]T) T {
	choice, ok := choices[strings.ToLower(value)]
	f.unless(ok || value == "", key, value, "one of "+strings.Join(slices.Sorted(maps.Keys(choices)), " "))
	return choice
}

func (m *Mapping) settings() (*scan.Settings, error) {
	var f faults
	s := &scan.Settings{
		Entity: strings.TrimSpace(m.Entity), Layouts: m.layouts(&f), Narrowed: m.Layout != "" || m.Kind != "", Forced: m.Layout != "",
		Sheet: m.Sheet, HeaderLine: m.HeaderRow, NoHeader: m.NoHeader, Transpose: m.Transpose, Wide: m.wide(&f),
		Columns: m.Columns, Ignore: m.Ignore, Scale: m.Scale, Constants: m.constants(&f), Zone: m.Timezone,
		DateOrder: choose(&f, "date_order", m.DateOrder, dateOrders), Mark: choose(&f, "decimal_mark", m.DecimalMark, decimalMarks),
	}
	s.Separator, s.Encoding = m.separator(&f), m.encoding(&f)
	f.unless(m.HeaderRow >= 0, "header_row", m.HeaderRow, "a line number")
	f.unless(m.HeaderRow == 0 || !m.NoHeader, "header_row", m.HeaderRow, "possible with no_header")
	for _, field := range slices.Sorted(maps.Keys(m.Scale)) {
		scale := m.Scale[field]
		f.unless(math.Abs(scale) > 0 && !math.IsInf(scale, 0), "scale."+field, scale, "a finite number other than 0")
	}
	if _, err := m.Timezone.Location(); err != nil {
		f = append(f, fmt.Errorf("timezone: %w", err))
	}
	if m.AsOf != "" {
		moment, ok := cell.ParseMoment(m.AsOf, 0)
		f.unless(ok, "as_of", m.AsOf, "a date such as 2024-06-28, or a timestamp")
		s.AsOf = &moment
	}
	return s, errors.Join(f...)
}

func (m *Mapping) layouts(f *faults) []*scan.Layout {
	byName, byKind := map[string][]*scan.Layout{}, map[string][]*scan.Layout{}
	for _, layout := range layouts.All {
		byName[layout.Name] = []*scan.Layout{layout}
		byKind[string(layout.Kind)] = append(byKind[string(layout.Kind)], layout)
	}
	named, ofKind := choose(f, "layout", m.Layout, byName), choose(f, "kind", string(m.Kind), byKind)
	switch {
	case named != nil:
		f.unless(ofKind == nil || slices.Contains(ofKind, named[0]), "kind", string(m.Kind), "the kind of the layout "+m.Layout)
		return named
	case ofKind != nil:
		return ofKind
	}
	return layouts.All
}

func (m *Mapping) wide(f *faults) map[string]string {
	f.unless(len(m.Sheets) == 0 || m.Values+m.Sheet == "", "sheets", m.Sheets, "possible with values or sheet")
	switch {
	case m.Values != "":
		return map[string]string{m.Values: m.Sheet}
	case len(m.Sheets) > 0:
		return m.Sheets
	}
	return nil
}

func (m *Mapping) constants(f *faults) map[string]string {
	constants := map[string]string{
		"tenor": m.Tenor, "type": m.Type, "style": m.Style, "expiry": m.Expiry, "currency": m.Currency, "curve": m.Curve,
		"tier": m.Tier, "clause": m.Clause, "quote_type": m.QuoteType,
	}
	maps.DeleteFunc(constants, func(_, text string) bool { return text == "" })
	for _, key := range slices.Sorted(maps.Keys(constants)) {
		wanted, ok := layouts.CheckConstant(key, constants[key])
		f.unless(ok, key, constants[key], wanted)
	}
	number := func(key string, value *float64, low, high float64, wanted string) {
		if value != nil {
			f.unless(*value >= low && *value < high, key, *value, wanted)
			constants[key] = strconv.FormatFloat(*value, 'g', -1, 64)
		}
	}
	number("spot", m.Spot, math.SmallestNonzeroFloat64, math.Inf(1), "a positive price")
	number("forward", m.Forward, math.SmallestNonzeroFloat64, math.Inf(1), "a positive price")
	number("recovery", m.Recovery, 0, 1, "a fraction from 0 to below 1")
	number("coupon_bp", m.CouponBP, 0, 1e4, "a coupon in basis points")
	return constants
}

func (m *Mapping) separator(f *faults) byte {
	text := cmp.Or(map[string]string{"tab": "\t", `\t`: "\t"}[m.Separator], m.Separator)
	f.unless(len(text) <= 1 && !strings.ContainsAny(text, "\"\r\n"), "separator", m.Separator, "one ASCII character, or tab")
	return (text + "\x00")[0]
}

func (m *Mapping) encoding(f *faults) encoding.Encoding {
	if m.Encoding == "" {
		return nil
	}
	found, err := htmlindex.Get(m.Encoding)
	if err != nil {
		found, err = ianaindex.IANA.Encoding(m.Encoding)
	}
	f.unless(err == nil && found != nil, "encoding", m.Encoding, "a character set such as windows-1252 or utf-16le")
	return found
}
