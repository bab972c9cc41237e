package dashboard

import (
	"math"
	"slices"
	"strconv"

	"github.com/recal/recal/schemas"
)

// history is a series' fits as columns, oldest first.
type history struct {
	// Steps is the seconds from each fit's as-of time to the next, starting from 1970, and Days the same for business
	// dates. Steps repeat, so they compress to almost nothing.
	Steps []int64 `json:"steps"`
	Days  []int64 `json:"days"`
	// Statuses has the first letter of each fit's status.
	Statuses string `json:"statuses"`
	// Reasons has those of the fits that are not ok, by their place.
	Reasons map[int]string `json:"reasons"`
	Traces  []*trace       `json:"traces"`
}

type traceKind string

const (
	tracePD        traceKind = "pd"
	traceParameter traceKind = "parameter"
	traceError     traceKind = "error"
)

// traceKey says what a trace follows. Name is a PD's measure, a parameter's name, or an error's unit.
type traceKey struct {
	Kind         traceKind `json:"kind"`
	Name         string    `json:"name"`
	HorizonYears float64   `json:"horizon_years,omitempty"`
	Member       string    `json:"member,omitempty"`
}

// trace is one number through time, with the band of a PD that has one.
type trace struct {
	traceKey
	Values column `json:"values"`
	Low    column `json:"low,omitempty"`
	High   column `json:"high,omitempty"`
}

// column has a number for each fit, or NaN where it is unknown.
type column []float64

// MarshalJSON keeps four significant digits, which is finer than any chart.
func (c column) MarshalJSON() ([]byte, error) {
	text := append(make([]byte, 0, 8*len(c)), '[')
	for i, value := range c {
		if i > 0 {
			text = append(text, ',')
		}
		if math.IsNaN(value) {
			text = append(text, "null"...)
		} else {
			text = strconv.AppendFloat(text, value, 'g', 4, 64)
		}
	}
	return append(text, ']'), nil
}

// set makes a column of so many fits on its first value.
func (c *column) set(place, fits int, value *float64) {
	if value == nil {
		return
	}
	if *c == nil {
		*c = slices.Repeat(column{math.NaN()}, fits)
	}
	(*c)[place] = *value
}

func newHistory(fits []schemas.Result) history {
	h := history{Reasons: map[int]string{}, Traces: []*trace{}}
	var before schemas.Run
	var second int64
	statuses := make([]byte, len(fits))
	for i := range fits {
		fit := &fits[i]
		h.Steps, h.Days = append(h.Steps, fit.AsOf.Unix()-second), append(h.Days, int64(fit.Date-before.Date))
		statuses[i], before, second = fit.Status[0], fit.Run, fit.AsOf.Unix()
		if fit.Reason != nil {
			h.Reasons[i] = *fit.Reason
		}
	}
	h.Statuses = string(statuses)
	if len(fits) > 1 {
		h.Traces = newTraces(fits)
	}
	return h
}

func newTraces(fits []schemas.Result) []*trace {
	traces, byKey := []*trace{}, map[traceKey]*trace{}
	record := func(place int, key traceKey, value, low, high *float64) {
		t := byKey[key]
		if t == nil {
			t = &trace{traceKey: key}
			traces, byKey[key] = append(traces, t), t
		}
		t.Values.set(place, len(fits), value)
		t.Low.set(place, len(fits), low)
		t.High.set(place, len(fits), high)
	}
	for i := range fits {
		for _, p := range fits[i].DefaultProbabilities {
			record(i, traceKey{tracePD, string(p.Measure), p.HorizonYears, valueOf(p.Member)}, &p.PD, p.PDLow, p.PDHigh)
		}
		for _, p := range fits[i].Parameters {
			record(i, traceKey{Kind: traceParameter, Name: p.Name, Member: valueOf(p.Member)}, &p.Value, nil, nil)
		}
		if fits[i].RMSE != nil {
			record(i, traceKey{Kind: traceError, Name: string(valueOf(fits[i].RMSEUnit))}, fits[i].RMSE, nil, nil)
		}
	}
	return traces
}
