// Command joint writes the simulated files of examples/joint into the folder that it is given.
package main

import (
	"errors"
	"log"
	"os"
	"path/filepath"
	"time"

	"github.com/recal/recal/internal/simulate"
	"github.com/recal/recal/models/process"
	"github.com/recal/recal/schemas"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: joint DIR")
	}
	set, err := simulate.Levered{
		Firm: simulate.Firm{
			Name: "SIMULATED", Date: schemas.NewDate(2025, time.May, 16), Seed: 1, Rate: 0.04, Debt: 60, Shares: 1e8, Style: schemas.American,
		},
		Model: process.Heston{}, Values: []float64{0.03, 1.5, 0.04, 0.4, -0.5}, Spot: 50,
	}.Markets(9)
	for name, part := range map[string]schemas.Records{
		"options.csv": {Options: set.Options}, "cds.csv": {CDS: set.CDS},
		"prices.csv": {Equity: set.Equity}, "balance_sheets.csv": {BalanceSheets: set.BalanceSheets},
	} {
		err = errors.Join(err, simulate.Save(filepath.Join(os.Args[1], "simulated_"+name), part))
	}
	if err != nil {
		log.Fatal(err)
	}
}
