// Command publisher writes a NATS cluster's results to Parquet. It is recal publisher under its own name.
package main

import "github.com/recal/recal/internal/cli"

func main() { cli.Main("publisher") }
