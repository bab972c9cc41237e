package risk

import (
	"fmt"

	"github.com/recal/recal/feeds"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/schemas"
)

// Common holds the settings of every analysis.
type Common struct {
	Model       string          `json:"model,omitempty" yaml:"model" help:"use the fits of the model NAME, if an entity has several"`
	Calibration string          `json:"calibration,omitempty" yaml:"calibration" help:"use the fits of the calibration NAME, if an entity has several"`
	Curve       string          `json:"curve,omitempty" yaml:"curve" help:"use the CDS curve NAME, if an entity has several"`
	Measure     schemas.Measure `json:"measure,omitempty" yaml:"measure" help:"use default probabilities under the MEASURE risk_neutral or physical"`
	MaxAge      target.Age      `json:"max_age" yaml:"max_age" help:"refuse a fit whose quotes are older than AGE at the as-of time"`
	Seed        int64           `json:"seed" yaml:"seed" help:"seed the simulations with N"`
	// Read says how to read the file, as an entry of sources does.
	Read feeds.Mapping `json:"read,omitzero" yaml:"read"`
}

// Defaults returns the common settings of an analysis that sets none.
func Defaults() Common { return Common{MaxAge: target.Defaults().SuspectAfter, Seed: 1} }

// Shared implements a part of [Analysis].
func (c *Common) Shared() *Common { return c }

// Validate checks the common settings.
func (c *Common) Validate() error {
	if c.Measure != "" && c.Measure != schemas.RiskNeutral && c.Measure != schemas.Physical {
		return fmt.Errorf("measure: %q is neither %s nor %s", c.Measure, schemas.RiskNeutral, schemas.Physical)
	}
	if err := c.Read.Validate(); err != nil {
		return fmt.Errorf("read: %w", err)
	}
	return nil
}
