package records

import (
	"fmt"
	"testing"
	"time"

	"github.com/recal/recal/schemas"
)

func TestAFoldKeepsOrDropsARateCurveWhole(t *testing.T) {
	curve := func(second int, tenors ...schemas.Tenor) (set schemas.Records) {
		at := time.Date(2024, 3, 4, 15, 0, second, 0, time.UTC)
		for _, tenor := range tenors {
			set.Rates = append(set.Rates, schemas.ZeroRate{Stamp: schemas.Stamp{Date: schemas.DateOf(at), Time: &at}, Tenor: tenor})
		}
		return set
	}
	var got []string
	for _, rate := range Rates.Fold([]schemas.Records{curve(10, "1Y", "30Y"), curve(20, "1Y", "5Y"), curve(90, "1Y")}).Rates {
		got = append(got, rate.Time.Format("04:05=")+string(rate.Tenor))
	}
	if want := "[00:20=1Y 00:20=5Y 01:30=1Y]"; fmt.Sprint(got) != want {
		t.Errorf("got %v, want %s", got, want)
	}
}

func TestAFoldAppliesCorrectionsButLeavesAFilesOwnRepeats(t *testing.T) {
	quotes := func(strike float64, bids ...float64) (set schemas.Records) {
		for _, bid := range bids {
			set.Options = append(set.Options, schemas.OptionQuote{Strike: strike, Bid: &bid})
		}
		return set
	}
	var got []float64
	for _, quote := range Options.Fold([]schemas.Records{quotes(10, 1, 2), quotes(11, 3, 4), quotes(11, 5)}).Options {
		got = append(got, *quote.Bid)
	}
	if want := "[1 2 5]"; fmt.Sprint(got) != want {
		t.Errorf("got %v, want %s", got, want)
	}
}
