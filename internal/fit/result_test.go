package fit

import (
	"testing"

	"github.com/recal/recal/schemas"
)

func TestBandsNestWithinEachMembersCurveUnlessDefaultIsAtMaturity(t *testing.T) {
	for rule, want := range map[schemas.DefaultRule][2]float64{schemas.FirstPassage: {0.05, 0.009}, schemas.AtMaturity: {0.14, 0.005}} {
		row := func(member string, years, low, pd, high float64) schemas.DefaultProbability {
			return schemas.DefaultProbability{DefaultRule: rule, Member: &member, HorizonYears: years, PDLow: &low, PD: pd, PDHigh: &high}
		}
		rows := []schemas.DefaultProbability{row("A", 0.5, 0.009, 0.01, 0.14), row("A", 1, 0.005, 0.02, 0.05), row("B", 2, 0, 0.001, 0.002)}
		err := checkProbabilities(rows)
		if got := [2]float64{*rows[0].PDHigh, *rows[1].PDLow}; err != nil || got != want || *rows[1].PDHigh != 0.05 || *rows[2].PDLow != 0 {
			t.Errorf("%s: got %v (%v), want %v", rule, got, err, want)
		}
	}
}
