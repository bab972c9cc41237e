package joint

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/recal/recal/internal/fit/cds"
	"github.com/recal/recal/internal/fit/equity"
	"github.com/recal/recal/internal/fit/levered"
	"github.com/recal/recal/internal/fit/options"
	"github.com/recal/recal/internal/fit/target"
)

// read cleans each market by its own rules, and finds the firm's equity and debt.
func (f *fit) read() (err error) {
	if f.Settings.Fit.Has(target.Options) {
		err = f.readPerShare()
	} else {
		err = f.readWhole()
	}
	if err != nil {
		return err
	}
	settings := *f.Settings
	settings.DebtMaturity = f.capital.Maturity
	f.credit, err = cds.ReadMarket(f.View, &settings, f.capital.Discount, &f.ofCDS)
	return err
}

// readPerShare reads a firm with options, whose spot is the price of its shares.
func (f *fit) readPerShare() (err error) {
	if f.options, err = options.ReadMarket(&f.Request, &f.ofOptions); err != nil {
		return err
	}
	var debt float64
	if spot := f.options.Spot; f.Settings.Fit.Has(target.Equity) {
		var reading equity.Reading
		reading, err = f.readHistory(spot)
		debt = reading.DebtPerShare(spot)
	} else {
		debt, err = levered.DebtPerShare(&f.Request, spot, &f.ofEquity)
	}
	if err == nil {
		f.capital, err = f.options.Capital(debt, &f.Request, f.outcome)
	}
	return err
}

// readWhole reads a firm with no options, at its last close.
func (f *fit) readWhole() error {
	reading, err := f.readHistory(0)
	f.capital = &levered.Capital{
		Structure: levered.Structure{Equity: reading.Now.Equity, DefaultPoint: reading.Now.Debt},
		Maturity:  f.Settings.DebtMaturity, Discount: f.View.DiscountOrZero(),
	}
	return err
}

// readHistory reads the equity with the debt of the balance sheets, or one share with the debt that is set for it.
func (f *fit) readHistory(spot float64) (reading equity.Reading, err error) {
	if debt := f.Settings.DebtPerShare; debt != nil {
		reading, err = equity.ReadShare(f.View, &f.Settings.EquitySettings, spot, *debt, &f.ofEquity)
	} else {
		reading, err = equity.Read(f.View, &f.Settings.EquitySettings, spot, &f.ofEquity)
	}
	if err == nil {
		f.returns = newReturns(&reading, f.Settings.Step)
	}
	return reading, err
}

// volPremium is how far, in logarithms, the volatility that is priced typically lies from that of the year gone by.
const volPremium = 0.25

// returns are the equity's over the window.
type returns struct {
	*levered.History
	// vol is their realised volatility, and noise the error of its logarithm as a guide to the model's.
	vol, noise float64
}

func newReturns(reading *equity.Reading, step float64) *returns {
	logs := reading.LogReturns()
	variance := stat.PopVariance(logs, nil)
	kurtosis := stat.Moment(4, logs, nil) / (variance * variance)
	sampling := (kurtosis - 1) / float64(4*len(logs))
	return &returns{levered.NewHistory(reading.Returns, step), math.Sqrt(variance / step), math.Sqrt(sampling + volPremium*volPremium)}
}

// ratio is the model's volatility of the assets in the coming year, over the one that they had under it.
func (r *returns) ratio(issuer *levered.Issuer, values []float64) float64 {
	return issuer.AssetVol(1, values) / r.AssetVol(issuer, values)
}
