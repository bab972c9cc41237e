package models

// Migration is a model of a firm's credit quality, a positive number that ratings cut into buckets. All firms share its
// parameters, and differ in where they start. It can be fitted to a matrix of rating transitions.
type Migration interface {
	Model
	// Transitions returns, for each of the ascending times in years and each start, the physical probabilities of
	// default and then of each bucket from the lowest up. The ascending edges lie between the buckets, so a row is two
	// longer than they are. A probability is good to about the tolerance, or is NaN.
	Transitions(years, starts, edges, p []float64, tolerance float64) [][][]float64
}

// Migrating is a model of one firm that has a form of its own in which to describe a whole scale of ratings.
type Migrating interface {
	Model
	// Migration returns that form.
	Migration() Migration
}
