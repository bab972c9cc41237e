package cli_test

import (
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/recal/recal/client"
	"github.com/recal/recal/internal/bus/bustest"
	"github.com/recal/recal/internal/cli"
	"github.com/recal/recal/internal/fit"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/testenv"
	"github.com/recal/recal/models"
	"github.com/recal/recal/models/process"
)

func TestServeTurnsDroppedFilesAndPushesIntoPrices(t *testing.T) {
	t.Parallel()
	drop, out, alone := t.TempDir(), t.TempDir(), t.TempDir()
	s := start(t, "serve", drop, "--out", out)
	check(t, os.WriteFile(filepath.Join(drop, "a.csv"), []byte(curveOf("DROPPED")), 0o600))
	s.push("PUSHED")

	pricer, err := client.Connect(s.nats())
	check(t, err)
	defer pricer.Close()
	recal(t, cli.ExitOK, "run", drop, "--out", alone)
	s.awaitFit("DROPPED")
	dropped, err := pricer.Latest(t.Context(), client.Selector{Entity: "DROPPED"})
	check(t, err)
	if diff := cmp.Diff(published(t, alone)[0].Parameters, dropped.Parameters); diff != "" {
		t.Errorf("the fit differs from a run's: %s", diff)
	}
	s.awaitFit("PUSHED")
	pushed, err := pricer.Latest(t.Context(), client.Selector{Entity: "PUSHED"})
	check(t, err)
	mustContain(t, s.expect(http.StatusOK, http.MethodGet, "/v1/latest?entity=PUSHED", ""), pushed.RunID)
	s.await("/metrics", `recal_fits_total{calibration="hazard-cds",status="ok"} 2`)
	mustContain(t, s.await("/metrics", `recal_entities{calibration="hazard-cds",status="ok"} 2`), `recal_pushes_total{outcome="ok"} 1`)

	s.stop()
	if lines := jsonLines[map[string]any](t, s.log()); lines[len(lines)-1]["msg"] != "stopped" || strings.Contains(s.log(), `"ERROR"`) {
		t.Errorf("the log is:\n%s", s.log())
	}
	if got := statuses(published(t, out)); got != "DROPPED hazard ok, PUSHED hazard ok" {
		t.Errorf("the tables hold %s", got)
	}
}

func TestCommandsShareAFolderWithServeRunningOrStopped(t *testing.T) {
	t.Parallel()
	out := t.TempDir()
	first := start(t, "serve", "--out", out)
	standby := launch(t, fit.Models, "serve", "--out", out)
	standby.logged("waiting for another recal process to finish with this output folder", "")
	first.push("PUSHED")
	first.awaitFit("PUSHED")
	recal(t, cli.ExitOK, "run", folder(t, "b.csv", curveOf("BESIDE")), "--out", out)
	first.awaitFit("BESIDE")

	first.stop()
	standby.awaitFit("PUSHED")
	standby.stop()
	recal(t, cli.ExitOK, "run", folder(t, "c.csv", curveOf("AFTER")), "--out", out)

	// Another calibration finds the pushed curve only if the run left the catalog and the market stream alone.
	last := start(t, "serve", "--out", out, "--model", "hazard", "--set", "name=later")
	last.awaitFit("PUSHED&calibration=later")
}

func TestServeWaitsForNATSAndOutlivesItsStore(t *testing.T) {
	t.Parallel()
	node := bustest.Start(t, nil)
	url := node.URL()
	node.Stop()
	s := launch(t, fit.Models, "serve", "--out", t.TempDir(), "--nats", url)
	s.expect(http.StatusOK, http.MethodGet, "/healthz", "")
	s.expect(http.StatusServiceUnavailable, http.MethodGet, "/readyz", "")
	node.Restart()
	s.await("/readyz", "ready")
	s.push("FIRST")
	s.awaitFit("FIRST")
	defer s.stop()
	if testing.Short() {
		return
	}
	node.Stop()
	s.await("/readyz", "NATS is unavailable")
	node.LoseStore()
	node.Restart()
	s.await("/readyz", "ready")
	s.push("SECOND")
	s.awaitFit("SECOND")
	s.awaitFit("FIRST")
}

func TestServeOutlivesARestartOfNATS(t *testing.T) {
	testenv.Long(t)
	t.Parallel()
	node := bustest.Start(t, nil)
	s := start(t, "serve", "--out", t.TempDir(), "--nats", node.URL())
	defer s.stop()
	node.Stop()
	node.Restart()
	s.push("A")
	s.awaitFit("A")
}

func TestServeOutlivesTheLeaderOfItsCluster(t *testing.T) {
	testenv.Long(t)
	t.Parallel()
	cluster := bustest.StartCluster(t)
	config := filepath.Join(folder(t, "recal.yaml", "{out: out, nats: {replicas: 3}}"), "recal.yaml")
	s := start(t, "serve", "-c", config, "--nats", cluster.URL())
	s.push("BEFORE")
	s.awaitFit("BEFORE")
	cluster.Leader().Stop()
	eventually(t, "a push to be taken", func() bool {
		status, _ := s.request(http.MethodPost, "/v1/quotes", pushOf("AFTER"))
		return status == http.StatusOK
	})
	s.awaitFit("AFTER")
	s.await("/readyz", "ready")
}

