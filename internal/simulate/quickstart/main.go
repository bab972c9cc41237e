// Command quickstart writes the simulated files of examples/quickstart into the folder that it is given.
package main

import (
	"errors"
	"log"
	"os"
	"path/filepath"
	"time"

	"github.com/recal/recal/internal/simulate"
	"github.com/recal/recal/schemas"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: quickstart DIR")
	}
	firm := simulate.Firm{
		Name: "SIMULATED", Date: schemas.NewDate(2025, time.May, 16), Seed: 1, Rate: 0.04,
		Assets: 200, Debt: 140, AssetVol: 0.2, Shares: 1e8,
		Heston: []float64{0.3, 2, 0.2, 0.9, -0.6}, Style: schemas.American,
	}
	equity := firm.Equity(300)
	chain, err := firm.Chain(15)
	save := func(name string, set schemas.Records) error {
		return simulate.Save(filepath.Join(os.Args[1], name), set)
	}
	if err := errors.Join(err,
		save("simulated_prices.csv", schemas.Records{Equity: equity.Equity}),
		save("simulated_balance_sheets.csv", schemas.Records{BalanceSheets: equity.BalanceSheets}),
		save("simulated_options.csv", chain),
	); err != nil {
		log.Fatal(err)
	}
}
