package portfolio

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/recal/recal/feeds"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/num/loss"
	"github.com/recal/recal/internal/risk/vasicek"
)

// takeFacilities makes a facility of each row.
func (a *analysis) takeFacilities() error {
	for _, o := range a.obligors {
		for _, row := range o.rows {
			facility := vasicek.Facility{Severity: a.severity(o, row)}
			facility.Drawn, facility.Undrawn = a.amounts(row)
			o.facilities = append(o.facilities, facility)
		}
	}
	switch err := a.file.err(); {
	case err != nil:
		return err
	case !a.anyFacility(func(f vasicek.Facility) bool { return f.Exposure() > 0 }):
		return fmt.Errorf("%s: every exposure is zero", a.File)
	case a.DrawCorrelation != nil && !a.file.has("limit"):
		return fmt.Errorf("draw_correlation: %s has no column limit to draw on", a.File)
	}
	return nil
}

// amounts returns what is drawn, and what may be drawn besides by the time of default.
func (a *analysis) amounts(row feeds.Row) (drawn, undrawn float64) {
	f := a.file
	if _, given := row.Numbers["exposure"]; given && (a.DrawCorrelation == nil || !hasNumber(row, "limit")) {
		return *f.number(row, "exposure", amounts), 0
	}
	limit, owed := f.number(row, "limit", amounts), f.number(row, "drawn", amounts)
	if owed == nil {
		owed = f.number(row, "exposure", amounts)
	}
	switch {
	case owed == nil:
		f.fault(row, "exposure", errors.New("there is none, nor an amount drawn"))
		return 0, 0
	case limit == nil || *limit <= *owed:
		return *owed, 0
	case a.DrawCorrelation == nil:
		f.fault(row, "limit", errors.New("the exposure at default depends on what more is drawn; give a column exposure, or set draw_correlation"))
	}
	a.book.Note("by default a name has drawn a uniform share of what is left of its limit; the exposure shown counts half")
	return *owed, *limit - *owed
}

func hasNumber(row feeds.Row, column string) bool {
	_, ok := row.Numbers[column]
	return ok
}

func (a *analysis) severity(o *obligor, row feeds.Row) loss.Severity {
	s := loss.Severity{Mean: a.meanSeverity(o, row), StdDev: *cmp.Or(a.file.number(row, "lgd_std_dev", shares), &a.LGDStdDev)}
	most := math.Sqrt(s.Mean * (1 - s.Mean))
	switch {
	case most == 0 && !hasNumber(row, "lgd_std_dev"):
		s.StdDev = 0
	case s.StdDev > 0 && s.StdDev >= most && s.StdDev <= 1:
		a.file.fault(row, "lgd_std_dev", fmt.Errorf("%g is too much for a share whose mean is %g; it must be below %.3g", s.StdDev, s.Mean, most))
	case s.StdDev > 0 && a.RecoveryCorrelation == 0:
		a.book.Note("a random LGD has a beta law, and is independent of all else")
	}
	return s
}

func (a *analysis) meanSeverity(o *obligor, row feeds.Row) float64 {
	const rounding = 1e-3
	switch lgd, recovery := a.file.number(row, "lgd", shares), a.file.number(row, "recovery", shares); {
	case lgd != nil:
		if recovery != nil && math.Abs(*lgd+*recovery-1) > rounding {
			a.file.fault(row, "recovery", fmt.Errorf("%g and the lgd %g do not add up to 1", *recovery, *lgd))
		}
		return *lgd
	case recovery != nil:
		return 1 - *recovery
	case a.LGD != nil:
		return *a.LGD
	}
	if o.fit != nil {
		if recovery, ok := o.fit.Parameter("recovery"); ok {
			a.book.Note("where the file gives no lgd it is 1 less the recovery of the name's fit; the setting lgd gives another")
			return 1 - recovery.Value
		}
	}
	a.book.Note("where the file gives no lgd it is %g, as for senior unsecured debt; the setting lgd gives another", 1-target.DefaultRecovery)
	return 1 - target.DefaultRecovery
}

func (o *obligor) exposure() (sum float64) {
	for _, f := range o.facilities {
		sum += f.Exposure()
	}
	return sum
}

// lossAtDefault returns the mean loss if all the obligor's names default.
func (o *obligor) lossAtDefault() (sum float64) {
	for _, f := range o.facilities {
		sum += f.Exposure() * f.Mean
	}
	return sum
}
