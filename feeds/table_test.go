package feeds_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/recal/recal/feeds"
	"github.com/recal/recal/schemas"
)

var holdingColumns = []feeds.Column{
	{Name: "entity", Headings: []string{"name"}, Required: true},
	{Name: "exposure", Headings: []string{"ead"}, Shape: feeds.Amount, Required: true},
	{Name: "lgd", Shape: feeds.Fraction},
	{Name: "maturity", Shape: feeds.Date},
}

func readHoldings(t *testing.T, text string) (*feeds.Table, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "book.csv")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return feeds.ReadTable(t.Context(), path, holdingColumns, feeds.Mapping{})
}

func TestATableIsReadAsASpreadsheetSavedIt(t *testing.T) {
	table, err := readHoldings(t, "\ufeffLoan book;;;;;\r\n\r\nName;EAD (millions);LGD (%);Maturity;Energy;Desk\r\n"+
		"NA;1,5;45;31.12.2030;0,25;north\r\nBRK.B;2,25;;30.06.2028;0,5;south\r\n")
	if err != nil {
		t.Fatal(err)
	}
	first, second := table.Rows[0], table.Rows[1]
	if first.Texts["entity"] != "NA" || first.Numbers["exposure"] != 1.5e6 || first.Numbers["lgd"] != 0.45 ||
		first.Dates["maturity"] != schemas.NewDate(2030, 12, 31) || first.Numbers["Energy"] != 0.25 || first.Texts["Desk"] != "north" {
		t.Errorf("the first row is %+v", first)
	}
	if _, has := second.Numbers["lgd"]; has || second.Line != 5 || !slices.Equal(table.Others, []string{"Energy", "Desk"}) {
		t.Errorf("the second row is %+v, and the other columns %q", second, table.Others)
	}
}

func TestATableIsRefusedWholeWithThePlaceAndTheCause(t *testing.T) {
	for text, want := range map[string]string{
		"entity,exposure\nA,1\nB,lots\nC,3\n":   `line 3: column "exposure" has "lots", which is not a number`,
		"entity,exposure\nA,1\n,2\n":            `line 3: column "entity" is blank`,
		"entity,size\nA,1\n":                    "it lacks a column for exposure",
		"entity,exposure\n":                     "a header but no data",
		"entity,exposure,x,x\nA,1,2,3\nB,1,2,3": `two columns are headed "x"`,
	} {
		if _, err := readHoldings(t, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}
