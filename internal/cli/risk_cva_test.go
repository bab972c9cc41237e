package cli_test

import (
	"testing"

	"github.com/recal/recal/internal/testenv"
)

func fromRoot(files ...string) map[string]string {
	paths := map[string]string{}
	for _, file := range files {
		paths[file] = testenv.Root(file)
	}
	return paths
}

func TestTheCVAPageShowsRealOutput(t *testing.T) {
	t.Parallel()
	pageShowsRealOutput(t, "risk-cva.md", fromRoot("examples/cva/recal.yaml", "examples/cva/trades.csv"))
}

func TestTheStressPageShowsRealOutput(t *testing.T) {
	t.Parallel()
	pageShowsRealOutput(t, "risk-stress.md", fromRoot("examples/stress/made_up_economy.csv", "examples/stress/made_up_scenarios.csv"))
}
