package replay_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/recal/recal/internal/fit"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/lake"
	"github.com/recal/recal/internal/records"
	"github.com/recal/recal/internal/replay"
	"github.com/recal/recal/internal/simulate"
	"github.com/recal/recal/schemas"
)

var (
	firm    = simulate.NewFirm("ACME", schemas.NewDate(2024, time.March, 13), 1)
	evening = time.Date(2024, time.March, 13, 23, 59, 59, 999_999_000, time.UTC)
	morning = evening.Add(9 * time.Hour)
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// desk fits and stores as the services would.
type desk struct {
	t *testing.T
	*lake.Lake
	batches int
}

func newDesk(t *testing.T) *desk {
	tables, err := lake.Open(t.TempDir())
	check(t, err)
	return &desk{t: t, Lake: tables}
}

func (d *desk) archive(set schemas.Records) lake.Batch {
	d.batches++
	batch := lake.Batch{Subject: fmt.Sprint("batch.", d.batches), Records: set}
	_, err := d.WriteBatches(d.t.Context(), []lake.Batch{batch})
	check(d.t, err)
	return batch
}

func (d *desk) fit(job *schemas.Job, batch lake.Batch) schemas.Result {
	var set schemas.Records
	records.Append(&set, &batch.Records)
	results, err := fit.Models.Run(d.t.Context(), job, &set)
	check(d.t, err)
	result := results.Results[0]
	if result.Inputs = []string{batch.Subject}; result.Status == schemas.Failed {
		d.t.Fatal(*result.Reason)
	}
	return result
}

func (d *desk) publish(result schemas.Result) schemas.Result {
	_, err := d.WriteResults(d.t.Context(), []schemas.Result{result})
	check(d.t, err)
	return result
}

func (d *desk) replay(run schemas.Result, reproduced bool, phrases ...string) *replay.Report {
	d.t.Helper()
	report, err := replay.Replayer{Lake: d.Lake, Models: fit.Models}.Replay(d.t.Context(), run.RunID[:10])
	check(d.t, err)
	said := fmt.Sprint(report.Notes, report.Differences)
	if report.Reproduced != reproduced || slices.ContainsFunc(phrases, func(p string) bool { return !strings.Contains(said, p) }) {
		d.t.Errorf("reproduced is %v, with %s; want %v, with %q", report.Reproduced, said, reproduced, phrases)
	}
	return report
}

func jobOf(t *testing.T, model string, kinds target.Kinds, asOf time.Time, priors ...schemas.Result) *schemas.Job {
	settings := target.Defaults()
	settings.Model, settings.Fit = model, kinds
	encoded, err := settings.Encode()
	check(t, err)
	member := schemas.Member{Entity: firm.Name, Settings: encoded, Facts: []byte(`{"currency":"USD"}`)}
	if kinds == target.CDS {
		member.Curve = firm.CDS().CDS[0].CurveName()
	}
	return &schemas.Job{Member: member, Calibration: model, AsOf: []time.Time{asOf}, Priors: priors}
}

func chain(t *testing.T, shift float64) schemas.Records {
	set, err := firm.Chain(9)
	check(t, err)
	set.Options[4].Ask = new(*set.Options[4].Ask + shift)
	return set
}

func TestWarmAndCarriedFitsAreReproduced(t *testing.T) {
	d := newDesk(t)
	cold := d.publish(d.fit(jobOf(t, "heston", target.Options, morning), d.archive(chain(t, 0))))
	batch, runs := d.archive(chain(t, 1e-6)), []schemas.Result{cold}
	for i, flag := range []schemas.Flag{"warm", schemas.FlagCarried, schemas.FlagCarried} {
		run := d.publish(d.fit(jobOf(t, "heston", target.Options, morning.Add(time.Duration(i+1)*time.Minute), runs[i]), batch))
		if runs = append(runs, run); !strings.Contains(fmt.Sprint(run.Flags), string(flag)) {
			t.Fatalf("fit %d has the flags %v, want %s", i, run.Flags, flag)
		}
	}
	d.replay(runs[1], true)
	if original := d.replay(runs[3], true).Original; original == nil || original.RunID != runs[1].RunID {
		t.Errorf("the original is %+v", original)
	}
}

func TestARunOnRepeatedAndSinceCorrectedQuotesIsReproducedUntilTheyAreDropped(t *testing.T) {
	d := newDesk(t)
	repeating := chain(t, 0)
	repeating.Options = append(repeating.Options, repeating.Options[:3]...)
	job := jobOf(t, "heston", target.Options, evening)
	first := d.publish(d.fit(job, d.archive(repeating)))
	second := d.publish(d.fit(job, d.archive(chain(t, 0.02))))
	third := d.publish(d.fit(jobOf(t, "heston", target.Options, evening.Add(time.Hour)), d.archive(chain(t, 0.03))))
	if !d.replay(first, true, "superseded 1 of the records").Superseded {
		t.Error("the first run is not reported as superseded")
	}
	_, err := d.Compact(t.Context(), &third.Date)
	check(t, err)
	d.replay(third, true)
	d.archive(chain(t, 0.04))
	d.replay(third, true)
	_, err = d.Compact(t.Context(), new(third.Date+1))
	check(t, err)
	d.replay(second, false, "lacks 1 of the records", "inputs_hash")
}

func TestDataThatARunWasNotGivenStaysOutAndItsUpstreamRunGoesIn(t *testing.T) {
	d := newDesk(t)
	d.archive(schemas.Records{Rates: []schemas.ZeroRate{{Stamp: schemas.Stamp{Date: schemas.DateOf(evening)}, Tenor: "1Y", Rate: 0.05}}})
	batch, job := d.archive(firm.CDS()), jobOf(t, "hazard", target.CDS, evening)
	job.Upstream = []schemas.Result{d.publish(d.fit(jobOf(t, "hazard", target.CDS, evening.Add(time.Hour)), batch))}
	job.AsOf[0] = evening.Add(2 * time.Hour)
	d.replay(d.publish(d.fit(job, batch)), true)

	batch.Subject = "unrecorded"
	d.replay(d.publish(d.fit(jobOf(t, "hazard", target.CDS, evening), batch)), false, "read all current market data", "inputs_hash")
}

func TestAStoredNumberThatIsWrongIsShown(t *testing.T) {
	d := newDesk(t)
	run := d.fit(jobOf(t, "hazard", target.CDS, evening), d.archive(firm.CDS()))
	run.DefaultProbabilities[1].PD *= 1 + 1e-6
	run.DefaultProbabilities[2].PD *= 1 + 1e-13
	run.Migrations = []schemas.Migration{{From: "B", To: "D", HorizonYears: 1, Probability: 0.1}}
	if report := d.replay(d.publish(run), false, "pd 1y", "migration 1y B to D"); len(report.Differences) != 2 {
		t.Errorf("got %v", report.Differences)
	}
}
