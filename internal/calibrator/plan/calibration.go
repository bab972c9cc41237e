package plan

import (
	"fmt"
	"slices"

	"github.com/recal/recal/internal/fit/target"
)

// Calibration is a named way of fitting entities.
type Calibration struct {
	Name     string
	Settings target.Settings
	// Overrides replace Settings for some entities.
	Overrides map[string]target.Settings
	// Entities are the ones to fit. If there are none, they are all that have the kinds of data fitted.
	Entities []string
	// Implicit says that nobody asked for this calibration, so an entity that lacks part of its data is passed over.
	Implicit bool
	// Supporting says that it is fitted only for the entities, and at the times, that its dependents need.
	Supporting bool
	// InsteadOf is the model's usual kind of data, if another is fitted for want of it.
	InsteadOf target.Kinds
	Timing
}

// InOrder puts each calibration after the one that it depends on. That one need not be among them, since an earlier
// command may have published it.
func InOrder(calibrations []Calibration) ([]Calibration, error) {
	var ordered []Calibration
	for waiting := slices.Clone(calibrations); len(waiting) > 0; {
		ready := slices.IndexFunc(waiting, func(c Calibration) bool {
			return !slices.ContainsFunc(waiting, func(other Calibration) bool { return other.Name == c.Settings.DependsOn })
		})
		if ready < 0 {
			return nil, fmt.Errorf("depends_on: %s depends, in the end, on itself", waiting[0].Name)
		}
		ordered, waiting = append(ordered, waiting[ready]), slices.Delete(waiting, ready, ready+1)
	}
	return ordered, nil
}
