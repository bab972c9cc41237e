// Package robust estimates a level or a line from noisy values of which some are simply wrong.
package robust

import (
	"cmp"
	"math"
	"slices"
)

// Point is a value Y at X that should be right to within Width, which is positive.
type Point struct{ X, Y, Width float64 }

// Median returns the point whose Y is the median under weights of Width^-power. There must be a point.
func Median(points []Point, power float64) Point {
	sorted := slices.Clone(points)
	slices.SortFunc(sorted, func(a, b Point) int { return cmp.Compare(a.Y, b.Y) })
	weight := func(p Point) float64 { return math.Pow(p.Width, -power) }
	var rest float64
	for _, p := range sorted {
		rest += weight(p) / 2
	}
	for _, p := range sorted {
		if rest -= weight(p); rest <= 0 {
			return p
		}
	}
	return sorted[len(sorted)-1]
}

// Level returns Tukey's biweight mean of the Y, starting from their median. There must be a point.
func Level(points []Point) float64 {
	fit := newFit(points, Median(points, 1).Y, 0)
	for range rounds {
		fit.reweigh()
		fit.intercept = fit.meanY
	}
	return fit.intercept
}

// Slope returns the slope of Tukey's biweight regression of Y on X, and its standard error. The points must be in
// order of X with none repeated. The error is infinite if they are too few to tell a wrong one.
func Slope(points []Point) (slope, stdError float64) {
	// Errors are not independent, so misses that happen to be tiny are not believed.
	const leastNoise = 0.1
	line, spread := regress(points)
	if line == nil {
		return 0, math.Inf(1)
	}
	return line.slope, max(line.noise, leastNoise) / math.Sqrt(spread)
}

// Inliers returns the points to which the regression of [Slope] gives weight, or all if there is no regression.
func Inliers(points []Point) []Point {
	line, _ := regress(points)
	if line == nil {
		return points
	}
	var inliers []Point
	for i, p := range points {
		if line.weights[i] > 0 {
			inliers = append(inliers, p)
		}
	}
	return inliers
}

// regress returns the line and the weighted sum of squares of X about its mean, or nil if the points fix no line.
func regress(points []Point) (line *fit, spread float64) {
	const fewest = 3
	if len(points) < fewest {
		return nil, 0
	}
	line = startLine(points)
	for range rounds {
		line.reweigh()
		var covariance float64
		spread = 0
		for i, p := range points {
			spread += line.weights[i] * (p.X - line.meanX) * (p.X - line.meanX)
			covariance += line.weights[i] * (p.X - line.meanX) * (p.Y - line.meanY)
		}
		if !(spread > 0) {
			return nil, 0
		}
		line.slope = covariance / spread
		line.intercept = line.meanY - line.slope*line.meanX
	}
	return line, spread
}

// rounds of reweighting are enough from a start that is already robust.
const rounds = 4

type fit struct {
	points           []Point
	intercept, slope float64
	// noise is the standard deviation of the misses, in widths, judged from their median at the start.
	noise        float64
	weights      []float64
	meanX, meanY float64
}

// startLine takes the median slope between points half the range apart, and then the median intercept.
func startLine(points []Point) *fit {
	half := len(points) / 2
	work := make([]Point, 0, len(points))
	for i, b := range points[half:] {
		a := points[i]
		work = append(work, Point{Y: (b.Y - a.Y) / (b.X - a.X), Width: (a.Width + b.Width) / (b.X - a.X)})
	}
	slope := Median(work, 1).Y
	work = work[:0]
	for _, p := range points {
		work = append(work, Point{Y: p.Y - slope*p.X, Width: p.Width})
	}
	return newFit(points, Median(work, 1).Y, slope)
}

func newFit(points []Point, intercept, slope float64) *fit {
	const deviationsPerMedian = 1.4826
	f := &fit{points: points, intercept: intercept, slope: slope, weights: make([]float64, len(points))}
	misses := f.weights
	for i, p := range points {
		misses[i] = math.Abs(f.miss(p))
	}
	slices.Sort(misses)
	f.noise = deviationsPerMedian * misses[(len(misses)-1)/2]
	return f
}

func (f *fit) miss(p Point) float64 { return (p.Y - f.intercept - f.slope*p.X) / p.Width }

// reweigh gives no weight to a point that misses by both 4.685 standard deviations and two widths.
func (f *fit) reweigh() {
	cutoff := max(4.685*f.noise, 2)
	var sum, sumX, sumY float64
	for i, p := range f.points {
		u := f.miss(p) / cutoff
		root := max(1-u*u, 0) / p.Width
		f.weights[i] = root * root
		sum, sumX, sumY = sum+root*root, sumX+root*root*p.X, sumY+root*root*p.Y
	}
	f.meanX, f.meanY = sumX/sum, sumY/sum
}
