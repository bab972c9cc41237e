package options

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/recal/recal/internal/fit/knockout"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

// Groups implements [target.Grouper].
func (Target) Groups(model models.Model) (fewest, most int) {
	if _, ok := model.(models.FirmPair); ok {
		return 2, 2
	}
	return 0, 0
}

// fitKnockOut fits a firm whose shares are knocked out at its default, or a pair of them.
func fitKnockOut(ctx context.Context, model models.KnockOut, request *target.Request, outcome *target.Outcome) error {
	if request.Settings.Underlying == schemas.UnderlyingStock {
		return fmt.Errorf("underlying: %s always describes a firm's %s", model.Spec().Name, schemas.UnderlyingAssets)
	}
	firms := firmsOf(request, outcome)
	if len(request.Members) > 0 {
		defer func() {
			for _, firm := range firms {
				outcome.Merge(firm.Outcome, firm.Request.View.Entity)
			}
		}()
	}
	all, err := readFirms(request, firms)
	if err != nil {
		return err
	}
	fit, err := knockout.NewFit(model, request, firms)
	if err != nil {
		return err
	}
	estimate, err := fit.Search(ctx, all.huberAt, all.halfWidths(), outcome)
	if err != nil {
		return err
	}
	all.residuals = nil
	for i, firm := range firms {
		unresolved, err := fit.Reprice(i, estimate.Values)
		if err != nil {
			return knockout.Blame(request, i, err)
		}
		doubtUnresolved(firm.Rows, unresolved, firm.Outcome)
		if all.residuals = append(all.residuals, firm.Rows...); len(firms) > 1 {
			firm.Outcome.Misses(firm.Request.Settings, relativeMiss(firm.Rows), "its vol", "")
			judgeConsistency(firm.Outcome)
		}
	}
	judge(&fit.Request, all, fit, &estimate, outcome)
	return fit.Publish(&estimate, outcome)
}

func firmsOf(request *target.Request, outcome *target.Outcome) (firms []knockout.Firm) {
	if len(request.Members) == 0 {
		return []knockout.Firm{{Request: request, Outcome: outcome}}
	}
	for i := range request.Members {
		firms = append(firms, knockout.Firm{Request: &request.Members[i], Outcome: new(target.Outcome)})
	}
	return firms
}

// readFirms gives each firm its quotes, and returns a copy of them all.
func readFirms(request *target.Request, firms []knockout.Firm) (*sample, error) {
	all := new(sample)
	for i := range firms {
		firm, alone := &firms[i], *firms[i].Request
		alone.Parameters = knockout.Sought(&alone)
		s, err := readSample(&alone, firm.Outcome)
		if err != nil {
			return nil, knockout.Blame(request, i, err)
		}
		firm.Quotes, firm.Rows = s.levered(), s.residuals
		all.residuals, all.smiles = append(all.residuals, s.residuals...), append(all.smiles, s.smiles...)
		all.huberAt = max(all.huberAt, s.huberAt)
	}
	slices.SortFunc(all.smiles, func(a, b smile) int { return cmp.Compare(a.years, b.years) })
	return all, nil
}
