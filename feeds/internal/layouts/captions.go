package layouts

import (
	"cmp"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/recal/recal/feeds/internal/cell"
	"github.com/recal/recal/feeds/internal/scan"
	"github.com/recal/recal/schemas"
)

var (
	cdsWords     = anyWordOf(`cds|cdx|itraxx|credit default swaps?`)
	spreadWords  = anyWordOf(`spreads?`)
	stockWords   = anyWordOf(`stocks?|equity|equities|shares?|returns?|vols?|volatility`)
	rateWords    = anyWordOf(`rates?|yields?|zeros?|swaps?|irs|ois|sofr|estr|libor|euribor|treasury|ust|discounts?|isda`)
	indexedWords = anyWordOf(`real|tips|inflation|breakevens?`)
	forwardWords = anyWordOf(`forwards?|fwds?`)
	// unnamedSheet matches what spreadsheets call a sheet in several languages.
	unnamedSheet = regexp.MustCompile(`(?i)^((work)?sheet|feuil|tabelle|hoja|foglio|planilha|data)? ?\d*$`)
	tenorWord    = regexp.MustCompile(`(?i)(\d+(?:[.,]\d+)?[ _-]?(?:days?|weeks?|wks?|months?|mths?|mos?|years?|yrs?|[dwmy]))(?:[^a-z]|$)`)
)

// anyWordOf matches whole words in any case. Digits and underscores part words, as they do in the names of files.
func anyWordOf(alternatives string) *regexp.Regexp {
	return regexp.MustCompile(`(?i)(?:^|[^a-z])(` + alternatives + `)(?:[^a-z]|$)`)
}

// captionOf joins what a table is called: its titles, and the name of its sheet or else of its file.
func captionOf(s *scan.Sheet) string {
	words := []string{s.SheetName()}
	if unnamedSheet.MatchString(s.SheetName()) {
		words[0] = filepath.Base(s.Name())
	}
	for _, row := range s.Above() {
		words = append(words, row.Cells...)
	}
	return strings.Join(words, " ")
}

// splitTenor finds the tenor in a heading such as "CDS 5Y (bp)", and returns the key of the rest.
func splitTenor(heading string) (tenor schemas.Tenor, rest string, ok bool) {
	if tenor, ok = cell.ParseTenor(heading); ok {
		return tenor, "", true
	}
	at := tenorWord.FindStringSubmatchIndex(heading)
	if at == nil {
		return "", "", false
	}
	tenor, ok = cell.ParseTenor(heading[at[2]:at[3]])
	remainder := heading[:at[2]] + " " + heading[at[3]:]
	if _, onlyUnit := cell.UnitNote(remainder); onlyUnit {
		return tenor, "", ok
	}
	return tenor, cell.Key(remainder), ok
}

// tenorBeside matches the headings that have a tenor and one of some keys.
func tenorBeside(keys ...string) func(*scan.Column) (schemas.Tenor, bool) {
	return func(c *scan.Column) (schemas.Tenor, bool) {
		tenor, rest, ok := splitTenor(c.Heading)
		return tenor, ok && slices.Contains(keys, rest)
	}
}

// roughValue reads a cell of the sample as written, before the table's decimal mark is settled.
func roughValue(text string) (float64, bool) {
	mark, _ := cell.MarkOf(text)
	n, ok := cell.ParseNumber(text, cmp.Or(mark, cell.Point))
	return n.Float(0), ok
}

// tenorReader reads a column of tenors. Bare numbers are years if they include one that no curve has in months or days.
func tenorReader(s *scan.Sheet, c *scan.Column) func(*scan.Row) schemas.Tenor {
	const mostYears = 50
	inYears, heading := false, strings.ToLower(c.Heading)
	for _, text := range c.Sample() {
		value, ok := roughValue(text)
		if !ok || value > mostYears || strings.ContainsFunc(text, func(r rune) bool { return r >= 'A' }) {
			inYears = false
			break
		}
		inYears = inYears || value != math.Trunc(value) || value == 5 || value == 10
	}
	if !inYears || strings.Contains(heading, "year") || strings.Contains(heading, "month") || strings.Contains(heading, "day") {
		return func(r *scan.Row) schemas.Tenor { return r.Tenor(c) }
	}
	s.Assume("the tenors in %s are in years; put the unit in its heading if not", c)
	return func(r *scan.Row) schemas.Tenor {
		tenor, ok := cell.TenorOfYears(r.Number(c))
		if !ok {
			r.RejectCell(scan.BadValue, c, "is not a tenor such as 6M or 5Y")
		}
		return tenor
	}
}

// reportLeftOut names the columns that a layout has not read.
func reportLeftOut(s *scan.Sheet, because string) {
	var headings []string
	for _, c := range s.Free() {
		if !slices.Contains(headings, c.Heading) {
			headings = append(headings, c.Heading)
		}
	}
	if len(headings) > 0 {
		s.Assume("these columns are left out, because %s: %s", because, strings.Join(headings, ", "))
	}
}
