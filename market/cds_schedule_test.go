package market_test

import (
	"math"
	"testing"

	"github.com/recal/recal/market"
	"github.com/recal/recal/schemas"
)

func TestMaturityFollowsTheRollInForce(t *testing.T) {
	for _, c := range []struct {
		trade    string
		tenor    schemas.Tenor
		maturity string
	}{
		{"2025-03-19", "5Y", "2029-12-20"},
		{"2025-03-20", "5Y", "2030-06-20"},
		{"2025-06-20", "5Y", "2030-06-20"},
		{"2025-09-20", "5Y", "2030-12-20"},
		{"2026-01-05", "5Y", "2030-12-20"},
		{"2025-12-22", "3M", "2026-03-20"},
		{"2025-07-01", "0M", "2025-06-20"},
		{"2015-06-19", "5Y", "2020-06-20"},
		{"2015-06-20", "5Y", "2020-09-20"},
		{"2015-12-19", "5Y", "2020-12-20"},
		{"2015-12-21", "5Y", "2020-12-20"},
	} {
		trade := day(c.trade)
		if got, err := market.RollOn(trade).Maturity(trade, c.tenor); err != nil || got != day(c.maturity) {
			t.Errorf("%s traded on %s matures on %s (%v), want %s", c.tenor, trade, got, err, c.maturity)
		}
	}
}

func TestMaturityRefusesWhatIsNotStandard(t *testing.T) {
	for _, tenor := range []schemas.Tenor{"1M", "90D", "0D", "", "five", "-3M"} {
		if got, err := market.RollQuarterly.Maturity(cdsTrade, tenor); err == nil {
			t.Errorf("%q matures on %s", tenor, got)
		}
	}
	if got, err := market.Roll("monthly").Maturity(cdsTrade, "5Y"); err == nil {
		t.Errorf("an unknown rule gave %s", got)
	}
}

func TestLastPeriodIncludesAWeekendMaturityAndPaysOnMonday(t *testing.T) {
	periods := market.CDSSchedule(cdsTrade, day("2026-06-20"))
	last := periods[len(periods)-1]
	if last.Start != day("2026-03-20") || last.End-last.Start != 93 || last.Payment != day("2026-06-22") {
		t.Errorf("the last period is %v", last)
	}
}

func TestAccruedAroundACouponDate(t *testing.T) {
	for _, c := range []struct {
		trade, maturity string
		days            float64
	}{
		{"2025-03-19", "2030-06-20", 0},
		{"2025-03-20", "2030-06-20", 1},
		{"2025-09-19", "2030-06-20", 92},
		{"2025-06-19", "2025-06-20", 92}, // The eve of the last coupon.
	} {
		flat := market.FlatCurve(day(c.trade), 0.04)
		legs := must(market.PriceCDS(flat, flat, day(c.maturity)))
		if got := 360 * legs[0].Accrual; math.Abs(got-c.days) > 1e-12 {
			t.Errorf("traded on %s: %g days accrued, want %g", c.trade, got, c.days)
		}
	}
}

func TestExpiredContractHasNoScheduleOrPrice(t *testing.T) {
	if periods := market.CDSSchedule(cdsTrade, cdsTrade); periods != nil {
		t.Errorf("got the periods %v", periods)
	}
	if legs, err := market.PriceCDS(fourPercent, fourPercent, cdsTrade+400, cdsTrade); err == nil {
		t.Errorf("got the legs %v", legs)
	}
}
