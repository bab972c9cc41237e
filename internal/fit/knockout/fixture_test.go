package knockout_test

import (
	"slices"
	"testing"
	"time"

	"github.com/recal/recal/feeds"
	"github.com/recal/recal/internal/fit"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/records"
	"github.com/recal/recal/internal/testenv"
	"github.com/recal/recal/market"
	"github.com/recal/recal/schemas"
)

func check(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

func readFile(tb testing.TB, path string) (set schemas.Records) {
	tb.Helper()
	_, err := feeds.Read(tb.Context(), path, feeds.Options{}, func(chunk *feeds.Chunk) error {
		records.Append(&set, &chunk.Records)
		return nil
	})
	check(tb, err)
	return set
}

// trial is a fit to one firm or a pair.
type trial struct {
	target.Settings
	entities []string
	// own changes an entity's settings.
	own     func(entity string, s *target.Settings)
	records schemas.Records
	date    schemas.Date
	priors  []schemas.Result
}

// thesis is the fit of examples/gm-ford.
func thesis(tb testing.TB, model string, entities ...string) *trial {
	c := &trial{Settings: target.Defaults(), entities: entities, date: schemas.NewDate(2005, time.November, 8)}
	c.records = readFile(tb, testenv.Root("examples", "quickstart", "gm_ford_calls.csv"))
	c.Model, c.Fit, c.Rate, c.DayCount = model, target.Options, new(0.045), market.Thirty360
	c.MinStrike, c.MinDelta, c.MaxWidth = 0.75, 0, 100
	c.Errors, c.Weights, c.Loss = target.ErrorsPrice, target.WeightsEqual, target.LossSquared
	c.own = func(entity string, s *target.Settings) {
		terms := map[string][2]float64{"GM": {32.5, 0.078}, "F": {8, 0.048}}[entity]
		s.BarrierPerShare, s.DividendYield = &terms[0], &terms[1]
	}
	return c
}

func (c *trial) member(tb testing.TB, entity string) schemas.Member {
	settings := c.Settings
	if c.own != nil && entity != "pair" {
		c.own(entity, &settings)
	}
	check(tb, fit.Models.Check(&settings))
	encoded, err := settings.Encode()
	check(tb, err)
	member := schemas.Member{Entity: entity, Settings: encoded, Facts: []byte(`{"style":"european"}`)}
	if len(c.records.CDS) > 0 {
		member.Curve = c.records.CDS[0].CurveName()
	}
	return member
}

func (c *trial) attempt(tb testing.TB) schemas.Result {
	tb.Helper()
	c.Group = len(c.entities) > 1
	job := &schemas.Job{Member: c.member(tb, c.entities[0]), AsOf: []time.Time{market.Session{}.End(c.date)}, Priors: c.priors}
	if c.Group {
		job.Member, job.Members = c.member(tb, "pair"), []schemas.Member{c.member(tb, c.entities[0]), c.member(tb, c.entities[1])}
	}
	set := records.Filter(&c.records, func(s *schemas.Stamp) bool { return s.Entity == "" || slices.Contains(c.entities, s.Entity) })
	results, err := fit.Models.Run(tb.Context(), job, &set)
	check(tb, err)
	return results.Results[0]
}

func (c *trial) run(tb testing.TB) schemas.Result {
	tb.Helper()
	result := c.attempt(tb)
	if result.Status == schemas.Failed {
		tb.Fatal(*result.Reason)
	}
	return result
}

// parameter finds a row by name. A member's is named as in GM.leverage.
func parameter(tb testing.TB, result schemas.Result, name string) schemas.Parameter {
	tb.Helper()
	for _, p := range result.Parameters {
		if p.Member == nil && p.Name == name || p.Member != nil && *p.Member+"."+p.Name == name {
			return p
		}
	}
	tb.Fatalf("there is no parameter %s", name)
	return schemas.Parameter{}
}
