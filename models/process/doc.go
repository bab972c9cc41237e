// Package process holds the processes that a stock, or a firm's assets, may follow.
//
// Each is a stateless value that implements the capabilities of package models that it has. A process that gives its
// characteristic function, as [Heston] does, is priced and fitted to options with no further code.
package process
