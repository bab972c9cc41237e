package layouts

import (
	"cmp"
	"maps"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"github.com/recal/recal/feeds/internal/scan"
	"github.com/recal/recal/feeds/internal/table"
	"github.com/recal/recal/schemas"
)

// secCompanyFacts is the SEC's JSON of every XBRL fact that a firm has filed.
var secCompanyFacts = scan.Layout{Name: "sec_companyfacts", Kind: schemas.KindBalanceSheets, Bind: func(s *scan.Sheet) func() {
	c := &factColumns{
		path: s.Need(scan.NewField(table.PathColumn, scan.Text)), end: s.Need(dateField.Headed("end")), filed: s.Need(filedField),
		value: s.Need(scan.NewField("val", scan.Amount)), firm: s.Need(entityField.Headed("entityName")),
	}
	return func() { c.read(s) }
}}

type factColumns struct{ path, end, filed, value, firm *scan.Column }

// fact is one figure, as one filing gives it.
type fact struct {
	tag, unit  string
	end, filed schemas.Date
	value      float64
	line       int
}

func (c *factColumns) read(s *scan.Sheet) {
	facts, firm := c.gather(s)
	if len(facts) == 0 {
		s.Refuse("the facts include no share count, debt or liabilities")
	}
	if name := s.EntityOfName(); !strings.HasPrefix(name, "CIK") && strings.Contains(strings.ToUpper(filepath.Base(s.Name())), name) {
		firm = "" // A ticker in the file's name is more likely to match the prices.
	}
	s.Assume("only share counts, debt and liabilities are read, and a period that is filed again only if its figures change")
	slices.SortStableFunc(facts, func(a, b fact) int { return cmp.Or(cmp.Compare(a.end, b.end), cmp.Compare(a.filed, b.filed)) })
	var known taggedFigures
	var last schemas.BalanceSheet
	for i, f := range facts {
		if i == 0 || f.end != facts[i-1].end {
			known, last = taggedFigures{}, schemas.BalanceSheet{}
		}
		if known[f.tag] = f.value; i+1 < len(facts) && facts[i+1].end == f.end && facts[i+1].filed == f.filed {
			continue
		}
		if b := known.report(); !reflect.DeepEqual(b, last) {
			last = b
			b.Stamp, b.Filed = schemas.Stamp{Entity: firm, Date: f.end, Zone: s.Zone()}, &f.filed
			s.At(f.line, func(r *scan.Row) { r.AddBalanceSheet(b) })
		}
	}
}

// gather returns the facts that make up a balance sheet, in the currency that most of them have, and the firm's name.
func (c *factColumns) gather(s *scan.Sheet) (facts []fact, firm string) {
	const shareUnit = "shares"
	wanted, currencies := reportTags(), map[string]int{}
	for r := range s.Rows() {
		path := strings.Split(r.Raw(c.path), ".") // As in facts.us-gaap.Liabilities.units.USD.
		if len(path) != 5 || !wanted[path[2]] {
			continue
		}
		f := fact{r.Keep(path[2]), r.Keep(path[4]), r.Date(c.end), r.Date(c.filed), r.Number(c.value), r.Line}
		if r.Failed() {
			continue
		}
		if facts, firm = append(facts, f), r.Text(c.firm); f.unit != shareUnit {
			currencies[f.unit]++
		}
	}
	currency := ""
	for _, unit := range slices.Sorted(maps.Keys(currencies)) {
		if currencies[unit] > currencies[currency] {
			currency = unit
		}
	}
	if currency != "USD" && currency != "" {
		s.Assume("the figures are in %s, as the prices must be too", currency)
	}
	return slices.DeleteFunc(facts, func(f fact) bool { return f.unit != currency && f.unit != shareUnit }), firm
}
