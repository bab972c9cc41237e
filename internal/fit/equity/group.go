package equity

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/recal/recal/internal/fit/firm"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/num/loadings"
	"github.com/recal/recal/internal/num/vgamma"
	"github.com/recal/recal/models"
	"github.com/recal/recal/models/process"
	"github.com/recal/recal/schemas"
)

// Groups implements [target.Grouper]. It takes three firms for correlations to show each one's share of a factor.
func (Target) Groups(model models.Model) (fewest, most int) {
	if firm.Splits(model) {
		return 3, 200
	}
	return 0, 0
}

// fitGroup fits vg to each firm, and then splits each law into the firm's own part and a common factor.
func fitGroup(ctx context.Context, request *target.Request, outcome *target.Outcome) error {
	if s := request.Settings; len(s.Fix)+len(s.Bounds) > 0 || s.DependsOn != "" {
		return errors.New("a fit to a group finds the factor from the correlations alone, so it takes no fix, bounds or depends_on")
	}
	members, laws := make([]*fit, len(request.Members)), make([]vgamma.Law, len(request.Members))
	for i, member := range request.Members {
		model, own := process.VarianceGamma{}.Firm(), new(target.Outcome)
		member.Model, member.Parameters = model, model.Spec().Parameters
		f, err := newFit(ctx, &member, own)
		if err != nil {
			outcome.Merge(own, member.View.Entity)
			return fmt.Errorf("%s: %w", member.View.Entity, err)
		}
		members[i], laws[i] = f, vgamma.Law{Sigma: f.values[0], Nu: f.values[1], Theta: f.values[2]}
	}
	correlations, err := correlate(members, outcome)
	if err != nil {
		return err
	}
	split, err := firm.SplitFactor(ctx, laws, correlations, request.Settings.Step)
	if err != nil {
		return err
	}
	publishFactor(&split, outcome)
	for i, f := range members {
		if err := f.publishMember(request.Model, &split, i); err != nil {
			return fmt.Errorf("%s: %w", f.View.Entity, err)
		}
		outcome.Merge(f.out, f.View.Entity)
	}
	return nil
}

// correlate returns the correlations of the members' asset returns, each over the dates that its pair shares.
func correlate(members []*fit, outcome *target.Outcome) (*mat.SymDense, error) {
	returns := make([][]float64, len(members))
	correlations := mat.NewSymDense(len(members), nil)
	for i, f := range members {
		returns[i] = f.history.AssetReturns(f.model, f.values)
		for j, other := range members[:i] {
			var x, y []float64
			for at, date := range f.dates {
				if otherAt, shared := slices.BinarySearch(other.dates, date); shared {
					x, y = append(x, returns[i][at]), append(y, returns[j][otherAt])
				}
			}
			if needed := min(f.Settings.MinReturns, f.Settings.Window); len(x) < needed {
				return nil, outcome.Fail(target.FlagNoData, "%s and %s have returns on %d common dates, and %d are needed; "+
					"give histories that overlap, or lower min_returns", other.View.Entity, f.View.Entity, len(x), needed)
			}
			correlations.SetSym(i, j, stat.Correlation(x, y, nil))
		}
	}
	return correlations, nil
}

func publishFactor(split *firm.FactorSplit, outcome *target.Outcome) {
	const poor = 0.1
	outcome.Parameters = []schemas.Parameter{
		{Name: "factor_sigma", Value: split.Factor.Sigma, State: schemas.StateDerived},
		{Name: "factor_nu", Value: split.Factor.Nu, State: schemas.StateFree},
		{Name: "factor_theta", Value: split.Factor.Theta, State: schemas.StateFree},
		{Name: "correlation_rmse", Value: split.CorrelationRMSE, State: schemas.StateDerived},
	}
	if split.CorrelationRMSE > poor {
		outcome.Doubt(target.FlagPoorFit, "one factor misses the correlations by %.2g; fit firms that are more alike", split.CorrelationRMSE)
	}
}

// publishMember turns the i-th firm's fit of vg into one of the factor model.
func (f *fit) publishMember(model models.Model, split *firm.FactorSplit, i int) error {
	name, z := split.Names[i], split.Factor
	drift := f.estimates[len(f.estimates)-1]
	f.model, _ = firm.Of(model)
	f.values = []float64{name.Own.Sigma, name.Own.Nu, name.Own.Theta, name.Loading, z.Sigma, z.Nu, z.Theta, drift.Value}
	f.estimates, f.bounds, f.merton = nil, nil, nil
	for j, p := range model.Spec().Parameters {
		if !strings.HasPrefix(p.Name, "factor_") && p.Name != drift.Name {
			f.estimates = append(f.estimates, schemas.Parameter{Name: p.Name, Value: f.values[j], State: schemas.StateDerived})
		}
	}
	f.estimates = append(f.estimates, drift)
	correlation := name.Own.FactorCorrelation(z, name.Loading)
	if math.Abs(correlation) > loadings.Longest-1e-9 {
		f.out.Doubt(target.FlagAtBound, "the correlations make this firm the factor itself; add firms to the group")
	}
	f.lookOut()
	if err := f.publish(); err != nil {
		return err
	}
	f.add("factor_correlation", correlation, schemas.StateDerived)
	f.add("skewness_error", name.SkewnessError, schemas.StateDerived)
	f.add("kurtosis_error", name.KurtosisError, schemas.StateDerived)
	return nil
}
