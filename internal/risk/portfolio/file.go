package portfolio

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/recal/recal/feeds"
	"github.com/recal/recal/internal/phrase"
	"github.com/recal/recal/internal/risk"
	"github.com/recal/recal/internal/risk/vasicek"
)

var entityColumn = feeds.Column{Name: "entity", Shape: feeds.Name, Headings: []string{
	"ticker", "symbol", "obligor", "issuer", "counterparty", "borrower", "reference entity", "name", "obligor name", "issuer name",
	"counterparty name", "borrower name", "company", "firm", "obligor id", "bucket",
}}

var columns = []feeds.Column{
	entityColumn,
	{Name: "exposure", Shape: feeds.Amount, Headings: []string{
		"ead", "exposure at default", "notional", "principal", "face value", "amount", "market value",
	}},
	{Name: "limit", Shape: feeds.Amount, Headings: []string{"commitment", "credit limit"}},
	{Name: "drawn", Shape: feeds.Amount, Headings: []string{"outstanding", "balance", "drawn amount"}},
	{Name: "currency", Headings: []string{"ccy"}},
	{Name: "lgd", Shape: feeds.Fraction, Headings: []string{"loss given default", "severity"}},
	{Name: "recovery", Shape: feeds.Fraction, Headings: []string{"recovery rate"}},
	{Name: "lgd_std_dev", Shape: feeds.Fraction, Headings: []string{"lgd sd", "lgd vol", "recovery std dev", "recovery vol"}},
	{Name: "pd", Shape: feeds.Fraction, Headings: []string{
		"default probability", "probability of default", "prob of default", "default prob", "prob default",
	}},
	{Name: "direction", Headings: []string{"side", "long short", "buy sell", "bought sold"}},
	{Name: "rating", Headings: []string{"grade", "credit rating"}},
	{Name: "calibration"},
	{Name: "asset_correlation", Shape: feeds.Fraction, Headings: []string{"correlation", "rho", "r squared", "rsq"}},
	{Name: "count", Shape: feeds.Number, Headings: []string{"names", "obligors", "number of names", "number of obligors"}},
	{Name: "sector", Headings: []string{"industry", "sector name", "sector code", "sector id"}},
}

// The headings of the columns of which there is one for each factor, or each sector. The submatch is its name.
var (
	loadingHeading = regexp.MustCompile(`(?i)^(?:(?:factor[ _]?)?loading[ _:.-]*(.*)|factor[ _:.-]*(.+))$`)
	sectorHeading  = regexp.MustCompile(`(?i)^sector(?:[ _]?weight)?[ _:.-]*(.+)$`)
)

// file reads the cells of a table, and keeps its faults and which of its columns were looked at.
type file struct {
	*feeds.Table
	path   string
	used   map[string]bool
	faults []error
}

// obligor is the rows of one name, and what is made of them.
type obligor struct {
	name  string
	named bool
	rows  []feeds.Row

	count int
	pd    float64
	// fit gave the default probability, unless it is nil.
	fit        *risk.Fit
	facilities []vasicek.Facility
	// loadings are those of a Gaussian method.
	loadings []float64
}

func openFile(ctx context.Context, book *risk.Book, path string, columns []feeds.Column, further ...*regexp.Regexp) (*file, error) {
	table, err := book.Table(ctx, path, columns, further...)
	if err == nil && len(table.Rows) == 0 {
		err = fmt.Errorf("%s: it has no rows", path)
	}
	return &file{Table: table, path: path, used: map[string]bool{"entity": true}}, err
}

// readFile gathers the rows of each name.
func readFile(ctx context.Context, book *risk.Book, s *Settings) (*file, []*obligor, error) {
	f, err := openForHorizon(ctx, book, s)
	if err != nil {
		return nil, nil, err
	}
	if !f.has("exposure") && !f.has("drawn") && !f.has("limit") {
		return nil, nil, fmt.Errorf("%s: it has no column of exposures; head one exposure, or name it with read.columns.exposure", f.path)
	}
	f.dropTotal(book)
	f.refuseShorts()
	f.agreedText(f.Rows, "currency", "convert the exposures to one currency")
	var obligors []*obligor
	byName := map[string]*obligor{}
	for _, row := range f.Rows {
		name, named := row.Texts["entity"]
		if name = book.Entity(name); !named {
			name = strings.TrimSpace(fmt.Sprintf("%s (line %d)", row.Texts["rating"], row.Line))
			book.Note("a row with no entity is a name of its own")
		}
		if byName[name] == nil {
			byName[name] = &obligor{name: name, named: named}
			obligors = append(obligors, byName[name])
		}
		byName[name].rows = append(byName[name].rows, row)
	}
	f.takeCounts(book, obligors)
	return f, obligors, f.err()
}

