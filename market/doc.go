// Package market holds market conventions: trading days, discount and survival curves, the ISDA standard CDS,
// Black and American option values, and the cleaning of an option chain into implied volatilities.
//
// Rates and spreads are decimals, rates are continuously compounded and times are ACT/365 years.
package market
