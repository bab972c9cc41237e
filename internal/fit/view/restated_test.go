package view_test

import (
	"testing"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/fit/view"
	"github.com/recal/recal/schemas"
)

func TestALaterJumpInTheCountShowsTheBasisOfRestatedPrices(t *testing.T) {
	look := func(end *schemas.Date, laterCount float64) *view.View {
		set := schemas.Records{Equity: []schemas.EquityBar{{Stamp: schemas.Stamp{Date: friday}, Close: new(10.0), RestatedTo: end}}}
		for days, count := range map[schemas.Date]float64{-80: 100, 100: 99, 190: laterCount} {
			set.BalanceSheets = append(set.BalanceSheets, schemas.BalanceSheet{Stamp: schemas.Stamp{Date: friday + days}, SharesOutstanding: &count})
		}
		return viewAt(t, target.Equity, set, fridayNight)
	}
	plain := look(nil, 99).Hash
	for name, v := range map[string]*view.View{
		"traded prices": look(nil, 690), "a file that ends before it": look(new(friday+50), 690), "an issue": look(new(friday+300), 130),
	} {
		if v.Hash != plain || v.Equity[0].RestatedBy != nil {
			t.Errorf("%s: later data changed the view", name)
		}
	}
	if v := look(new(friday+300), 690); v.Hash == plain || v.Equity[0].RestatedBy == nil || *v.Equity[0].RestatedBy != 7 {
		t.Errorf("a split of 7 within the file gave %+v", v.Equity[0])
	}
	if v := look(new(friday+150), 690); len(v.Findings) != 1 || v.Findings[0].Doubt == "" || v.Equity[0].RestatedBy != nil {
		t.Errorf("a file that ends between the reports gave %+v", v.Findings)
	}
}
