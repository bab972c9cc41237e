package ingest

import (
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"github.com/recal/recal/schemas"
)

// outcome is how a read or a push ended.
type outcome string

const (
	outcomeOK        outcome = "ok"
	outcomeUnchanged outcome = "unchanged"
	outcomeRefused   outcome = "refused"
	outcomeFailed    outcome = "failed"
	outcomeTooLarge  outcome = "too_large"
	outcomeLimited   outcome = "rate_limited"
)

type metrics struct {
	reads, pushes, records, rejects *prometheus.CounterVec
	lastSuccess                     *prometheus.GaugeVec
}

func newMetrics(registerer prometheus.Registerer) *metrics {
	factory := promauto.With(registerer)
	counter := func(name, help, label string, known ...outcome) *prometheus.CounterVec {
		vec := factory.NewCounterVec(prometheus.CounterOpts{Name: name, Help: help}, []string{label})
		for _, value := range known { // A rate needs the zero before the first event.
			vec.WithLabelValues(string(value))
		}
		return vec
	}
	return &metrics{
		reads: counter("recal_source_reads_total", "Reads of watched files and polled URLs.", "outcome",
			outcomeOK, outcomeUnchanged, outcomeRefused, outcomeFailed),
		pushes: counter("recal_pushes_total", "Pushes of quotes.", "outcome",
			outcomeOK, outcomeUnchanged, outcomeRefused, outcomeFailed, outcomeTooLarge, outcomeLimited),
		records: counter("recal_records_total", "Market records ingested.", "kind"),
		rejects: counter("recal_rejects_total", "Rows dropped at ingest.", "reason"),
		lastSuccess: factory.NewGaugeVec(prometheus.GaugeOpts{
			Name: "recal_source_last_success_timestamp_seconds",
			Help: "When a configured source was last read, or found to hold what had been read.",
		}, []string{"source"}),
	}
}

func (m *metrics) countRead(source *Source, result outcome) {
	m.reads.WithLabelValues(string(result)).Inc()
	if result == outcomeOK || result == outcomeUnchanged {
		m.lastSuccess.WithLabelValues(source.Name()).SetToCurrentTime()
	}
}

func (m *metrics) countRecords(manifest *schemas.Manifest) {
	for i := range manifest.Batches {
		m.records.WithLabelValues(string(manifest.Batches[i].Kind)).Add(float64(manifest.Batches[i].Records))
	}
	for reason, n := range manifest.Source.Rejected {
		m.rejects.WithLabelValues(string(reason)).Add(float64(n))
	}
}
