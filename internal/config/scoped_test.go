package config_test

import (
	"strings"
	"testing"

	"github.com/recal/recal/internal/calibrator/plan"
	"github.com/recal/recal/internal/config"
	"github.com/recal/recal/internal/fit"
)

func resolveWith(assignments ...string) ([]plan.Calibration, error) {
	set, err := config.ParseSettings(assignments)
	if err != nil {
		return nil, err
	}
	return new(config.Config).Resolve(fit.Models, config.Choice{Models: []string{"heston"}, Set: set}, nil)
}

func TestASettingForOneEntityWinsThereAndRenamesTheCalibration(t *testing.T) {
	plain, _ := resolveWith("rate=0.01")
	scoped, err := resolveWith("NYSE:GM:rate=0.02", "rate=0.01")
	if err != nil {
		t.Fatal(err)
	}
	if c := scoped[0]; *c.Settings.Rate != 0.01 || *c.Overrides["NYSE:GM"].Rate != 0.02 || c.Name == plain[0].Name {
		t.Errorf("got %+v", c)
	}
	for _, bad := range []string{"GM:rate=5", "GM:rat=0.01", "GM:model=bates"} {
		if _, err := resolveWith(bad); err == nil || !strings.Contains(err.Error(), "--set GM") {
			t.Errorf("%s gave the error %v", bad, err)
		}
	}
}
