package dashboard

import (
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/recal/recal/internal/lake"
	"github.com/recal/recal/internal/lake/laketest"
	"github.com/recal/recal/schemas"
)

// awkwardNames mean something in HTML, in a script, in a URL or to a JavaScript object.
var awkwardNames = []string{
	`</script><script>window.ran=1</script>`, `<img src=x onerror="window.ran=1">`, `"it's" & <b>`, `</template><!--`,
	"BRK.B", "^SPX", "a/../b?c=d#e %41+", "Société Générale 東京", "__proto__",
}

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

func wantEqual[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("%s (-want +got):\n%s", what, diff)
	}
}

func newSource(tb testing.TB, results ...schemas.Result) *Source {
	tb.Helper()
	tables, err := lake.Open(tb.TempDir())
	must(tb, err)
	source := &Source{Lake: tables}
	if len(results) > 0 {
		publish(tb, source, results...)
	}
	return source
}

func publish(tb testing.TB, source *Source, results ...schemas.Result) {
	tb.Helper()
	_, err := source.Lake.WriteResults(tb.Context(), results)
	must(tb, err)
}

func serve(tb testing.TB, source *Source) *httptest.Server {
	mux := http.NewServeMux()
	source.Routes(mux)
	server := httptest.NewServer(mux)
	tb.Cleanup(server.Close)
	return server
}

// firm returns a Merton fit whose risk-neutral PD at one year is pd. Every PD has a band.
func firm(entity string, day int, pd float64) schemas.Result {
	r := laketest.Merton(entity, day, 0)
	for i := range r.DefaultProbabilities {
		p := &r.DefaultProbabilities[i]
		if p.PD = pd * p.HorizonYears; p.Measure == schemas.Physical {
			p.PD /= 2
		}
		p.PDLow, p.PDHigh = new(p.PD/2), new(p.PD*1.5)
	}
	return r
}

func failure(entity string, day int, reason string) schemas.Result {
	r := laketest.Failed("merton-equity", entity, day, 0)
	r.Reason = &reason
	return r
}

// bare returns an ok fit with no rows in any other table.
func bare(calibration, entity string) schemas.Result {
	r := laketest.Failed(calibration, entity, 3, 0)
	r.Status, r.Reason, r.Model = schemas.OK, nil, calibration
	return r
}

// smile returns a fit to two expiries, which dropped two quotes as crossed.
func smile(entity string) schemas.Result {
	r := bare("heston", entity)
	r.RMSE, r.RMSEUnit = new(0.0123), new(schemas.UnitVol)
	for _, days := range []schemas.Date{30, 90} {
		for _, strike := range []float64{90, 100, 110} {
			vol := 0.5 - strike/400
			r.Residuals = append(r.Residuals, schemas.Residual{
				QuoteID: "put", Kind: schemas.QuotePut, Unit: schemas.UnitVol, Expiry: new(r.Date + days), ExpiryYears: float64(days) / 365,
				Strike: &strike, Forward: new(100.0), MarketValue: vol, ModelValue: vol + 0.01, Bid: new(vol - 0.02), Ask: new(vol + 0.02),
			})
		}
	}
	r.Rejects = []schemas.Reject{{Source: "chain.csv", Reason: "crossed", Detail: "95 put"}, {Source: "chain.csv", Reason: "crossed"}}
	return r
}

// joint returns a fit to a CDS curve, with the curve that equity implies.
func joint(entity string) schemas.Result {
	r := bare("joint", entity)
	for _, years := range []float64{1, 5} {
		r.Residuals = append(r.Residuals, schemas.Residual{
			QuoteID: "cds", Kind: schemas.QuoteCDS, Unit: schemas.UnitBP, ExpiryYears: years, MarketValue: 100 * years, ModelValue: 101 * years,
		})
		r.Curves = append(r.Curves, schemas.Knot{Kind: schemas.CurveImpliedSpread, Date: r.Date, Years: years, Value: 80 * years})
	}
	return r
}

// ratings returns a fit to a group, with default rates and migrations.
func ratings(entity string) schemas.Result {
	r := bare("ratings", entity)
	for _, member := range []string{"AA", "CCC"} {
		r.DefaultProbabilities = append(r.DefaultProbabilities, schemas.DefaultProbability{
			Measure: schemas.Physical, DefaultRule: schemas.FirstPassage, HorizonYears: 1, PD: 0.02, Member: &member,
		})
		r.Residuals = append(r.Residuals, schemas.Residual{
			QuoteID: "1Y", Kind: schemas.QuoteDefaultRate, Unit: schemas.UnitProbability, ExpiryYears: 1, MarketValue: 0.03, ModelValue: 0.02, Member: &member,
		})
		r.Parameters = append(r.Parameters, schemas.Parameter{Name: "start", Value: 7.25, StdError: new(0.5), State: schemas.StateAtBound, Member: &member})
		r.Migrations = append(r.Migrations, schemas.Migration{From: member, To: "D", HorizonYears: 1, Probability: 0.02, Observed: new(0.03)})
	}
	return r
}

// desk returns a little of everything. ACME's four days are ok, failed, suspect and ok, and SUNK's last attempt failed.
func desk() []schemas.Result {
	doubted := firm("ACME", 2, 0.02)
	doubted.Status, doubted.Reason = schemas.Suspect, new("the equity jumps")
	return []schemas.Result{
		firm("ACME", 0, 0.01), failure("ACME", 1, "no prices"), doubted, firm("ACME", 3, 0.04), smile("ACME"), joint("ACME"),
		firm("SAFE", 3, 0.005), firm("SUNK", 2, 0.06), failure("SUNK", 3, "the firm is in default"), ratings("POOL"),
	}
}
