package schedule

import (
	"errors"

	"github.com/prometheus/client_golang/prometheus"
)

type metrics struct {
	registerer prometheus.Registerer
	slots      *prometheus.CounterVec
	lastSlot   *prometheus.GaugeVec
}

// slotMetrics are those of one calibration.
type slotMetrics struct {
	fired, missed, coalesced prometheus.Counter
	lastSlot                 prometheus.Gauge
}

func newMetrics(registerer prometheus.Registerer) (*metrics, error) {
	if registerer == nil {
		registerer = prometheus.NewRegistry()
	}
	m := &metrics{
		registerer: registerer,
		slots: prometheus.NewCounterVec(prometheus.CounterOpts{
			Name: "recal_slots_total",
			Help: "Slots that fired or were missed for good, and those of the fired that an overrun coalesced for some entity.",
		}, []string{"calibration", "outcome"}),
		lastSlot: prometheus.NewGaugeVec(prometheus.GaugeOpts{
			Name: "recal_last_slot_timestamp_seconds",
			Help: "The time of the last slot that came due, or else the time at which the schedule started.",
		}, []string{"calibration"}),
	}
	return m, errors.Join(registerer.Register(m.slots), registerer.Register(m.lastSlot))
}

func (m *metrics) unregister() {
	m.registerer.Unregister(m.slots)
	m.registerer.Unregister(m.lastSlot)
}

func (m *metrics) of(calibration string) slotMetrics {
	counter := func(outcome string) prometheus.Counter { return m.slots.WithLabelValues(calibration, outcome) }
	return slotMetrics{counter("fired"), counter("missed"), counter("coalesced"), m.lastSlot.WithLabelValues(calibration)}
}
