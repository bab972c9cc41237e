// Package quantlib_test runs the Python recipe, and compares QuantLib's prices with recal's.
package quantlib_test

import (
	"bytes"
	"encoding/json"
	"math"
	"net/http"
	"net/http/httptest"
	"os/exec"
	"testing"
	"time"

	"github.com/recal/recal/client"
	"github.com/recal/recal/internal/bus/bustest"
	"github.com/recal/recal/internal/cli"
	"github.com/recal/recal/internal/fit"
	"github.com/recal/recal/internal/fit/fittest"
	"github.com/recal/recal/internal/pricers"
	"github.com/recal/recal/internal/publisher"
	"github.com/recal/recal/internal/testenv"
	"github.com/recal/recal/schemas"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func python(t *testing.T) string {
	for _, path := range []string{"python3", "/usr/bin/python3"} {
		if exec.CommandContext(t.Context(), path, "-c", "import QuantLib").Run() == nil {
			return path
		}
	}
	t.Skip("no Python here has QuantLib")
	return ""
}

// line is one that the recipe prints.
type line struct {
	Entity, Calibration string
	schemas.OptionPrice
	schemas.CDSTerms
	CleanUpfront float64 `json:"clean_upfront"`
	HorizonYears float64 `json:"horizon_years"`
	PD           float64 `json:"pd"`
}

func recipe(t *testing.T, python string, input []byte, args ...string) (lines []line) {
	command := exec.CommandContext(t.Context(), python, append([]string{"-B", "recal_quantlib.py"}, args...)...)
	command.Stdin, command.Stderr = bytes.NewReader(input), t.Output()
	text, err := command.Output()
	check(t, err)
	for decoder := json.NewDecoder(bytes.NewReader(text)); decoder.More(); {
		lines = append(lines, line{})
		check(t, decoder.Decode(&lines[len(lines)-1]))
	}
	return lines
}

// gaps holds the widest of each kind: options as a fraction of the spot, upfronts of the notional.
type gaps map[string]float64

func (g gaps) compare(t *testing.T, result *schemas.Result, theirs line) {
	model, err := client.Rebuild(result)
	check(t, err)
	if theirs.Type != "" {
		ours, err := model.Option(theirs.OptionTerms)
		check(t, err)
		g["option"] = max(g["option"], math.Abs(ours.Price-theirs.Price)/ours.Spot)
		return
	}
	cds, err := model.CDS(theirs.CDSTerms)
	check(t, err)
	survival, err := model.Survival(theirs.HorizonYears, schemas.RiskNeutral)
	check(t, err)
	kind := "upfront"
	// QuantLib observes the last coupon on the eve of its payment, which is after a Saturday maturity. The gap is of the
	// order of one day's coupon times one day's chance of default.
	if theirs.Maturity.Weekday() == time.Saturday {
		kind = "Saturday upfront"
	}
	g[kind] = max(g[kind], math.Abs(*cds.CleanUpfront-theirs.CleanUpfront))
	g["pd"] = max(g["pd"], math.Abs(survival.PD-theirs.PD))
}

func (g gaps) within(t *testing.T, limits gaps) {
	t.Log("the widest gaps are", g)
	for kind, limit := range limits {
		if gap, compared := g[kind]; !compared || !(gap <= limit) {
			t.Errorf("the widest %s gap is %g, and the limit %g (compared: %t)", kind, gap, limit, compared)
		}
	}
}

func TestQuantLibAgreesOnWhatShowPrints(t *testing.T) {
	python, out := python(t), t.TempDir()
	var shown bytes.Buffer
	app := cli.App{Stdout: &shown, Stderr: t.Output(), Models: fit.Models}
	for _, args := range [][]string{{"run", testenv.Root("examples", "quickstart")}, {"show", "--json"}} {
		if shown.Reset(); app.Run(t.Context(), "recal", append(args, "--out", out)) != cli.ExitOK {
			t.Fatalf("recal %s failed", args[0])
		}
	}
	c, err := client.Open(out)
	check(t, err)
	widest := gaps{}
	for _, theirs := range recipe(t, python, shown.Bytes()) {
		latest, err := c.Latest(t.Context(), client.Selector{Entity: theirs.Entity, Calibration: theirs.Calibration, Suspect: true})
		check(t, err)
		widest.compare(t, &latest.Result, theirs)
	}
	widest.within(t, gaps{"option": 1e-9, "upfront": 1e-10, "pd": 1e-12})
}

func TestQuantLibAgreesOnWhatTheHTTPAPIServes(t *testing.T) {
	python, result := python(t), fittest.Hazard(t, "A", 0, schemas.OK)
	service, mux := &pricers.Service{Bus: bustest.Open(t, bustest.Server(t)), Log: bustest.Log(t)}, http.NewServeMux()
	check(t, publisher.RestoreLatest(t.Context(), service.Bus, []schemas.Result{result}, nil))
	service.Routes(mux)
	web := httptest.NewServer(mux)
	defer web.Close()
	t.Setenv("no_proxy", "127.0.0.1")
	widest := gaps{}
	for _, theirs := range recipe(t, python, nil, web.URL+"/v1/latest?entity=A") {
		widest.compare(t, &result, theirs)
	}
	widest.within(t, gaps{"upfront": 1e-10, "Saturday upfront": 1e-8, "pd": 1e-12})
}
