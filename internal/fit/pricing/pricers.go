package pricing

import (
	"errors"
	"fmt"
	"math"

	"github.com/recal/recal/internal/num/carrmadan"
	"github.com/recal/recal/internal/num/fourier"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

var pricers = []schemas.Pricer{schemas.PricerFourier, schemas.PricerSeries, schemas.PricerFFT, schemas.PricerSinhFFT}

// timeValue returns an option's undiscounted time value over √(FK), by the pricer that it names.
func (s *stock) timeValue(o *schemas.OptionPrice, expiry *fourier.Expiry) (float64, error) {
	if o.Pricer == schemas.PricerSeries {
		return s.seriesTimeValue(o)
	}
	pricer, _ := s.pricers.Get().(*fourier.Pricer)
	defer s.pricers.Put(pricer)
	columns := fourier.Columns(1, 1)
	err := pricer.PreciseTimeValues(columns, expiry, s.values)
	if err == nil && (o.Pricer == schemas.PricerFFT || o.Pricer == schemas.PricerSinhFFT) {
		return s.fftTimeValue(o, columns[0][0])
	}
	return columns[0][0], err
}

func (s *stock) seriesTimeValue(o *schemas.OptionPrice) (float64, error) {
	series, ok := s.process.(models.Series)
	if !ok {
		return 0, fmt.Errorf("%s has no series; the pricer %s serves every process", s.process.Spec().Name, schemas.PricerFourier)
	}
	logStrike := math.Log(o.Strike / o.Forward)
	return math.Exp(logStrike/2) * series.SeriesValue(logStrike > 0, logStrike, o.ExpiryYears, s.values), nil
}

// fftTimeValue refuses a value that misses the Fourier pricer's, since an FFT has no control of its error.
func (s *stock) fftTimeValue(o *schemas.OptionPrice, exact float64) (float64, error) {
	const tolerance = 1e-3
	price := carrmadan.Price{Cumulant: s.process.Cumulant, Values: s.values, Years: o.ExpiryYears}
	// With the forward for the spot, the put and the call meet where the sinh form turns from one to the other.
	grid := carrmadan.Around(math.Log(o.Strike / o.Forward))
	transform, intrinsic := grid.Calls, max(o.Forward-o.Strike, 0)
	if o.Pricer == schemas.PricerSinhFFT {
		if transform = grid.OutOfTheMoney; o.Strike == o.Forward {
			return 0, errors.New("the pricer fft_sinh has no value at the forward; fft and fourier have")
		}
		intrinsic = 0
	}
	values, err := transform(price)
	if err != nil {
		return 0, fmt.Errorf("%w; the pricer %s does not", err, schemas.PricerFourier)
	}
	timeValue := (o.Forward*values[grid.Size/2] - intrinsic) / math.Sqrt(o.Forward*o.Strike)
	if miss := math.Abs(timeValue/exact - 1); !(miss <= tolerance) {
		return 0, fmt.Errorf("the pricer %s misses its time value by %.2g of it; use %s", o.Pricer, miss, schemas.PricerFourier)
	}
	return timeValue, nil
}