func TestServeRefusesUnsafeSettings(t *testing.T) {
	// The address is in no use anywhere, and the configuration is only checked.
	for text, want := range map[string]string{
		"http: {listen: '192.0.2.1:80'}":                               "needs authentication",
		"nats: {listen: '192.0.2.1:4222'}":                             "needs authentication",
		"nats: {token: hunter2}":                                       "line 1: nats.token: keep the secret out of this file",
		"http: {users: [{name: a, role: admin, token: {env: TOKEN}}]}": "must be read or write",
		"http: {users: [{name: a, role: read, token: {file: gone}}]}":  "the secret of a",
		"http: {tls: {cert: a.pem}}":                                   "both cert and key",
		"log_level: loud":                                              "log_level",
	} {
		said := recal(t, cli.ExitUsage, "check", "--secrets", filepath.Join(folder(t, "recal.yaml", text), "recal.yaml")).stderr
		if mustContain(t, said, want); strings.Contains(said, "hunter2") {
			t.Errorf("the secret is in %q", said)
		}
	}
}

func TestCheckListsSlotsAndHidesSecrets(t *testing.T) {
	dir := folder(t, "recal.yaml", `
nats: {url: "nats://me:hunter2@nats.example:4222"}
sources: ["https://quotes.example/cds.csv?key=hunter2"]
calibrations:
  - {name: close, model: hazard, schedule: "0 17 * * 1-5", timezone: America/New_York, calendar: NYSE}
  - {model: heston, entities: [SPX]}
`)
	said := recal(t, cli.ExitOK, "check", filepath.Join(dir, "recal.yaml"), "--as-of", "2025-11-26T12:00Z").stdout
	mustContain(t, said, "nats.example:4222", "https://quotes.example/cds.csv", "for SPX\n  whenever its data changes",
		"  at Wed 2025-11-26 17:00:00 EST\n  at Fri 2025-11-28 17:00:00 EST\n  at Mon 2025-12-01 17:00:00 EST\n")
	if strings.Contains(said, "hunter2") {
		t.Errorf("the secret is in %q", said)
	}
}

func TestThreeServicesRefillNewStreamsAndFitAPush(t *testing.T) {
	t.Parallel()
	url, out := bustest.Server(t), t.TempDir()
	recal(t, cli.ExitOK, "run", folder(t, "a.csv", curveOf("ARCHIVED")), "--out", out)
	ingest := launch(t, fit.Models, "ingest", "--nats", url)
	ingest.logged("waiting for a publisher to refill the streams from the tables", "")
	publisher := start(t, "publisher", "--nats", url, "--out", out)
	publisher.expect(http.StatusOK, http.MethodGet, "/v1/latest?entity=ARCHIVED", "")
	start(t, "calibrator", "--nats", url, "--model", "hazard")
	ingest.await("/readyz", "ready")
	ingest.push("PUSHED")
	publisher.awaitFit("PUSHED")
}

func TestServeReadsAFolderWithItsConfiguredMappings(t *testing.T) {
	t.Parallel()
	dir := folder(t, "unnamed.csv", "date,tenor,spread_bp\n2025-05-14,5Y,90\n", "recal.yaml", "sources: [NAMED=unnamed.csv]")
	s := start(t, "serve", dir, "--out", t.TempDir())
	if s.awaitFit("NAMED"); strings.Count(s.log(), `"following"`) != 1 {
		t.Errorf("the file is also read without its mapping:\n%s", s.log())
	}
}

// gated is a model whose fit waits for the test.
type gated struct {
	process.Heston
	wait func()
}

func (g gated) Spec() models.Spec {
	spec := g.Heston.Spec()
	spec.Name = "gated"
	return spec
}

func (g gated) Cumulant(u, years models.Expr, p []models.Expr) models.Expr {
	g.wait()
	return g.Heston.Cumulant(u, years, p)
}

func TestADrainPublishesTheFitInHand(t *testing.T) {
	t.Parallel()
	out, gate := t.TempDir(), make(chan struct{})
	model := &gated{wait: sync.OnceFunc(func() { gate <- struct{}{}; <-gate })}
	s := launch(t, fit.Catalogue{{Model: model, Home: target.Options}},
		"serve", filepath.Join(quickstart, "simulated_options.csv"), "--model", "gated", "--rate", "0.04", "--out", out, "--drain", "2m")
	<-gate
	go s.stop()
	s.await("/readyz", "draining")
	s.expect(http.StatusServiceUnavailable, http.MethodPost, "/v1/quotes", curveOf("B"))
	close(gate)
	s.stop()
	if got := statuses(published(t, out)); got != "SIMULATED gated ok" {
		t.Errorf("the tables hold %q", got)
	}
}
