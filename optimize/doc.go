// Package optimize finds roots and bounded local minima, and defines the problem, settings and result that the global
// searches of packages annealing and evolutionary share with it.
//
// [Brent], [Newton] and [Bracket] find roots, and [MinimizeScalar] the minimum of a function of one variable.
// [QuasiNewton] and [NelderMead] minimise a [Problem], and [LevenbergMarquardt] a [LeastSquares] problem.
//
// Every method keeps the same promises. It never evaluates outside the bounds, finite differences included. It ranks
// a value that is not finite as the worst. It calls the function from the caller's goroutine alone. Its error is nil
// only if it finished, and [Result.Status] says why it stopped.
package optimize
