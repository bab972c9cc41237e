// Package schemas defines what recal's services say to each other and what they store: normalised market
// records, jobs, results, table rows and NATS subjects.
//
// To send market data, fill the [Records] of a [Push]. To ask for a fit, send a [Query] to a [QuerySubject], or let
// package client do it. The fit is a [Result], whose parts are the rows of the Parquet tables.
//
// Messages are JSON and carry [Version]. A version only ever gains optional fields. Unknown values are absent in
// JSON and NULL in Parquet, never zero or NaN, so a value that may be unknown is a pointer. Rates are continuously
// compounded decimals and times in years are ACT/365, unless a name says otherwise.
package schemas

// Version is the format version of every message and table.
const Version = 1
