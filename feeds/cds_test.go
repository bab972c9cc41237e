package feeds_test

import (
	"strings"
	"testing"

	"github.com/recal/recal/feeds"
)

func TestCDSQuotesAreReadWithTheirSidesAndTiers(t *testing.T) {
	const sides = "Z,2024-06-14,5Y,,,,par,148,152"
	for text, want := range map[string]string{
		"entity,date,tenor,bid_bp,ask_bp\nZ,2024-06-14,5Y,148,152\n":            sides,
		"Ticker,Date,Tenor,Bid,Ask\nZ,2024-06-14,5Y,148,152\n":                  sides,
		"entity,date,tenor,spread_bp,bid_bp,ask_bp\nZ,2024-06-14,5Y,,148,152\n": sides,
		"entity,date,tenor,spread_bp,Debt Type\nZ,2024-06-14,5Y,150,Sub\n":      "Z,2024-06-14,5Y,150,,,par,,,,,Sub",
		"entity,date,tenor,spread_bp,Rank\nZ,2024-06-14,5Y,150,Senior\n":        "Z,2024-06-14,5Y,150,,,par,,,,,Senior",
		"entity,date,tenor,spread_bp,Rank\nZ,2024-06-14,5Y,150,12\n":            "Z,2024-06-14,5Y,150,,,par",
	} {
		if got := readText(t, text, feeds.Mapping{}).rows(t); got != want {
			t.Errorf("%q gave %s", text, got)
		}
	}
}

func TestATableHeadedByFieldsIsNotTransposed(t *testing.T) {
	const text = "entity,date,tenor,bid_bp\nZ,2024-06-14,1Y,58\nZ,2024-06-14,3Y,98\nZ,2024-06-14,5Y,148\n"
	if r := readText(t, text, feeds.Mapping{AsOf: "2024-06-14"}); !strings.Contains(r.source.Error, "spread_bp") {
		t.Errorf("read the entities %v, with the error %q", r.source.Entities, r.source.Error)
	}
}

func TestBareTenorsAreRefusedNamingAHeadingThatWorks(t *testing.T) {
	const rows = ",spread_bp\nZ,2024-06-14,6,50\nZ,2024-06-14,60,150\n"
	if refusal := readText(t, "entity,date,tenor"+rows, feeds.Mapping{}).source.Error; !strings.Contains(refusal, "tenor_months") {
		t.Errorf("the refusal is %q", refusal)
	}
	if got := readText(t, "entity,date,tenor_months"+rows, feeds.Mapping{}).accepted(t).CDS[1].Tenor; got != "5Y" {
		t.Errorf("60 months are %s", got)
	}
}
