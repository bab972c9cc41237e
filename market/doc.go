// Package market holds market conventions: trading days, discount and survival curves, the ISDA standard CDS,
// Black and American option values, and the cleaning of an option chain into implied volatilities.
//
// For credit, [BootstrapDiscount] and [BootstrapSurvival] make a [Curve] each from quotes, and [PriceCDS] values
// contracts on the two. For options, [CleanChain] turns quotes into smiles, and [European] and [American] value one.
//
// Rates and spreads are decimals, rates are continuously compounded and times are ACT/365 years.
package market
