package cli_test

import (
	"strings"
	"testing"
)

// The figures are those of local searches on table 4.2 of Hekimoglu (2018), to the last digit given.
func TestModelsReachTheErrorsOfHekimoglusCurves(t *testing.T) {
	const conventions = "hekimoglu/cds_2014-06-26.csv --as-of 2014-06-26 --rate 0.0045 --fit cds --set leverage=0.5 --model "
	for model, want := range map[string][2]float64{
		"vg_barrier --set cds_legs=thesis":                             {2.91, 2.15},
		"vg_barrier --set cds_legs=thesis --set variant.drift=horizon": {3.10, 2.65},
		"vg_barrier --set cds_legs=bond --set variant.drift=horizon":   {2.72, 2.29},
		"vg_barrier --set cds_legs=thesis --set variant.drift=clock":   {6.07, 11.05},
		"vg_barrier --set cds_legs=bond --set variant.drift=clock":     {4.34, 9.87},
		"vg --set cds_legs=thesis":                                     {2.25, 2.55},
		"vg --set cds_legs=bond":                                       {2.01, 2.10},
		"black_cox --set cds_legs=thesis --set variant.drift=free":     {23.86, 15.38},
		"black_cox --set cds_legs=bond --set variant.drift=free":       {24.57, 15.92},
		"cir --set cds_legs=thesis":                                    {4.79, 4.91},
	} {
		t.Run(model, func(t *testing.T) {
			t.Parallel()
			for i, entity := range []string{"DB", "ENI"} {
				result := runOne(t, withSamples(t, conventions+model+" --entity "+entity)...)
				if !(*result.RMSE < want[i]+0.005) || result.Reason != nil && !strings.HasPrefix(*result.Reason, "the model typically misses") {
					t.Errorf("%s is missed by %.4f bp, want %g: %s %v", entity, *result.RMSE, want[i], result.Status, result.Flags)
				}
				t.Logf("%s: %.4f bp, %s", entity, *result.RMSE, result.Status)
			}
		})
	}
}

func TestBlackCoxSeesLehmanFail(t *testing.T) {
	t.Parallel()
	for date, want := range map[string][2]float64{"2007-06-29": {0, 0.01}, "2008-09-12": {0.5, 1}} {
		result := runOne(t, sample(t, "data/us-financials"), "--model", "black_cox", "--entity", "LEH", "--as-of", date)
		row := result.DefaultProbabilities[1]
		if result.Reason != nil || row.HorizonYears != 1 || !(row.PD > want[0] && row.PD < want[1]) {
			t.Errorf("on %s got %s %v and %+v, want a one-year probability in %v", date, result.Status, result.Flags, row, want)
		}
	}
}
