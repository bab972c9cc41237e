package view_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/fit/view"
	"github.com/recal/recal/schemas"
)

// friday is 2024-03-15.
var friday = schemas.NewDate(2024, time.March, 15)

func instant(t *testing.T, text string) time.Time {
	t.Helper()
	parsed, err := time.Parse(time.RFC3339, text)
	if err != nil {
		t.Fatal(err)
	}
	return parsed.UTC()
}

func viewAt(t *testing.T, kind target.Kinds, set schemas.Records, asOf string, adjust ...func(*target.Settings)) *view.View {
	t.Helper()
	settings := target.Defaults()
	settings.Fit = kind
	for _, f := range adjust {
		f(&settings)
	}
	data, err := view.New("X", "", target.Facts{Timezone: schemas.NewYork}, &settings, &set)
	if err != nil {
		t.Fatal(err)
	}
	return data.At(instant(t, asOf))
}

func firm(until schemas.Date) (set schemas.Records) {
	for date := friday - 900; date <= until; date++ {
		stamp := schemas.Stamp{Date: date}
		set.Equity = append(set.Equity, schemas.EquityBar{Stamp: stamp, MarketCap: new(float64(date))})
		set.Rates = append(set.Rates, schemas.ZeroRate{Stamp: stamp, Tenor: "1Y", Rate: float64(date%7) / 100})
		if (friday-date)%90 == 45 {
			set.BalanceSheets = append(set.BalanceSheets, schemas.BalanceSheet{Stamp: stamp, TotalLiabilities: new(1.0)})
		}
	}
	return set
}

func TestADateIsKnownFromItsClose(t *testing.T) {
	for asOf, want := range map[string]schemas.Date{"2024-03-15T15:59:00-04:00": friday - 1, "2024-03-15T16:00:00-04:00": friday} {
		v := viewAt(t, target.Equity, firm(friday+50), asOf)
		bar, rates, sheet := v.Equity[len(v.Equity)-1], v.Rates[len(v.Rates)-1], v.BalanceSheets[len(v.BalanceSheets)-1]
		if bar.Date != want || rates.Base() != want || (sheet.Date == friday-45) != (want == friday) {
			t.Errorf("at %s: bar of %s, rates of %s, balance sheet of %s", asOf, bar.Date, rates.Base(), sheet.Date)
		}
	}
}

func TestTheHashCoversWhatAFitSeesAndNoMore(t *testing.T) {
	hash := func(set schemas.Records) string {
		return viewAt(t, target.Equity, set, "2024-03-15T23:00:00-04:00").Hash
	}
	base := hash(firm(friday))
	for name, c := range map[string]struct {
		change  func(*schemas.Records)
		matters bool
	}{
		"later data":           {func(s *schemas.Records) { *s = firm(friday + 200) }, false},
		"another order":        {func(s *schemas.Records) { slices.Reverse(s.Equity) }, false},
		"another file":         {func(s *schemas.Records) { s.Equity[890].Source, s.Equity[890].Line = "b.csv", 7 }, false},
		"a bar before it all":  {func(s *schemas.Records) { *s.Equity[5].MarketCap++ }, false},
		"a bar in the window":  {func(s *schemas.Records) { *s.Equity[800].MarketCap++ }, true},
		"a rate in the window": {func(s *schemas.Records) { s.Rates[800].Rate++ }, true},
		"a zero for unknown":   {func(s *schemas.Records) { s.BalanceSheets[9].ShortTermDebt = new(0.0) }, true},
	} {
		set := firm(friday)
		if c.change(&set); (hash(set) != base) != c.matters {
			t.Errorf("%s: the hash changed: %t", name, !c.matters)
		}
	}
}

func TestAWeekendBelongsToItsFriday(t *testing.T) {
	if v := viewAt(t, target.Equity, firm(friday), "2024-03-17T12:00:00Z"); v.Date != friday {
		t.Errorf("the business date is %s", v.Date)
	}
}

