package knockout

import (
	"slices"

	"github.com/recal/recal/internal/fit/equity"
	"github.com/recal/recal/internal/fit/search"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

// Where a pair's correlation came from, unless it was the setting.
const (
	flagFromReturns schemas.Flag = "correlation_from_returns"
	flagAssumed     schemas.Flag = "correlation_assumed"
)

// assumedCorrelation is an ordinary one for two large firms.
const assumedCorrelation = 0.3

// correlation is what is known of a pair's from outside their options.
type correlation struct {
	value float64
	flag  schemas.Flag
}

func correlationOf(group *target.Request) correlation {
	if given := group.Settings.Correlation; given != nil {
		return correlation{value: *given}
	}
	if measured, ok := equity.ShareCorrelation(&group.Members[0], &group.Members[1]); ok {
		return correlation{measured, flagFromReturns}
	}
	return correlation{assumedCorrelation, flagAssumed}
}

// publishCorrelation gives the estimate's parameters the known sign, as far as their bounds allow, and returns the rows
// that describe the correlation.
func (f *Fit) publishCorrelation(pair models.FirmPair, estimate *search.Estimate, outcome *target.Outcome) []schemas.Parameter {
	const horizon = 1
	values := f.valuesOf(0, estimate.Values)
	if mirrored := pair.Mirror(values); pair.Correlation(horizon, values)*f.correlation.value < 0 && f.allows(mirrored) {
		values = mirrored
		for i, value := range values {
			estimate.Parameters[i].Value = value
		}
	}
	// Only a model that is held at the known correlation has its size from anywhere but the shape of the smiles.
	state := schemas.StateUnidentified
	switch signed := f.signedAndFree(pair); {
	case f.correlation.flag == flagAssumed:
		for _, i := range signed {
			estimate.Parameters[i].State, estimate.Parameters[i].StdError = schemas.StateUnidentified, nil
		}
	case len(signed) == 0:
		state = schemas.StateDerived
	}
	if f.correlation.flag != "" {
		outcome.Flag(f.correlation.flag)
	}
	return []schemas.Parameter{
		{Name: "share_correlation", Value: f.correlation.value, State: schemas.StateFixed},
		{Name: "asset_correlation", Value: pair.Correlation(horizon, values), State: state},
	}
}

func (f *Fit) allows(values []float64) bool {
	for i, value := range values {
		if p := f.Request.Parameters[i]; value < p.Lower || value > p.Upper {
			return false
		}
	}
	return true
}

// signedAndFree returns the places of the free parameters whose sign is that of the correlation.
func (f *Fit) signedAndFree(pair models.FirmPair) (places []int) {
	ones := slices.Repeat([]float64{1}, len(pair.Spec().Parameters))
	for i, mirrored := range pair.Mirror(ones) {
		if p := f.Request.Parameters[i]; mirrored != 1 && p.Lower < p.Upper {
			places = append(places, i)
		}
	}
	return places
}
