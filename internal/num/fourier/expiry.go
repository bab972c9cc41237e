package fourier

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/recal/recal/internal/num/vec"
)

// Expiry is a set of strikes that expire together, and so share their characteristic function.
type Expiry struct {
	years      float64
	logStrikes []float64
	// ceilings are exp(-|k|/2).
	ceilings        []float64
	lowest, highest float64
}

// NewExpiry prepares the strikes K at the given ln(K/F). It keeps the slice.
func NewExpiry(years float64, logStrikes []float64) *Expiry {
	e := &Expiry{years: years, logStrikes: logStrikes, ceilings: make([]float64, len(logStrikes))}
	for i, k := range logStrikes {
		e.ceilings[i] = -math.Abs(k) / 2
	}
	vec.Exp(e.ceilings, e.ceilings)
	if len(logStrikes) > 0 {
		e.lowest, e.highest = slices.Min(logStrikes), slices.Max(logStrikes)
	}
	return e
}

// Ceilings returns the most that each time value can be. The caller must not change them.
func (e *Expiry) Ceilings() []float64 { return e.ceilings }

func (e *Expiry) validate() error {
	if !(e.years > 0) || math.IsInf(e.years, 0) {
		return fmt.Errorf("the time to expiry is %v years, and must be positive", e.years)
	}
	if span := e.highest - e.lowest; math.IsNaN(span) || math.IsInf(span, 0) {
		return errors.New("strikes and forwards must be positive and finite")
	}
	return nil
}

// clamp takes off what error has put outside the no-arbitrage range.
func (e *Expiry) clamp(values []float64) {
	for i, ceiling := range e.ceilings {
		if values[i] < 0 {
			values[i] = 0
		} else if values[i] > ceiling {
			values[i] = ceiling
		}
	}
}
