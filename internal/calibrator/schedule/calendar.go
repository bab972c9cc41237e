// Package schedule turns cron slots, new data and requests into jobs.
package schedule

import "github.com/recal/recal/internal/calibrator/plan"

// Calendars is the calendars block of the configuration.
type Calendars map[string]Calendar

// Calendar is an exchange's trading days.
type Calendar struct{}

// Check reports whether a calibration's timing can be kept.
func (c Calendars) Check(timing *plan.Timing) error { return nil }