// dropTotal leaves out a last row that adds up the others.
func (f *file) dropTotal(book *risk.Book) {
	rest, last := f.Rows[:len(f.Rows)-1], f.Rows[len(f.Rows)-1]
	size := func(row feeds.Row) float64 { return cmp.Or(row.Numbers["exposure"], row.Numbers["drawn"]) }
	var sum float64
	for _, row := range rest {
		sum += size(row)
	}
	const rounding = 1e-3
	if name := strings.ToLower(last.Texts["entity"]); len(rest) > 1 && math.Abs(size(last)-sum) <= rounding*sum &&
		(slices.Contains([]string{"total", "totals", "grand total", "sum"}, name) || name == "" && f.has("entity")) {
		f.Rows = rest
		book.Note("%s: line %d is the total of the others, and is left out", f.path, last.Line)
	}
}

func (f *file) refuseShorts() {
	f.used["direction"] = true
	for _, row := range f.Rows {
		if side := row.Texts["direction"]; !slices.Contains([]string{"", "long", "l", "buy", "bought", "b"}, strings.ToLower(side)) {
			f.fault(row, "direction", fmt.Errorf("%q is not long, and only long positions can be held; net hedges and short positions off first", side))
		}
	}
}

func (f *file) takeCounts(book *risk.Book, obligors []*obligor) {
	for _, o := range obligors {
		count := *cmp.Or(f.shared(o, "count", span{1, 1e6, false}), new(1.0))
		if o.count = int(count); float64(o.count) != count {
			f.fault(o.rows[0], "count", fmt.Errorf("%g is not a whole number", count))
		}
		if o.count > 1 {
			book.Note("a row's exposure is shared equally by its count of names")
		}
	}
}

func (f *file) has(column string) bool { return slices.Contains(f.Found, column) }

// headed returns the other columns whose headings match a pattern, and that hold numbers.
func (f *file) headed(pattern *regexp.Regexp) []string {
	return slices.DeleteFunc(slices.Clone(f.Others), func(heading string) bool {
		return !pattern.MatchString(heading) || !slices.ContainsFunc(f.Rows, func(row feeds.Row) bool { return hasNumber(row, heading) })
	})
}

func (f *file) fault(row feeds.Row, column string, err error) {
	f.faults = append(f.faults, fmt.Errorf("%s: line %d: %s: %w", f.path, row.Line, column, err))
}

// err returns the first few faults.
func (f *file) err() error { return phrase.FewErrors(f.faults) }

// number returns a cell, or nil if it is blank.
func (f *file) number(row feeds.Row, column string, allowed span) *float64 {
	f.used[column] = true
	value, ok := row.Numbers[column]
	if !ok {
		if text, filled := row.Texts[column]; filled {
			f.fault(row, column, fmt.Errorf("%q is not a number", text))
		}
		return nil
	}
	if err := allowed.check(value); err != nil {
		if allowed.fraction && value > 1 && value <= 100 && f.has(column) {
			err = fmt.Errorf("%w, or head the column \"%s (%%)\"", err, column)
		}
		f.fault(row, column, err)
	}
	return &value
}

const oneName = "the rows of one name must agree"

// shared returns a number that describes an obligor rather than a row, or nil if no row gives it.
func (f *file) shared(o *obligor, column string, allowed span) *float64 {
	return agreed(f, o.rows, column, oneName, func(row feeds.Row) *float64 { return f.number(row, column, allowed) })
}

// agreedText returns the text that some rows have in a column, or "".
func (f *file) agreedText(rows []feeds.Row, column, remedy string) string {
	f.used[column] = true
	return *cmp.Or(agreed(f, rows, column, remedy, func(row feeds.Row) *string {
		if text, ok := row.Texts[column]; ok {
			return &text
		}
		return nil
	}), new(""))
}

func agreed[T comparable](f *file, rows []feeds.Row, column, remedy string, cell func(feeds.Row) *T) (first *T) {
	var line int
	for _, row := range rows {
		switch value := cell(row); {
		case value == nil:
		case first == nil:
			first, line = value, row.Line
		case *value != *first:
			f.fault(row, column, fmt.Errorf("it is %v here and %v on line %d; %s", *value, *first, line, remedy))
			return first
		}
	}
	return first
}

// noteUnused names the columns that had no effect, since one may be misspelt.
func (f *file) noteUnused(book *risk.Book) {
	unused := slices.DeleteFunc(slices.Concat(f.Found, f.Others), func(column string) bool { return f.used[column] || column == "" })
	if len(unused) > 0 {
		book.Note("%s: these columns are not used: %s", f.path, strings.Join(unused, ", "))
	}
}