func TestAChainIsItsLatestSnapshot(t *testing.T) {
	var set schemas.Records
	for _, q := range []struct {
		clock  string
		strike float64
	}{{"10:00", 1}, {"10:00", 2}, {"14:00", 2}, {"14:00", 3}, {"14:01", 3}, {"14:01", 4}, {"14:01", 4}} {
		stamp := schemas.Stamp{Date: friday, Time: new(instant(t, "2024-03-15T"+q.clock+":00Z"))}
		set.Options = append(set.Options, schemas.OptionQuote{Stamp: stamp, Strike: q.strike})
	}
	for clock, want := range map[string]string{"09:00": "", "13:00": "1@10:00 2@10:00 ", "15:00": "2@14:00 3@14:01 4@14:01 4@14:01 "} {
		got := ""
		for _, q := range viewAt(t, target.Options, set, "2024-03-15T"+clock+":00Z").Options {
			got += fmt.Sprintf("%g@%s ", q.Strike, q.Time.Format("15:04"))
		}
		if got != want {
			t.Errorf("at %s: got %q, want %q", clock, got, want)
		}
	}
}

func TestTheDiscountCurveIsFreshFullAndInTheRightCurrency(t *testing.T) {
	set := func() schemas.Records {
		set := schemas.Records{CDS: []schemas.CDSQuote{{Stamp: schemas.Stamp{Date: friday}, Tenor: "5Y"}}}
		for _, curve := range []struct {
			name    string
			age     schemas.Date
			pillars int
		}{{"old", 60, 9}, {"short", 0, 1}, {"full", 1, 3}} {
			for years := 1; years <= curve.pillars; years++ {
				stamp := schemas.Stamp{Date: friday - curve.age}
				set.Rates = append(set.Rates, schemas.ZeroRate{Stamp: stamp, Tenor: schemas.Months(12 * years), Curve: curve.name, Currency: "EUR"})
			}
		}
		return set
	}
	const asOf = "2024-03-15T23:00:00Z"
	if got := fmt.Sprint(viewAt(t, target.CDS, set(), asOf).RateChoices); got != "[full EUR short EUR]" {
		t.Errorf("by default the choices are %s", got)
	}
	if got := viewAt(t, target.CDS, set(), asOf, func(s *target.Settings) { s.DiscountCurve = "old" }); got.Rates[0].Base() != friday-60 {
		t.Errorf("discount_curve chose %s", got.RateChoices)
	}
	settings, records := target.Defaults(), set()
	settings.Fit = target.CDS
	data, err := view.New("X", "", target.Facts{Currency: "USD"}, &settings, &records)
	if err != nil || len(data.At(instant(t, "2024-03-16T00:00:00Z")).Rates) > 0 {
		t.Errorf("a dollar entity was given euro rates (%v)", err)
	}
}

func TestPushedQuotesUpdateTheChainFromWhenTheyArrive(t *testing.T) {
	at := func(clock string) *time.Time { return new(instant(t, "2024-03-15T"+clock+":00Z")) }
	chain := func() (set schemas.Records) {
		for strike := range 3 {
			set.Options = append(set.Options, schemas.OptionQuote{Stamp: schemas.Stamp{Date: friday, Time: at("10:00")}, Strike: float64(strike), Bid: new(1.0)})
		}
		pushed := schemas.Stamp{Date: friday, Time: at("12:00"), Received: at("13:00"), Partial: true}
		set.Options = append(set.Options, schemas.OptionQuote{Stamp: pushed, Strike: 1, Bid: new(2.0)})
		return set
	}
	for clock, want := range map[string]float64{"12:30": 1, "13:00": 2} {
		v := viewAt(t, target.Options, chain(), "2024-03-15T"+clock+":00Z")
		if len(v.Options) != 3 || *v.Options[1].Bid != want || !v.Quoted.Equal(*at("10:00")) {
			t.Errorf("at %s: %d quotes from %s, with a bid of %g", clock, len(v.Options), v.Quoted, *v.Options[1].Bid)
		}
	}
}
