package cli

import (
	"errors"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/recal/recal/schemas"
)

func (a *App) pricerCommands() []*cobra.Command {
	return []*cobra.Command{a.priceCommand(), a.pinCommand(), a.unpinCommand(), a.markCommand()}
}

// bindSeries binds the flags that find the output and tell an entity's series apart.
func (f *flags) bindSeries(set *pflag.FlagSet, selector *schemas.Selector) {
	f.bindConfig(set)
	f.bindOut(set)
	f.bindNATS(set)
	f.bindJSON(set)
	set.StringVar(&selector.Model, "model", "", "the model `NAME`, if the entity has several")
	set.StringVar(&selector.Curve, "curve", "", "the CDS curve `NAME`, if the entity has several")
	set.StringVar(&selector.Calibration, "calibration", "", "the calibration `NAME`, if the entity has several")
}

// blame makes an error one of usage if other flags would resolve it.
func blame(err error) error {
	if errors.Is(err, schemas.CodeBadRequest) || errors.Is(err, schemas.CodeAmbiguous) {
		return usage(err)
	}
	return err
}
