package cva

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/recal/recal/feeds"
	"github.com/recal/recal/internal/phrase"
	"github.com/recal/recal/internal/risk"
	"github.com/recal/recal/schemas"
)

const longestYears = 100

var columns = []feeds.Column{
	{Name: "counterparty", Required: true, Headings: []string{"cpty", "counterparty name", "counterparty id", "client", "entity"}},
	{Name: "type", Required: true, Headings: []string{"trade type", "product", "product type", "instrument"}},
	{Name: "underlying", Required: true, Headings: []string{"underlier", "ticker", "symbol", "index", "curve", "asset"}},
	{Name: "maturity", Headings: []string{
		"maturity date", "maturity years", "expiry", "expiry date", "expiration", "end date", "termination date", "years",
	}},
	{Name: "tenor", Headings: []string{"term", "tenor years"}},
	{Name: "start", Headings: []string{"start date", "effective date", "effective"}},
	{Name: "netting_set", Headings: []string{"netting set id", "netting id", "netting agreement"}},
	{Name: "direction", Headings: []string{
		"side", "buy sell", "bought sold", "b s", "pay receive", "pay rec", "payer receiver", "long short",
	}},
	{Name: "option_type", Headings: []string{"call put", "put call"}},
	{Name: "style", Headings: []string{"exercise", "exercise style"}},
	{Name: "currency", Headings: []string{"ccy", "notional currency", "trade currency"}},
	{Name: "frequency", Headings: []string{"freq", "payments per year", "payment frequency", "fixed frequency"}},
	{Name: "notional", Shape: feeds.Amount, Headings: []string{"principal", "nominal", "notional amount"}},
	{Name: "quantity", Shape: feeds.Amount, Headings: []string{"qty", "units", "contracts"}},
	{Name: "multiplier", Shape: feeds.Number, Headings: []string{"contract size", "lot size"}},
	{Name: "strike", Shape: feeds.Amount, Headings: []string{"strike price", "forward price", "delivery price"}},
	{Name: "fixed_rate", Shape: feeds.Fraction, Headings: []string{"coupon", "swap rate"}},
	{Name: "spot", Shape: feeds.Amount, Headings: []string{"spot price", "underlying price"}},
	{Name: "vol", Shape: feeds.Fraction, Headings: []string{"volatility", "implied vol", "sigma"}},
	{Name: "dividend_yield", Shape: feeds.Fraction, Headings: []string{"div yield", "convenience yield"}},
}

// readTable reads the times as years, tenors or ISO dates. A column with any other text is read again, as dates.
func readTable(ctx context.Context, book *risk.Book, path string) (*feeds.Table, error) {
	table, err := book.Table(ctx, path, columns)
	switch {
	case err != nil:
		return nil, err
	case len(table.Rows) == 0:
		return nil, fmt.Errorf("%s: it has no trades", path)
	case !slices.Contains(table.Found, "maturity") && !slices.Contains(table.Found, "tenor"):
		return nil, fmt.Errorf("%s: it has no column maturity or tenor; head one so, or name it with read.columns.maturity", path)
	}
	dated, again := slices.Clone(columns), false
	for i, column := range dated {
		isOther := func(row feeds.Row) bool {
			text, filled := row.Texts[column.Name]
			_, ok := parseTerm(text)
			return filled && !ok
		}
		if slices.Contains([]string{"maturity", "tenor", "start"}, column.Name) && slices.ContainsFunc(table.Rows, isOther) {
			dated[i].Shape, again = feeds.Date, true
		}
	}
	if !again {
		return table, nil
	}
	if table, err = book.Table(ctx, path, dated); err != nil {
		return nil, fmt.Errorf("%w\ntimes are years up to %d, tenors such as 5Y, or dates; only ISO dates mix with the others", err, longestYears)
	}
	return table, nil
}

// term is a date or, without one, a number of years.
type term struct {
	date  schemas.Date
	years float64
}

func parseTerm(text string) (term, bool) {
	if years, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64); err == nil {
		return term{years: years}, years <= longestYears
	}
	if day, err := time.Parse(time.DateOnly, text); err == nil {
		return term{date: schemas.DateOf(day)}, true
	}
	tenor, err := schemas.ParseTenor(text)
	return term{years: tenor.Years()}, err == nil
}

func (t term) from(today schemas.Date) float64 {
	if t.date != 0 {
		return today.YearsTo(t.date)
	}
	return t.years
}

// after returns the end of a period that begins at another term. A date stays as it is.
func (t term) after(start term) term {
	switch months := math.Round(12 * t.years); {
	case t.date != 0:
		return t
	case start.date == 0:
		return term{years: start.years + t.years}
	case math.Abs(12*t.years-months) < 1e-9:
		return term{date: start.date.AddMonths(int(months))}
	}
	return term{date: start.date + schemas.Date(math.Round(365*t.years))}
}

// cells reads one row, and keeps its first fault.
type cells struct {
	feeds.Row
	path string
	err  error
}

func (c *cells) fault(column, format string, args ...any) {
	if c.err == nil {
		c.err = fmt.Errorf("%s: line %d: %s: %s", c.path, c.Line, column, fmt.Sprintf(format, args...))
	}
}

func (c *cells) term(column string) term {
	if date, ok := c.Dates[column]; ok {
		return term{date: date}
	}
	t, _ := parseTerm(c.Texts[column]) // A blank is today.
	return t
}

func (c *cells) filled(column string) bool { return c.Texts[column] != "" || c.Dates[column] != 0 }

// word returns a cell in lower case, with single spaces between its words.
func (c *cells) word(column string) string {
	return strings.Join(strings.FieldsFunc(strings.ToLower(c.Texts[column]), func(r rune) bool { return strings.ContainsRune(" _-", r) }), " ")
}

// first returns the first of some columns that is filled, and its number.
func (c *cells) first(names ...string) (string, float64) {
	for _, name := range names {
		if value, ok := c.Numbers[name]; ok {
			return name, value
		}
	}
	c.fault(names[0], "a trade of this type needs one")
	return names[0], 0
}

// joinFaults joins the first few faults of some trades.
func joinFaults(trades []*trade) error {
	faults := make([]error, len(trades))
	for i, t := range trades {
		faults[i] = t.err
	}
	return phrase.FewErrors(faults)
}
