package cli_test

import (
	"path/filepath"
	"testing"

	"github.com/recal/recal/internal/cli"
	"github.com/recal/recal/schemas"
)

func TestInspectSaysWhatIsThereAndWhatIsMissing(t *testing.T) {
	dir := folder(t,
		"cds.csv", cdsHeader+"A,2025-05-13,5Y,90\nA,2025-05-14,5Y,95\nA,2025-05-14,7Y,wide\n",
		"letter.txt", "Dear desk,\nnothing here.\n",
		"prices.csv", "entity,date,close\nB,2025-05-14,10\n",
	)
	mustContain(t, recal(t, cli.ExitPartial, "inspect", dir).stdout,
		"2 CDS quotes", "from 2025-05-13 to 2025-05-14", "first at line 4", "refused: ",
		"hazard can be fitted to the CDS quotes of A", "merton needs a balance sheet for B", "no interest rates")

	sources := jsonLines[schemas.Source](t, recal(t, cli.ExitPartial, "inspect", dir, "--json").stdout)
	if len(sources) != 3 || sources[0].Kind != schemas.KindCDS || sources[0].Records != 2 || len(sources[0].Rejected) != 1 || sources[1].Error == "" {
		t.Errorf("got %+v", sources)
	}
}

func TestInspectSaysWhatRatesAndDefaultRatesAreFor(t *testing.T) {
	dir := folder(t, "rates.csv", "date,tenor,zero_rate\n2025-05-14,1Y,0.04\n", "counts.csv", "year,rating,obligors,defaults\n1999,B,900,63\n")
	mustContain(t, recal(t, cli.ExitOK, "inspect", dir).stdout, "The interest rates discount", "vasicek", "The default rates ")
}

func TestADumpReadsBackAsItself(t *testing.T) {
	dump := recal(t, cli.ExitOK, "inspect", "--dump", filepath.Join(quickstart, "gm_ford_calls.csv")).stdout
	mustContain(t, dump, "entity,date,expiry,type,strike,bid,ask", "GM,2005-11-08,2005-11-18,call,22.5,3.5,3.7,25.86,american")
	if again := recal(t, cli.ExitOK, "inspect", "--dump", folder(t, "dump.csv", dump)).stdout; again != dump {
		t.Errorf("got\n%s", again)
	}
}

func TestModelsListsBoundsTargetsAndMethods(t *testing.T) {
	mustContain(t, recal(t, cli.ExitOK, "models").stdout, "hazard ", "vgsa ", "recal models NAME")
	mustContain(t, recal(t, cli.ExitOK, "models", "hazard", "merton", "heston").stdout, "hazard: ", "asset_vol", "kappa", "--fit options", "annealing", "kmv")
	mustContain(t, recal(t, cli.ExitUsage, "models", "magic").stderr, "heston")
}
