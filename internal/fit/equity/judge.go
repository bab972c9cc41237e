package equity

import (
	"math"
	"slices"

	"github.com/recal/recal/internal/fit/firm"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

// vagueVol is the relative standard error past which a volatility is not known. Equity far out of the money is about
// as volatile whatever the assets' volatility is.
const vagueVol = 0.25

// judge flags a parameter that the data did not determine, and doubts the fit unless that is harmless.
func (f *fit) judge(p *schemas.Parameter, harmless bool) {
	if p.Name == assetVol && p.State == schemas.StateFree && p.StdError != nil && *p.StdError > vagueVol*p.Value {
		p.State, p.StdError = schemas.StateUnidentified, nil
	}
	switch {
	case p.State == schemas.StateAtBound && harmless:
		f.out.Flag(target.FlagAtBound)
	case p.State == schemas.StateAtBound:
		f.out.Doubt(target.FlagAtBound, "%s is at its bound of %.4g; widen bounds.%[1]s", p.Name, p.Value)
	case p.State == schemas.StateUnidentified && harmless:
		f.out.Flag(target.FlagUnidentified)
	case p.State == schemas.StateUnidentified:
		f.out.Doubt(target.FlagUnidentified, "the returns do not determine %s; lengthen window, or set fix.%[1]s", p.Name)
	}
}

// harmless reports whether the default probabilities are sound even if the i-th parameter is on a bound or unidentified.
func (f *fit) harmless(i int) bool {
	if f.bounds == nil {
		return false
	}
	value, bounds := f.values[i], &f.bounds[i]
	switch unidentified := f.estimates[i].State == schemas.StateUnidentified; bounds.Name {
	case "nu": // A clock shapes a day's return, and has averaged out within months.
		return true
	case "theta":
		return unidentified
	case "sigma", "loading": // Only their joint variance counts, and judgeVol checks that.
		return unidentified && f.seeksLoading()
	case "jump_intensity": // Beyond the cap, jumps only stand in for diffusion.
		return value == bounds.Upper || f.jumpsAreSmall()
	case "jump_log_std": // At the floor they are all of one size.
		return value == bounds.Lower || f.jumpsAreSmall()
	case "jump_log_mean":
		return unidentified && f.jumpsAreSmall()
	case "switch_rate_21": // The chain has not been seen to return, or its spells are so short as to stand in for jumps.
		return value == bounds.Lower || value == bounds.Upper
	case "sigma_1", "switch_rate_12":
		return f.leftFirstRegime()
	}
	return false
}

func (f *fit) seeksLoading() bool {
	return slices.ContainsFunc(f.bounds, func(p models.Parameter) bool { return p.Name == "loading" && p.Lower < p.Upper })
}

// disownLoading marks the split between a factor and a firm's own part as unidentified. One firm's returns show only
// their sum, however sharp a peak the likelihood happens to have.
func (f *fit) disownLoading() {
	if !f.seeksLoading() {
		return
	}
	for i := range f.estimates {
		if p := &f.estimates[i]; p.State != schemas.StateFixed && !firm.IsDrift(p.Name) {
			p.State, p.StdError = schemas.StateUnidentified, nil
		}
	}
}

// jumpsAreSmall reports whether they are so small beside a year's diffusion that only their variance counts.
func (f *fit) jumpsAreSmall() bool {
	const share = 0.25
	switching, ok := f.model.(firm.Switching)
	if !ok {
		return false
	}
	p := switching.Process(f.values)
	return math.Hypot(p.JumpMean, p.JumpStd) < share*min(p.Vol[0], p.Vol[1])
}

// leftFirstRegime reports whether the firm has left that regime for good, so that it bears on no probability.
func (f *fit) leftFirstRegime() bool {
	const negligible = 1e-6
	switching, ok := f.model.(firm.Switching)
	return ok && switching.Process(f.values).Switch[1] == 0 && f.outlook.States[0].Probability < negligible
}

// judgeRegimes flags a regime that has had too few returns to show its volatility.
func (f *fit) judgeRegimes(occupancies []firm.Occupancy) {
	const fewest = 10
	for j, occupancy := range occupancies {
		switch name := [...]string{"sigma_1", "sigma_2"}[j]; {
		case len(occupancies) == 1 || occupancy.Returns >= fewest:
		case j == 0 && f.leftFirstRegime(), f.constrained(name):
			f.out.Flag(flagRareRegime)
		default:
			f.out.Doubt(flagRareRegime, "only %.1f returns fall in regime %d, too few to measure it; "+
				"lengthen window, set fix.%s, or fit a model with one regime", occupancy.Returns, j+1, name)
		}
	}
}

// judgeVol doubts a model whose assets were far more or less volatile over the window than the Merton model's. Both
// see the same returns, so what parts them is a tail, or a level of the assets, that the history does not show.
func (f *fit) judgeVol(occupancies []firm.Occupancy) {
	const factor = 2
	if f.merton == nil || slices.ContainsFunc(f.estimates, func(p schemas.Parameter) bool { return p.Name == assetVol }) {
		return
	}
	overWindow := f.outlook
	overWindow.States = make([]firm.State, len(occupancies))
	for j, occupancy := range occupancies {
		overWindow.States[j].Probability = occupancy.Returns / float64(len(f.returns))
	}
	switch _, vol := overWindow.DriftAndVol(); {
	case f.merton.VolError > vagueVol*f.merton.Vol:
		f.out.Doubt(target.FlagUnidentified, "the equity is too far out of the money to show the volatility of the assets; lengthen window")
	case vol > factor*f.merton.Vol || vol < f.merton.Vol/factor:
		f.out.Doubt(flagVolMismatch, "the assets have a volatility of %.3g over the window, but of %.3g under merton; "+
			"check fix and bounds, or lengthen window", vol, f.merton.Vol)
	}
}
