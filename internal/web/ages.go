package web

import (
	"cmp"
	"slices"
	"sync"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/recal/recal/schemas"
)

var (
	ageDesc = prometheus.NewDesc("recal_parameter_age_seconds",
		"Age of the quotes behind the latest ok fit, for a calibration's newest, median and oldest entity.",
		[]string{"calibration", "of"}, nil)
	entitiesDesc = prometheus.NewDesc("recal_entities",
		"Entities of a calibration, by the status of their last attempt.", []string{"calibration", "status"}, nil)
)

// Ages is a collector of how fresh the latest values are. It has six series a calibration, however many entities
// there are.
type Ages struct {
	now     func() time.Time
	mu      sync.Mutex
	entries map[string]ageEntry
}

type ageEntry struct {
	calibration string
	status      schemas.Status
	// quoted is zero if there is no ok fit to age.
	quoted time.Time
}

// NewAges returns a collector that has seen nothing.
func NewAges(now func() time.Time) *Ages { return &Ages{now: now, entries: map[string]ageEntry{}} }

// See records the latest value of a key, which is nil if it has been removed.
func (a *Ages) See(key string, latest *schemas.Latest) {
	a.mu.Lock()
	defer a.mu.Unlock()
	// A firm that has defaulted gets no more quotes, and would be the oldest for ever.
	if latest == nil || latest.LastAttempt.Calibration == "" || slices.Contains(latest.LastAttempt.Flags, schemas.FlagDefaulted) {
		delete(a.entries, key)
		return
	}
	entry := ageEntry{calibration: latest.LastAttempt.Calibration, status: latest.LastAttempt.Status}
	if ok := latest.OK; ok != nil {
		entry.quoted = *cmp.Or(ok.DataAsOf, &ok.AsOf)
	}
	a.entries[key] = entry
}

// Describe implements prometheus.Collector.
func (*Ages) Describe(descs chan<- *prometheus.Desc) {
	descs <- ageDesc
	descs <- entitiesDesc
}

// Collect implements prometheus.Collector.
func (a *Ages) Collect(metrics chan<- prometheus.Metric) {
	for calibration, census := range a.census() {
		for _, status := range statuses {
			metrics <- prometheus.MustNewConstMetric(entitiesDesc, prometheus.GaugeValue, census.entities[status], calibration, string(status))
		}
		if n := len(census.ages); n > 0 {
			slices.Sort(census.ages)
			for of, rank := range map[string]int{"newest": 0, "median": n / 2, "oldest": n - 1} {
				metrics <- prometheus.MustNewConstMetric(ageDesc, prometheus.GaugeValue, census.ages[rank], calibration, of)
			}
		}
	}
}

type census struct {
	entities map[schemas.Status]float64
	ages     []float64
}

func (a *Ages) census() map[string]*census {
	a.mu.Lock()
	defer a.mu.Unlock()
	now, all := a.now(), map[string]*census{}
	for _, entry := range a.entries {
		c := all[entry.calibration]
		if c == nil {
			c = &census{entities: map[schemas.Status]float64{}}
			all[entry.calibration] = c
		}
		if c.entities[entry.status]++; !entry.quoted.IsZero() {
			c.ages = append(c.ages, max(0, now.Sub(entry.quoted).Seconds()))
		}
	}
	return all
}
