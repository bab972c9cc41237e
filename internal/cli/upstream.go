package cli

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/recal/recal/internal/calibrator/plan"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/lake"
)

// entitiesRead returns those of --entity and of the calibrations that theirs depend on, or nil for all.
func (r *request) entitiesRead() ([]string, error) {
	calibrations, err := r.Resolve(r.app.Models, r.choice, nil)
	if err != nil || len(r.choice.Entities) == 0 {
		return nil, usage(err)
	}
	entities := slices.Clone(r.choice.Entities)
	for _, c := range calibrations {
		if !c.Supporting || c.Settings.Fit == target.Rates { // Rates are always read.
			continue
		}
		if len(c.Entities) == 0 {
			return nil, nil
		}
		entities = append(entities, c.Entities...)
	}
	return entities, nil
}

// checkUpstreams refuses a depends_on that names a calibration which is neither configured nor in the tables.
func (r *request) checkUpstreams(ctx context.Context, tables *lake.Lake) error {
	calibrations, err := r.Resolve(r.app.Models, r.choice, nil)
	if err != nil {
		return usage(err)
	}
	for _, c := range calibrations {
		name := c.Settings.DependsOn
		if name == "" || slices.ContainsFunc(calibrations, func(other plan.Calibration) bool { return other.Name == name }) {
			continue
		}
		if err := r.checkPublished(ctx, tables, name); err != nil {
			return err
		}
	}
	return nil
}

func (r *request) checkPublished(ctx context.Context, tables *lake.Lake, name string) error {
	known := map[string]bool{}
	for fit, err := range tables.Fits(ctx, lake.Query{}) {
		if err != nil || fit.Calibration == name {
			return err
		}
		known[fit.Calibration] = true
	}
	configured, err := r.Configured(r.app.Models)
	if err != nil {
		return usage(err)
	}
	for _, c := range configured {
		known[c.Name] = true
	}
	choices := "add it to calibrations, or run it first with the same --out"
	if len(known) > 0 {
		choices = "the names are " + strings.Join(slices.Sorted(maps.Keys(known)), ", ")
	}
	return usage(fmt.Errorf("depends_on: no calibration called %q is configured or in the tables; %s", name, choices))
}
