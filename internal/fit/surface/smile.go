package surface

import (
	"fmt"
	"math"
	"slices"

	"github.com/recal/recal/internal/num/fourier"
	"github.com/recal/recal/internal/num/valid"
	"github.com/recal/recal/internal/num/vec"
)

// A smile is a [Smile] with all that does not depend on the parameters worked out.
type smile struct {
	Smile
	expiry     *fourier.Expiry
	rootYears  float64
	logStrikes []float64
	// market is Black's formula at the market's vols, from which each inversion starts.
	market blackPoints
	// leastVega is the least derivative of a time value in its vol, at the market's vols.
	leastVega float64
}

func (s *Smile) validate() error {
	if len(s.Vols) != len(s.Strikes) || s.Weights != nil && len(s.Weights) != len(s.Strikes) {
		return fmt.Errorf("it has %d strikes, %d vols and %d weights", len(s.Strikes), len(s.Vols), len(s.Weights))
	}
	if !valid.Positive(s.Years) || !valid.Positive(s.Forward) {
		return fmt.Errorf("its time to expiry and its forward, %g, must be positive", s.Forward)
	}
	for i, strike := range s.Strikes {
		if weight := s.weight(i); !valid.Positive(strike) || !valid.Positive(s.Vols[i]) || weight != 0 && !valid.Positive(weight) {
			return fmt.Errorf("strike %g has vol %g and weight %g: strikes and vols must be positive, and weights "+
				"not negative", strike, s.Vols[i], weight)
		}
	}
	return nil
}

func (s *Smile) weight(i int) float64 {
	if s.Weights == nil {
		return 1
	}
	return s.Weights[i]
}

func prepare(quotes Smile, in *inverter) smile {
	n := len(quotes.Strikes)
	s := smile{Smile: quotes, rootYears: math.Sqrt(quotes.Years), logStrikes: make([]float64, n), market: newBlackPoints(n)}
	for i, strike := range s.Strikes {
		s.logStrikes[i] = strike / s.Forward
		s.market.totalVols[i] = s.Vols[i] * s.rootYears
	}
	vec.Log(s.logStrikes, s.logStrikes)
	s.expiry = fourier.NewExpiry(s.Years, s.logStrikes)
	s.market.evaluate(s.logStrikes, in.scratch)
	s.leastVega = s.rootYears * slices.Min(in.setVegas(s.logStrikes, s.market.totalVols))
	return s
}
