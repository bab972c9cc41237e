//go:build unix

package main

import (
	"context"
	"fmt"
	"time"

	"github.com/recal/recal/internal/fit"
	"github.com/recal/recal/internal/fit/search"
	"github.com/recal/recal/internal/fit/surface"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/market"
	"github.com/recal/recal/models"
	"github.com/recal/recal/models/process"
	"github.com/recal/recal/schemas"
)

// surfaceSearch goes from vols to parameters and their standard errors. Each surface is searched from a seed of its own.
type surfaceSearch struct {
	Model    string
	Method   schemas.Method
	Surfaces [][]surface.Smile
	// Start is nil in a cold fit.
	Start []float64
}

func (s *surfaceSearch) prepare(ctx context.Context) (int, func(int) ([]float64, error), error) {
	model, known := map[string]models.Characteristic{"heston": process.Heston{}, "bates": process.Bates{}}[s.Model]
	if !known {
		return 0, nil, fmt.Errorf("no peer fits %q", s.Model)
	}
	return len(s.Surfaces), func(i int) ([]float64, error) {
		objective := surface.New(model, s.Surfaces[i])
		request := search.Request{Method: s.Method, Parameters: model.Spec().Parameters, Start: s.Start, Seed: int64(i)}
		if request.Start == nil {
			request.Start = objective.Start()
		}
		estimate, err := objective.Fit(ctx, request)
		return estimate.Values, err
	}, nil
}

// surfaceJob is all that a calibrator does to fit Heston with no pull, from records to a judged result.
type surfaceJob struct {
	Surfaces [][]surface.Smile
	// Before, unless it is nil, is the surface of the day before, whose result the jobs are given.
	Before []surface.Smile
}

func (s *surfaceJob) prepare(ctx context.Context) (_ int, _ func(int) ([]float64, error), err error) {
	today := schemas.NewDate(2025, time.May, 14)
	var priors []schemas.Result
	if s.Before != nil {
		priors, err = runJob(ctx, s.Before, today-1, 0, nil)
	}
	return len(s.Surfaces), func(i int) (values []float64, _ error) {
		results, err := runJob(ctx, s.Surfaces[i], today, int64(i), priors)
		if err != nil {
			return nil, err
		}
		for _, p := range results[0].Parameters[:len(process.Heston{}.Spec().Parameters)] {
			values = append(values, p.Value)
		}
		return values, nil
	}, err
}

func runJob(ctx context.Context, smiles []surface.Smile, date schemas.Date, seed int64, priors []schemas.Result) ([]schemas.Result, error) {
	const entity = "INDEX"
	var set schemas.Records
	for _, s := range smiles {
		for i, strike := range s.Strikes {
			set.VolSurface = append(set.VolSurface, schemas.SurfacePoint{
				Stamp: schemas.Stamp{Entity: entity, Date: date}, ExpiryYears: s.Years, Strike: strike, Forward: s.Forward,
				Discount: 1, ImpliedVol: s.Vols[i],
			})
		}
	}
	settings := target.Defaults()
	settings.Model, settings.Fit, settings.Seed, settings.Pull = "heston", target.Options, seed, new(0.0)
	job := &schemas.Job{
		Member: schemas.Member{Entity: entity, Facts: []byte("{}")}, AsOf: []time.Time{market.Session{}.End(date)}, Priors: priors,
	}
	err := fit.Models.Check(&settings)
	if err == nil {
		job.Settings, err = settings.Encode()
	}
	if err != nil {
		return nil, err
	}
	results, err := fit.Models.Run(ctx, job, &set)
	if err != nil {
		return nil, err
	}
	if result := &results.Results[0]; result.Status == schemas.Failed {
		return nil, fmt.Errorf("the fit failed: %s", *result.Reason)
	}
	return results.Results, nil
}
