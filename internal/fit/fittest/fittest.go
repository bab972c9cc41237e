// Package fittest makes real results from simulated markets, for tests of what is built on them.
package fittest

import (
	"math"
	"testing"
	"time"

	"github.com/recal/recal/internal/fit"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/records"
	"github.com/recal/recal/internal/simulate"
	"github.com/recal/recal/market"
	"github.com/recal/recal/schemas"
)

// Monday is a trading day, as are the four after it.
var Monday = schemas.NewDate(2024, time.March, 11)

// Case is one fit to make. Its fields may be changed before [Case.Fit].
type Case struct {
	Firm     simulate.Firm
	Settings target.Settings
	Records  schemas.Records
}

// New returns the fit of a model to some kinds of a firm's data on a date, on a rising curve of rates.
func New(tb testing.TB, entity, model string, kinds target.Kinds, date schemas.Date) *Case {
	tb.Helper()
	c := &Case{Firm: simulate.NewFirm(entity, date, uint64(date)), Settings: target.Defaults()}
	c.Settings.Model, c.Settings.Fit, c.Firm.Style = model, kinds, schemas.European
	chain, err := c.Firm.Chain(9)
	if err != nil {
		tb.Fatal(err)
	}
	for _, set := range []schemas.Records{chain, c.Firm.CDS(), c.Firm.Equity(260)} {
		records.Append(&c.Records, &set)
	}
	for _, tenor := range []schemas.Tenor{"1Y", "2Y", "3Y", "5Y", "7Y", "10Y"} {
		years := tenor.Years()
		c.Records.Rates = append(c.Records.Rates, schemas.ZeroRate{
			Stamp: schemas.Stamp{Date: date}, Tenor: tenor, Rate: c.Firm.Rate + max(years-2, 0)/1000,
		})
		c.Records.DefaultRates = append(c.Records.DefaultRates, schemas.DefaultRate{
			Stamp: schemas.Stamp{Entity: entity, Date: date}, HorizonYears: years, Rate: -math.Expm1(-0.01 * math.Pow(years, 1.2)),
		})
	}
	return c
}

// Fit fits at the end of the date, with the registered models.
func (c *Case) Fit(tb testing.TB) schemas.Result {
	tb.Helper()
	err := fit.Models.Check(&c.Settings)
	job := &schemas.Job{
		Member:      schemas.Member{Entity: c.Firm.Name, Facts: []byte("{}")},
		Calibration: c.Settings.Model + "-" + c.Settings.Fit.String(), AsOf: []time.Time{market.Session{}.End(c.Firm.Date)},
	}
	if err == nil {
		job.Settings, err = c.Settings.Encode()
	}
	if err != nil {
		tb.Fatal(err)
	}
	results, err := fit.Models.Run(tb.Context(), job, &c.Records)
	if err != nil {
		tb.Fatal(err)
	}
	return results.Results[0]
}

// Hazard returns a CDS curve of so many days after [Monday], with a status of the caller's choosing.
func Hazard(tb testing.TB, entity string, day int, status schemas.Status) schemas.Result {
	tb.Helper()
	c := New(tb, entity, "hazard", target.CDS, Monday+schemas.Date(day))
	switch status {
	case schemas.Suspect:
		c.Records.CDS[6].SpreadBP = new(1.0) // No hazard rate gives so low a spread at seven years.
	case schemas.Failed:
		for i := range c.Records.CDS {
			c.Records.CDS[i].SpreadBP = nil
		}
	}
	result := c.Fit(tb)
	if result.Status != status {
		tb.Fatalf("the fit is %s, not %s: %v", result.Status, status, result.Flags)
	}
	return result
}
