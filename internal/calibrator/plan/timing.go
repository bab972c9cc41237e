package plan

import (
	"time"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/schemas"
)

// Timing is the keys of a calibration block that say when a standing service fits it.
type Timing struct {
	// Schedule holds cron lines.
	Schedule []string `yaml:"schedule"`
	// Official holds cron lines or times of day, whose slots are the official marks.
	Official []string `yaml:"official"`
	// Timezone is that of the lines that name none.
	Timezone schemas.Zone `yaml:"timezone"`
	// Calendar names the exchange on whose closed days no slot is due.
	Calendar string `yaml:"calendar"`
	// CatchUp is the age up to which a slot that was missed is still fitted. It is a day by default.
	CatchUp *target.Age `yaml:"catch_up"`
	// OnData is by default set if there is no schedule.
	OnData *bool `yaml:"on_data"`
}

// CatchUpAge returns CatchUp or its default.
func (t *Timing) CatchUpAge() time.Duration {
	if t.CatchUp == nil {
		return time.Duration(target.Day)
	}
	return time.Duration(*t.CatchUp)
}

// FollowsData reports whether new data sets off a fit.
func (t *Timing) FollowsData() bool {
	if t.OnData != nil {
		return *t.OnData
	}
	return len(t.Schedule) == 0
}
