package firm

import "math"

// Walk returns the distance to the barrier and its drift, in units of the assets' volatility, when they grow at some rate.
func (BlackCox) Walk(logCover, growth float64, p []float64) (distance, drift float64) {
	vol := p[0]
	return (logCover - math.Log(p[2])) / vol, growth/vol - vol/2
}
