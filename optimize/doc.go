// Package optimize finds roots and bounded minima.
//
// [Minimize] runs a [Method] on a [Problem]. The local methods are here: [LevenbergMarquardt], [QuasiNewton] and
// [NelderMead]. The global ones are in packages annealing and evolutionary. For functions of one variable, [Brent],
// [Newton] and [Bracket] find roots, and [MinimizeScalar] a minimum.
//
// Every method keeps the same promises. It never evaluates outside the bounds, finite differences included. It ranks
// a value that is not finite as the worst. It calls the function from the caller's goroutine alone, and gives the same
// answer from the same seed. Its error is nil only if it finished, and [Result.Status] says why it stopped.
package optimize
