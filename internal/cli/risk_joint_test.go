package cli_test

import (
	"testing"

	"github.com/recal/recal/internal/testenv"
)

func TestThePageOnJointDefaultShowsRealOutput(t *testing.T) {
	if testing.Short() {
		t.Skip("it fits and simulates for seconds")
	}
	t.Parallel()
	const configuration = "examples/gm-ford/recal.yaml"
	pageShowsRealOutput(t, "risk-joint.md", map[string]string{configuration: testenv.Root(configuration)})
}
