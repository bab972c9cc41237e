package surface

import (
	"encoding/csv"
	"math"
	"os"
	"strconv"
	"testing"

	"github.com/recal/recal/internal/testenv"
	"github.com/recal/recal/models/process"
)

const (
	daxSample = "peers/dax-2002.csv"
	spxSample = "peers/spx-2018-10-15.csv"
)

// readSmiles reads a sample with the columns expiry_years, strike, forward, discount and implied_vol.
func readSmiles(tb testing.TB, sample string) (smiles []Smile) {
	tb.Helper()
	file, err := os.Open(testenv.Sample(tb, sample))
	if err != nil {
		tb.Fatal(err)
	}
	defer file.Close()
	rows, err := csv.NewReader(file).ReadAll()
	if err != nil {
		tb.Fatal(err)
	}
	for _, row := range rows[1:] {
		var x [5]float64
		for i := range x {
			if x[i], err = strconv.ParseFloat(row[i], 64); err != nil {
				tb.Fatal(err)
			}
		}
		if len(smiles) == 0 || smiles[len(smiles)-1].Years != x[0] {
			smiles = append(smiles, Smile{Years: x[0], Forward: x[2]})
		}
		s := &smiles[len(smiles)-1]
		s.Strikes, s.Vols = append(s.Strikes, x[1]), append(s.Vols, x[4])
	}
	return smiles
}

// simulate returns Heston's own vols from a week to two years, out to so many deviations from the money.
func simulate(tb testing.TB, p []float64, strikes int, deviations float64) []Smile {
	tb.Helper()
	var smiles []Smile
	for _, days := range []float64{7, 14, 30, 61, 91, 182, 365, 730} {
		s := Smile{Years: days / 365, Forward: 100}
		for i := range strikes {
			d := deviations * (1.6*float64(i)/float64(strikes-1) - 1)
			s.Strikes = append(s.Strikes, s.Forward*math.Exp(d*math.Sqrt((p[0]+p[2])/2*s.Years)))
			s.Vols = append(s.Vols, 1)
		}
		s.Vols = modelVols(tb, []Smile{s}, p)
		smiles = append(smiles, s)
	}
	return smiles
}

func modelVols(tb testing.TB, smiles []Smile, p []float64) []float64 {
	tb.Helper()
	vols, err := New(process.Heston{}, smiles).ModelVols(p)
	if err != nil {
		tb.Fatal(err)
	}
	return vols
}

func marketVols(smiles []Smile) (vols []float64) {
	for _, s := range smiles {
		vols = append(vols, s.Vols...)
	}
	return vols
}
