// Command ingest reads market data onto a NATS cluster and queues its fits. It is recal ingest under its own name.
package main

import "github.com/recal/recal/internal/cli"

func main() { cli.Main("ingest") }
