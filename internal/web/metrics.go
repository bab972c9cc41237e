package web

import (
	"cmp"
	"runtime"
	"slices"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"github.com/recal/recal/internal/bus"
	"github.com/recal/recal/internal/version"
	"github.com/recal/recal/schemas"
)

// RegisterProcess adds the metrics of the build, the Go runtime and the process.
func RegisterProcess(registry prometheus.Registerer) {
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	promauto.With(registry).NewGauge(prometheus.GaugeOpts{
		Name: "recal_build_info", Help: "Always 1; the labels name the build.",
		ConstLabels: prometheus.Labels{"version": version.String(), "goversion": runtime.Version()},
	}).Set(1)
}

// failureReasons are the flags that explain a failure, the most telling first. A fit's own reason is free text, which
// would make a series of each.
var failureReasons = []schemas.Flag{
	"panic", "abandoned", "data_expired", "bad_job", "slot_missed", "slot_coalesced",
	schemas.FlagDefaulted, "dependency_missing", "invalid_result", "discount_curve_missing",
	"stale", "insufficient_data", "infeasible_curve", "not_converged",
}

// FitMetrics count published fits. No series names an entity, so their number does not grow with the book.
type FitMetrics struct {
	fits, failures *prometheus.CounterVec
	duration       *prometheus.HistogramVec
}

// NewFitMetrics registers the metrics.
func NewFitMetrics(registry prometheus.Registerer) *FitMetrics {
	with := promauto.With(registry)
	return &FitMetrics{
		fits: with.NewCounterVec(prometheus.CounterOpts{
			Name: "recal_fits_total", Help: "Fits published.",
		}, []string{"calibration", "status"}),
		failures: with.NewCounterVec(prometheus.CounterOpts{
			Name: "recal_fit_failures_total", Help: "Failed fits published, by the flag that explains them.",
		}, []string{"calibration", "reason"}),
		duration: with.NewHistogramVec(prometheus.HistogramOpts{
			Name: "recal_fit_duration_seconds", Help: "Time of a fit's search.", Buckets: prometheus.ExponentialBuckets(1e-4, 4, 11),
		}, []string{"calibration"}),
	}
}

// Expect starts a calibration's series at zero, because Prometheus sees no increase in a series' first sample.
func (m *FitMetrics) Expect(calibration string) {
	for _, status := range statuses {
		m.fits.WithLabelValues(calibration, string(status))
	}
	for _, reason := range failureReasons {
		m.failures.WithLabelValues(calibration, string(reason))
	}
	m.failures.WithLabelValues(calibration, otherReason)
	m.duration.WithLabelValues(calibration)
}

const otherReason = "other"

var statuses = []schemas.Status{schemas.OK, schemas.Suspect, schemas.Failed}

// Count records the fits of a delivery.
func (m *FitMetrics) Count(delivery *bus.Delivery) {
	for _, message := range delivery.Results {
		for i := range message.Results {
			m.count(&message.Results[i].Fit)
		}
	}
}

func (m *FitMetrics) count(fit *schemas.Fit) {
	m.fits.WithLabelValues(fit.Calibration, string(fit.Status)).Inc()
	if fit.FitSeconds > 0 {
		m.duration.WithLabelValues(fit.Calibration).Observe(fit.FitSeconds)
	}
	if fit.Status != schemas.Failed {
		return
	}
	var reason schemas.Flag
	if i := slices.IndexFunc(failureReasons, func(flag schemas.Flag) bool { return slices.Contains(fit.Flags, flag) }); i >= 0 {
		reason = failureReasons[i]
	}
	m.failures.WithLabelValues(fit.Calibration, cmp.Or(string(reason), otherReason)).Inc()
}
