package fit

import (
	"github.com/recal/recal/internal/fit/cds"
	"github.com/recal/recal/internal/fit/defaultrates"
	"github.com/recal/recal/internal/fit/joint"
	"github.com/recal/recal/internal/fit/knockout"
	"github.com/recal/recal/internal/fit/options"
	"github.com/recal/recal/internal/fit/rates"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/fit/transitions"
	"github.com/recal/recal/models/barrier"
	"github.com/recal/recal/models/creditgrades"
	"github.com/recal/recal/models/intensity"
	"github.com/recal/recal/models/process"
)

// Models is the registry: a new model needs one line here.
var Models = Catalogue{
	{Model: intensity.Hazard{}, Home: target.CDS, Default: true, AlsoDefault: target.DefaultRates},
	{Model: process.Merton{}, Home: target.Equity, Default: true},
	{Model: process.MertonVasicek{}, Home: target.Equity},
	{Model: process.JumpDiffusion{}, Home: target.Equity},
	{Model: process.RegimeSwitching{}, Home: target.Equity},
	{Model: process.RSJD{}, Home: target.Equity},
	{Model: process.Heston{}, Home: target.Options, Default: true},
	{Model: process.Bates{}, Home: target.Options},
	{Model: process.BatesFactor{}, Home: target.Options},
	{Model: process.BatesSkewNormal{}, Home: target.Options},
	{Model: process.BatesLiquidity{}, Home: target.Options},
	{Model: process.SVCJ{}, Home: target.Options},
	{Model: process.SVCJSIJ{}, Home: target.Options},
	{Model: process.VarianceGamma{}, Home: target.Options},
	{Model: process.VarianceGammaFactor{}, Home: target.Options},
	{Model: process.NIG{}, Home: target.Options},
	{Model: process.GBMSA{}, Home: target.Options},
	{Model: process.VGSA{}, Home: target.Options},
	{Model: barrier.BlackCox{}, Home: target.Equity},
	{Model: barrier.VarianceGamma{}, Home: target.CDS},
	{Model: barrier.VarianceGammaStochastic{}, Home: target.CDS},
	{Model: creditgrades.Standard{}, Home: target.Equity},
	{Model: creditgrades.Constant{}, Home: target.Options},
	{Model: creditgrades.Heston{}, Home: target.Options},
	{Model: creditgrades.PCA{}, Home: target.Options},
	{Model: creditgrades.Wishart{}, Home: target.Options},
	{Model: barrier.BESQ{}, Home: target.CDS},
	{Model: barrier.BESQFactor{}, Home: target.CDS},
	{Model: barrier.CIRFirstPassage{}, Home: target.CDS},
	{Model: barrier.RegimeBarrier{}, Home: target.CDS},
	{Model: barrier.RandomDrift{}, Home: target.CDS},
	{Model: barrier.CreditBarrier{}, Home: target.Transitions, Default: true},
	{Model: barrier.HullWhite{}, Home: target.CDS},
	{Model: barrier.AvellanedaZhu{}, Home: target.CDS},
	{Model: intensity.JCIR{}, Home: target.CDS},
	{Model: intensity.CIR{}, Home: target.Rates},
	{Model: intensity.Vasicek{}, Home: target.Rates},
}

// targets are by the value of --fit.
var targets = map[target.Kinds]target.Target{
	target.CDS:          cds.Target{},
	target.DefaultRates: defaultrates.Target{},
	target.Equity:       knockout.EquityTarget{},
	target.Options:      options.Target{},
	target.Rates:        rates.Target{},
	target.Transitions:  transitions.Target{},

	target.CDS | target.Equity:                  joint.Target{},
	target.Options | target.CDS:                 joint.Target{},
	target.Options | target.Equity:              joint.Target{},
	target.Options | target.CDS | target.Equity: joint.Target{},
}
