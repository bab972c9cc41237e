// Package duckdb tests recal's tables with DuckDB, a reader that shares no code with their writer. DuckDB needs cgo,
// so this is a module of its own.
package duckdb
