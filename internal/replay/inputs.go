package replay

import (
	"context"
	"slices"

	"github.com/recal/recal/internal/lake"
	"github.com/recal/recal/internal/records"
	"github.com/recal/recal/schemas"
)

// Without a run's own batches, a replay reads this many days before its date, and a year after for what was announced.
const chainDays, seriesDays, daysAhead = 14, 200 * 365, 366

// inputs returns the records that the run was given, as far as the archive has them, and notes where it has not.
func (r Replayer) inputs(ctx context.Context, job *schemas.Job, stored *schemas.Result, report *Report) (*schemas.Records, error) {
	inputs, err := r.Lake.Inputs(ctx, stored.Inputs)
	if err != nil {
		return nil, err
	}
	if i := slices.IndexFunc(inputs, func(input lake.Input) bool { return input.Kind == "" }); i >= 0 {
		report.note("the archive does not say what the batch %s held, so the replay read all current market data", inputs[i].Subject)
		return r.currentData(ctx, job, stored.Date)
	}
	set := new(schemas.Records)
	for i := range inputs {
		input := &inputs[i]
		records.Append(set, &input.Records)
		if input.Lost > 0 {
			report.note("%s, %s from %s to %s: the archive lacks %d of the records that the run was given, so the replay did without them",
				input.Source, input.Kind, input.From, input.Until, input.Lost)
		}
		if input.Superseded > 0 {
			report.note("%s, %s from %s to %s: other values have superseded %d of the records; the replay used those that the run was given",
				input.Source, input.Kind, input.From, input.Until, input.Superseded)
		}
	}
	return set, nil
}

func (r Replayer) currentData(ctx context.Context, job *schemas.Job, date schemas.Date) (*schemas.Records, error) {
	set := new(schemas.Records)
	for _, table := range records.All {
		kind, from, firms := table.Kind(), date-seriesDays, job.Members
		if records.IsChain(kind) {
			from = date - chainDays
		}
		if kind == schemas.KindRates {
			firms = []schemas.Member{{}}
		} else if len(firms) == 0 {
			firms = []schemas.Member{job.Member}
		}
		for _, firm := range firms {
			found, err := r.Lake.Market(ctx, kind, firm.Entity, from, date+daysAhead)
			if err != nil {
				return nil, err
			}
			records.Append(set, &found)
		}
	}
	return set, nil
}
