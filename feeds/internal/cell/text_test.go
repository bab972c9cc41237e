package cell

import (
	"fmt"
	"testing"

	"pgregory.net/rapid"

	"github.com/recal/recal/internal/testenv"
	"github.com/recal/recal/schemas"
)

func TestHeadingsSplitIntoKeyAndUnit(t *testing.T) {
	for text, want := range map[string]string{
		"[QUOTE_DATE]": "quotedate unstated units", "Spread (basis points)": "spread basis points", "spread_bp": "spread basis points",
		"Recovery %": "recovery percent", "Debt in USD millions": "debt millions", "Debt ($m)": "debt millions", "Spread 6 M": "spread6m unstated units",
		"Close (adjusted)": "closeadjusted unstated units", "Échéance": "echeance unstated units", "Date (mm/dd/yyyy)": "date unstated units",
	} {
		if key, unit := Heading(text); key+" "+unit.String() != want {
			t.Errorf("%q is %q in %s", text, key, unit)
		}
	}
}

func TestTenorsAreReadInEverySpelling(t *testing.T) {
	for text, want := range map[string]schemas.Tenor{
		"6m": "6M", "1 Mo": "1M", "10 Yr": "10Y", "0.5Y": "6M", "0,25 years": "3M", "5-year": "5Y", "12M": "1Y", "2wk": "14D", "O/N": "1D",
		"1.5 Month": "42D", "5": "", "101Y": "", "1.5d": "", "5Y5Y": "",
	} {
		if got, _ := ParseTenor(text); got != want {
			t.Errorf("%q is %q, want %q", text, got, want)
		}
	}
}

func TestNamesOfOneFirmsFilesAgree(t *testing.T) {
	for want, names := range map[string][]string{
		"F":       {"yahoo_F_1972-2022.csv", "F.csv", "F_quarterly_balance-sheet.csv", "yahoo_balance_quarterly_F.csv", "Fcalls.csv", "F (1).CSV.gz"},
		"JCP":     {"jcp.us.txt", "stooq_JCP_to_2017.txt", "jcp_us_d.csv", "JCP_dataframe.csv"},
		"BRK-B":   {"BRK-B.csv", "brk-b.us.txt", "BRK-B_quarterly_balance-sheet.csv"},
		"7203.T":  {"7203.T.csv"},
		"^GSPC":   {"^GSPC.csv"},
		"NIFTY":   {"option-chain-ED-NIFTY-28-Jul-2026.csv", "nse_NIFTY_expiry_2026-07-28.csv"},
		"TESLA":   {"Tesla Stock Price History.csv"},
		"NETFLIX": {"netflix-2011/prices.csv", "netflix-2011/balance_sheet.csv"},
	} {
		for _, name := range names {
			if got := EntityOfName(name); got != want {
				t.Errorf("%q names %q, want %q", name, got, want)
			}
		}
	}
}

func TestANameGivesItsOnlyDate(t *testing.T) {
	for name, want := range map[string]string{
		"spx-2018-10-15.csv": "2018-10-15", "L3_SPX_20240423.csv": "2024-04-23", "chain-28-Jul-2026.csv": "2026-07-28",
		"dax-2002.csv": "", "x_2020-01-02_2020-02-03.csv": "",
	} {
		if date, ok := DateOfName(name); ok != (want != "") || ok && date.String() != want {
			t.Errorf("%q gives %v, %t", name, date, ok)
		}
	}
}

func TestOptionSymbolsReadBack(t *testing.T) {
	testenv.Check(t, func(t *rapid.T) {
		thousandths := rapid.IntRange(1, 99_999_999).Draw(t, "strike")
		want := Contract{
			Root:   rapid.StringMatching(`[A-Z]{1,5}\d?`).Draw(t, "root"),
			Expiry: schemas.Date(rapid.IntRange(10_000, 25_000).Draw(t, "expiry")),
			Type:   schemas.Put, Strike: float64(thousandths) / 1000,
		}
		year, month, day := want.Expiry.Civil()
		occ, _ := ParseOCC(fmt.Sprintf("%-6s%02d%02d%02dP%08d", want.Root, year%100, month, day, thousandths))
		cboe, _ := ParseCBOE(fmt.Sprintf("%d %.3s %.3f (%s%02d%02d%c%[3]g-E)", year, month, want.Strike, want.Root, year%100, day, 'L'+rune(month)))
		if occ != want || cboe != want {
			t.Fatalf("got %+v and %+v", occ, cboe)
		}
	})
}

func FuzzText(f *testing.F) {
	for _, text := range []string{"Debt ($m)", "1.5 Month", "SPXW190510C00800000", "09 Jan 800.00 (SPX AT-E)", "yahoo_F_2020-01-02.csv", "'=1"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		Heading(text)
		EntityOfName(text)
		DateOfName(text)
		if Unprotect(Protect(text)) != text {
			t.Error("protection changes the text")
		}
		if tenor, ok := ParseTenor(text); ok {
			if again, _ := schemas.ParseTenor(string(tenor)); again != tenor {
				t.Errorf("%q is not canonical", tenor)
			}
		}
		for _, parse := range []func(string) (Contract, bool){ParseOCC, ParseCBOE} {
			if c, ok := parse(text); ok && (c.Type == "" || !(c.Strike >= 0)) {
				t.Errorf("got %+v", c)
			}
		}
	})
}
