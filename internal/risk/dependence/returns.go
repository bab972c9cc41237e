package dependence

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/recal/recal/internal/fit/equity"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/fit/view"
	"github.com/recal/recal/internal/records"
	"github.com/recal/recal/internal/risk"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

// GivesReturns is the [risk.Want.Suits] of an analysis that needs a firm's asset returns.
func GivesReturns(f *risk.Fit) error {
	model, _, err := f.Priced.Fitted()
	if _, isFirm := model.(models.Firm); f.FittedTo != target.Equity.String() || !isFirm {
		return errors.New("it is not a fit of the firm's assets to equity alone, so it implies no asset returns")
	}
	return err
}

// assetReturns returns those that a fit implies over its window, at its published parameters.
func assetReturns(f *risk.Fit, inputs *schemas.Records) (map[equity.Span]float64, error) {
	if err := GivesReturns(f); err != nil {
		return nil, err
	}
	seen, settings, err := viewOf(f, inputs)
	if err != nil {
		return nil, err
	}
	model, values, _ := f.Priced.Fitted()
	assets, _ := model.(models.Firm)
	return equity.AssetReturns(seen, &settings.EquitySettings, assets, values)
}

// viewOf returns what a fit saw of its firm, and the settings under which it did.
func viewOf(f *risk.Fit, inputs *schemas.Records) (*target.View, *target.Settings, error) {
	member := schemas.Member{Entity: f.Name, Curve: f.Curve, Settings: []byte(f.Settings), Facts: []byte(f.Facts)}
	if f.Members != "" {
		var members []schemas.Member
		if err := json.Unmarshal([]byte(f.Members), &members); err != nil {
			return nil, nil, fmt.Errorf("members: %w", err)
		}
		if i := slices.IndexFunc(members, func(m schemas.Member) bool { return m.Entity == f.Name }); i >= 0 {
			member = members[i]
		}
	}
	settings, err := target.DecodeSettings(member.Settings)
	if err != nil {
		return nil, nil, err
	}
	var facts target.Facts
	if err := json.Unmarshal(member.Facts, &facts); err != nil {
		return nil, nil, fmt.Errorf("entity facts: %w", err)
	}
	own := records.Filter(inputs, func(s *schemas.Stamp) bool { return s.Entity == f.Name || s.Entity == "" })
	data, err := view.New(member.Entity, member.Curve, facts, settings, &own)
	if err != nil {
		return nil, nil, err
	}
	return &data.At(f.AsOf).View, settings, nil
}
