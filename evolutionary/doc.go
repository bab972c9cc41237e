// Package evolutionary finds the global minimum of a function in a box by evolving a population. Its methods are run by
// [optimize.Minimize], and each ends in a local search.
//
// [DifferentialEvolution] is the one to try first. [CMAES] learns how variables are coupled. [Selection] also yields its
// final population, whose spread shows how loosely the function holds the answer.
package evolutionary
