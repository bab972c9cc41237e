// Package special holds the scalar special functions that the standard library and gonum lack.
package special
