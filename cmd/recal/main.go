// Command recal calibrates credit and option models to market data.
package main

import "github.com/recal/recal/internal/cli"

func main() { cli.Main("recal") }
