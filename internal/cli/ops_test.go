package cli_test

import (
	"os"
	"regexp"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/nats-io/nats-server/v2/server"

	"github.com/recal/recal/internal/bus"
	"github.com/recal/recal/internal/cli"
	"github.com/recal/recal/internal/testenv"
)

// found returns the first group of each match in files of the repository.
func found(t *testing.T, pattern string, paths ...string) (groups []string) {
	t.Helper()
	for _, path := range paths {
		text, err := os.ReadFile(testenv.Root(path))
		check(t, err)
		matches := regexp.MustCompile(pattern).FindAllStringSubmatch(string(text), -1)
		if len(matches) == 0 {
			t.Fatalf("%s has no %s", path, pattern)
		}
		for _, match := range matches {
			groups = append(groups, match[1])
		}
	}
	return groups
}

func TestAlertsDashboardAndManualNameRealMetrics(t *testing.T) {
	t.Parallel()
	dir := folder(t, "a.csv", curveOf("A"), "recal.yaml",
		"calibrations: [{model: hazard, schedule: '0 0 1 1 *', timezone: UTC, on_data: true}]")
	s := start(t, "serve", dir, "--out", t.TempDir())
	for _, name := range found(t, `\b(recal_[a-z_]+)`, "ops/prometheus/alerts.yaml", "ops/grafana/dashboard.json", "ops/runbook.md") {
		s.await("/metrics", "\n"+name)
	}
	page := s.await("/metrics", "recal_build_info")
	for _, exported := range regexp.MustCompile(`# TYPE (recal_\w+)`).FindAllStringSubmatch(page, -1) {
		found(t, "`("+exported[1]+")`", "docs/operations.md")
	}
	// A matcher of a label's value that no series has would keep its alert quiet for ever.
	for _, matcher := range found(t, `\{((?:dependency|of|priority)="\w+")\}`, "ops/prometheus/alerts.yaml") {
		mustContain(t, page, matcher)
	}
	for _, choices := range found(t, `=~"([\w|]+)"`, "ops/prometheus/alerts.yaml") {
		for _, value := range regexp.MustCompile(`\w+`).FindAllString(choices, -1) {
			s.await("/metrics", `="`+value+`"`)
		}
	}
}

func TestEveryAlertHasATestAndARunbookEntry(t *testing.T) {
	alerts := found(t, `alert: (\w+)`, "ops/prometheus/alerts.yaml")
	for path, pattern := range map[string]string{"ops/runbook.md": `## (Recal\w+)`, "ops/prometheus/alerts_test.yaml": `- alertname: (\w+)`} {
		if diff := cmp.Diff(alerts, found(t, pattern, path)); diff != "" {
			t.Errorf("%s: %s", path, diff)
		}
	}
}

func TestShippedConfigurationsLoad(t *testing.T) {
	for _, name := range found(t, `\$\{(\w+):\?\}`, "ops/compose.yaml") {
		t.Setenv(name, "secret-"+name)
	}
	for _, name := range []string{"recal.yaml", "cluster.yaml"} {
		recal(t, cli.ExitOK, "check", "--secrets", testenv.Root("ops", name))
	}
	t.Setenv("NATS_NAME", "nats-0")
	t.Setenv("NATS_ROUTES", `["nats://route:secret@nats-1.nats:6222"]`)
	options, err := server.ProcessConfigFile(testenv.Root("ops", "nats", "nats.conf"))
	check(t, err)
	if !options.SyncAlways || len(options.Users) != 3 {
		t.Errorf("syncing always is %t, with %d users", options.SyncAlways, len(options.Users))
	}
	for _, user := range options.Users {
		if diff := cmp.Diff(bus.Role(user.Username).Permissions(), user.Permissions); diff != "" {
			t.Errorf("%s differs from the embedded server's role: %s", user.Username, diff)
		}
	}
}
