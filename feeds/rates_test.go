package feeds_test

import (
	"strings"
	"testing"

	"github.com/recal/recal/feeds"
)

func TestRealAndForwardRatesAreNotTakenForDiscountCurves(t *testing.T) {
	const boe = "\nMaturity,,\nyears:,0.5,1\n2024-03-14,1.5,1.6\n2024-03-15,1.5,1.6\n"
	for name, text := range map[string]string{
		"daily-treasury-rates.csv": "Date,5 YR,7 YR,10 YR\n03/15/2024,1.9,1.95,2\n",
		"tips_yields.csv":          "Date,2Y,5Y\n2024-03-15,1.9,2\n",
		"forward_rates.csv":        "date,tenor,rate\n2024-03-15,1Y,4.5\n2024-03-15,2Y,4.1\n",
		"real.csv":                 ",UK implied real spot curve," + boe,
		"nominal.csv":              ",UK instantaneous nominal forward curve," + boe,
	} {
		r := read(t, save(t, name, []byte(text)), feeds.Options{})
		if !strings.Contains(r.source.Error, "discount: set") {
			t.Errorf("%s: got %q and\n%s", name, r.source.Error, dump(t, &r.Records))
		}
	}
}
