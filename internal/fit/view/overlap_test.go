package view_test

import (
	"fmt"
	"testing"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/schemas"
)

const fridayNight = "2024-03-15T23:00:00-04:00"

func row(source string, line int32) schemas.Stamp {
	return schemas.Stamp{Date: friday, Source: source, Line: line}
}

func TestACDSQuoteIsCorrectedOnlyByAnotherSource(t *testing.T) {
	for source, want := range map[string]int{"a.csv": 2, "b.csv": 1} {
		set := schemas.Records{CDS: []schemas.CDSQuote{{Stamp: row("a.csv", 2), Tenor: "5Y"}, {Stamp: row(source, 3), Tenor: "5Y"}}}
		if got := viewAt(t, target.CDS, set, fridayNight).CDS; len(got) != want || got[0].Line != 3 {
			t.Errorf("with a second quote in %s: %+v", source, got)
		}
	}
}

func TestBarsOfOneDayAreAccountedFor(t *testing.T) {
	first := schemas.EquityBar{Stamp: row("a.csv", 2), Close: new(70.0), SharesOutstanding: new(5.0)}
	for want, second := range map[string]schemas.EquityBar{
		"70 duplicate": {Stamp: row("a.csv", 3), Close: new(70.0)},
		"71 conflicting_duplicate conflicting_duplicate:true": {Stamp: row("a.csv", 3), Close: new(71.0)},
		"70 level_mismatch:false":                             {Stamp: row("b.csv", 3), Close: new(10.0)},
		"70":                                                  {Stamp: row("b.csv", 3), Close: new(70.5)},
		"80":                                                  {Stamp: row("b.csv", 3), Close: new(80.0), SharesOutstanding: new(5.0)},
	} {
		v := viewAt(t, target.Equity, schemas.Records{Equity: []schemas.EquityBar{first, second}}, fridayNight)
		got := fmt.Sprint(*v.Equity[0].Close)
		for _, reject := range v.Rejects {
			got += " " + string(reject.Reason)
		}
		for _, finding := range v.Findings {
			got += fmt.Sprintf(" %s:%t", finding.Flag, finding.Doubt != "")
		}
		if got != want || len(v.Equity) != 1 {
			t.Errorf("got %q in %d bars, want %q", got, len(v.Equity), want)
		}
	}
}

func TestRatesAndReportsThatOneSourceContradictsAreDoubted(t *testing.T) {
	for source, want := range map[string]int{"a.csv": 2, "b.csv": 0} {
		first, second := row("a.csv", 2), row(source, 3)
		set := schemas.Records{
			Equity: []schemas.EquityBar{{Stamp: first, MarketCap: new(1.0)}},
			Rates:  []schemas.ZeroRate{{Stamp: first, Tenor: "1Y", Rate: 0.01}, {Stamp: second, Tenor: "1Y", Rate: 0.02}},
			BalanceSheets: []schemas.BalanceSheet{
				{Stamp: first, Filed: &friday, LongTermDebt: new(1.0)}, {Stamp: second, Filed: &friday, LongTermDebt: new(2.0)},
			},
		}
		if v := viewAt(t, target.Equity, set, fridayNight); len(v.Findings) != want || len(v.Rejects) != want {
			t.Errorf("with second rows in %s: %+v, %+v", source, v.Findings, v.Rejects)
		}
	}
}
