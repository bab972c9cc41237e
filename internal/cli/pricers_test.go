package cli_test

import (
	"math"
	"path/filepath"
	"slices"
	"testing"

	"github.com/recal/recal/internal/bus/bustest"
	"github.com/recal/recal/internal/cli"
	"github.com/recal/recal/internal/lake"
	"github.com/recal/recal/schemas"
)

func TestPriceGivesBackTheQuotesAndExplainsItsRefusals(t *testing.T) {
	out := t.TempDir()
	recal(t, cli.ExitOK, "run", quickstart, "--out", out, "--entity", "DB", "--entity", "SIMULATED")
	price := func(want cli.ExitStatus, args ...string) output {
		t.Helper()
		return recal(t, want, slices.Concat([]string{"price", "--out", out}, args)...)
	}
	quote := published(t, out)[0].Residuals[2]
	got := jsonLines[schemas.Prices](t, price(cli.ExitOK, "DB", "--tenor", string(*quote.Tenor), "--json").stdout)[0].CDS[0]
	if math.Abs(got.ParSpreadBP-quote.MarketValue) > 1e-8 {
		t.Errorf("the par spread is %g, and the quote %g", got.ParSpreadBP, quote.MarketValue)
	}
	mustContain(t, price(cli.ExitOK, "SIMULATED", "--type", "put", "--strike", "50,60", "--expiry", "9").stdout, "heston", "(extrapolated)")
	mustContain(t, price(cli.ExitOK, "SIMULATED", "--horizon", "1", "--measure", "physical").stdout, "merton", "physical")
	mustContain(t, price(cli.ExitCouldNotRun, "DB", "--horizon", "1", "--measure", "physical").stderr, "it gives CDS prices")
	mustContain(t, price(cli.ExitCouldNotRun, "GM", "--horizon", "1").stderr, "nothing is published for GM", "--out")
	mustContain(t, price(cli.ExitUsage, "DB").stderr, "--tenor")
	mustContain(t, price(cli.ExitUsage, "DB", "--tenor", "soon").stderr, "5Y")
}

func TestPinsAndMarksAreRecordedAndReachPricers(t *testing.T) {
	out, url := t.TempDir(), bustest.Server(t)
	data := folder(t, "cds.csv", cdsHeader+"A,2024-03-11,5Y,100\nA,2024-03-12,5Y,200\n")
	do := func(want cli.ExitStatus, args ...string) output {
		t.Helper()
		return recal(t, want, append(args, "--out", out, "--nats", url)...)
	}
	for asOf, want := range map[string]cli.ExitStatus{"2024-03-11": cli.ExitOK, "2024-03-12": cli.ExitOK, "2024-06-12": cli.ExitPartial} {
		do(want, "run", filepath.Join(data, "cds.csv"), "--as-of", asOf)
	}
	runs := published(t, out)
	pricersGet := func(want int, args ...string) {
		t.Helper()
		for _, source := range [][]string{{"--out", out}, {"--nats", url}} {
			text := recal(t, cli.ExitOK, slices.Concat([]string{"price", "A", "--horizon", "1"}, args, source)...).stdout
			mustContain(t, text, ", run "+runs[want].RunID, "last attempt, on 2024-06-12, failed")
		}
	}
	pricersGet(1)
	mustContain(t, do(cli.ExitCouldNotRun, "pin", runs[2].RunID).stderr, "failed")
	mustContain(t, do(cli.ExitCouldNotRun, "unpin", "A").stderr, "nothing is pinned")

	do(cli.ExitOK, "pin", runs[0].RunID[:8], "--operator", "ann", "--reason", "bad feed")
	pricersGet(0)
	mustContain(t, recal(t, cli.ExitOK, "show", "--out", out).stdout, "is pinned to run "+runs[0].RunID+" by ann", "bad feed")
	do(cli.ExitOK, "unpin", "A", "--operator", "bob")
	do(cli.ExitOK, "mark", "A", "--as-of", "2024-03-11", "--operator", "cat")
	pricersGet(1)
	pricersGet(0, "--official")

	tables, err := lake.Open(out)
	check(t, err)
	marks, err := tables.Marks(t.Context())
	check(t, err)
	var record []string
	for _, mark := range marks {
		record = append(record, mark.Operator, string(mark.Action))
	}
	if !slices.Equal(record, []string{"ann", "pin", "bob", "unpin", "cat", "official"}) {
		t.Errorf("the marks are %v", record)
	}
}
