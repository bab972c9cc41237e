package estimate

import "math"

// Budget returns the steps M and paths N that minimise the mean square error variance/N + bias/M², where M N = work.
// See Duffie and Glynn (1995), "Efficient Monte Carlo simulation of security prices".
func Budget(variance, bias, work float64) (steps, paths float64) {
	steps = math.Cbrt(2 * bias * work / variance)
	return steps, work / steps
}

// Neyman shares samples among strata so that the weighted sum of their means has the least variance.
func Neyman(weights, variances []float64, samples float64) []float64 {
	shares, sum := make([]float64, len(weights)), 0.0
	for i, weight := range weights {
		shares[i] = weight * math.Sqrt(variances[i])
		sum += shares[i]
	}
	for i := range shares {
		if sum > 0 {
			shares[i] *= samples / sum
		}
	}
	return shares
}

// LevelPaths returns the paths at each level that give a variance of rmse²/2 at the least cost, where the cost of a
// path is inverse to its step. See Giles (2008), "Multilevel Monte Carlo path simulation".
func LevelPaths(variances, steps []float64, rmse float64) []float64 {
	var sum float64
	for l, variance := range variances {
		sum += math.Sqrt(variance / steps[l])
	}
	paths := make([]float64, len(variances))
	for l, variance := range variances {
		if variance > 0 {
			paths[l] = 2 * math.Sqrt(variance*steps[l]) * sum / (rmse * rmse)
		}
	}
	return paths
}
