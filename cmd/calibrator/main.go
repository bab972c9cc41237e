// Command calibrator fits the jobs queued on a NATS cluster. It is recal calibrator under its own name.
package main

import "github.com/recal/recal/internal/cli"

func main() { cli.Main("calibrator") }
