package feeds_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/recal/recal/feeds"
)

// sheets holds the rows below "Date,ACME,BOLT" of each sheet, parted by spaces.
type sheets map[string]string

// madeUpFirms have 50 and 4,000 million shares, and their sums are in millions.
var madeUpFirms = sheets{
	"Prices":          "2024-03-14,40,1 2024-03-15,42,0.9",
	"Capitalizations": "2024-03-14,2000,4000 2024-03-15,2100,3600",
	"Assets":          "2023-12-31,5000,9000",
	"Equity":          "2023-12-31,1500,2000",
	"CDS":             "2024-03-15,80,120",
}

// with returns the sheets with some replaced, or left out if they are given no rows.
func (s sheets) with(changes sheets) sheets {
	changed := maps.Clone(s)
	maps.Copy(changed, changes)
	maps.DeleteFunc(changed, func(_, rows string) bool { return rows == "" })
	return changed
}

func (s sheets) saved(t *testing.T) []byte {
	return workbook(t, func(book *excelize.File) {
		for _, name := range slices.Sorted(maps.Keys(s)) {
			_, err := book.NewSheet(name)
			must(t, err)
			for i, row := range strings.Fields("Date,ACME,BOLT " + s[name]) {
				must(t, book.SetSheetRow(name, fmt.Sprint("A", i+1), new(strings.Split(row, ","))))
			}
		}
		must(t, book.DeleteSheet("Sheet1"))
	})
}

func (s sheets) read(t *testing.T, scale map[string]float64) *reading {
	return read(t, save(t, "firms.xlsx", s.saved(t)), feeds.Options{Mapping: feeds.Mapping{Scale: scale}})
}

func TestAWorkbooksUnitsComeFromEvidenceOrFromOneSetting(t *testing.T) {
	for name, c := range map[string]struct {
		changes sheets
		scale   map[string]float64
	}{
		"prices give the counts":      {},
		"balance sheets in thousands": {changes: sheets{"Assets": "2023-12-31,5e6,9e6", "Equity": "2023-12-31,1.5e6,2e6"}},
		"dates spelt two ways":        {changes: sheets{"Equity": "31/12/2023,1500,2000"}},
		"whole capitalisations":       {changes: sheets{"Prices": "", "Capitalizations": "2024-03-14,2e9,4e9"}},
		"a unit in the name":          {changes: sheets{"Prices": "", "Capitalizations": "", "Market Cap (USD bn)": "2024-03-14,2,4"}},
		"a scale":                     {sheets{"Prices": ""}, map[string]float64{"market_cap": 1e6}},
	} {
		r := madeUpFirms.with(c.changes).read(t, c.scale)
		if r.source.Error != "" || *r.Equity[0].MarketCap != 2e9 || *r.BalanceSheets[0].TotalLiabilities != 3.5e9 || len(r.CDS) != 2 {
			t.Errorf("%s: %s\n%s", name, r.source.Error, dump(t, &r.Records))
		}
	}
}

func TestAWorkbookWhoseUnitsAreInDoubtIsRefused(t *testing.T) {
	for name, c := range map[string]struct {
		changes sheets
		setting string
	}{
		"no prices":                   {sheets{"Prices": ""}, "scale.market_cap"},
		"Shares holds counts":         {sheets{"Prices": "", "Shares": "2024-03-14,50,4000 2024-03-15,50,4000"}, "scale.market_cap"},
		"counts that suit two units":  {sheets{"Prices": "2024-03-14,40,10 2024-03-15,42,9"}, "scale.market_cap"},
		"books between two units":     {sheets{"Equity": "2023-12-31,100,120"}, "scale.total_assets"},
		"debt with nothing beside it": {sheets{"Assets": "", "Long Term Debt": "2023-12-31,900,800"}, "scale.long_term_debt"},
	} {
		if got := madeUpFirms.with(c.changes).read(t, nil).source.Error; !strings.Contains(got, c.setting) {
			t.Errorf("%s: got %q, want a refusal that names %s", name, got, c.setting)
		}
	}
}

func TestEquityIsNoBookValueWithoutCapitalisations(t *testing.T) {
	if r := madeUpFirms.with(sheets{"Capitalizations": ""}).read(t, nil).accepted(t); len(r.BalanceSheets) > 0 {
		t.Errorf("got %s", dump(t, &r.Records))
	}
}
