package portfolio

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/recal/recal/internal/risk"
	"github.com/recal/recal/internal/risk/dependence"
	"github.com/recal/recal/internal/risk/vasicek"
)

// Method is a model of the portfolio's loss.
type Method string

// The methods.
const (
	Auto           Method = "auto"
	SingleClaim    Method = "single_claim"
	OneFactor      Method = "one_factor"
	LargePool      Method = "large_pool"
	Granularity    Method = "granularity"
	MultiFactor    Method = "multi_factor"
	BESQPool       Method = "besq_pool"
	CreditRiskPlus Method = "creditrisk_plus"
)

var (
	methods         = []Method{Auto, SingleClaim, OneFactor, LargePool, Granularity, MultiFactor, BESQPool, CreditRiskPlus}
	gaussianMethods = []Method{OneFactor, LargePool, Granularity, MultiFactor}
)

// DefaultLaw says how a name of CreditRisk+ defaults, given its rate.
type DefaultLaw string

// The laws.
const (
	Poisson   DefaultLaw = "poisson"
	Bernoulli DefaultLaw = "bernoulli"
	Clayton   DefaultLaw = "clayton"
)

var defaultLaws = []DefaultLaw{Poisson, Bernoulli, Clayton}

// Settings are those of the analysis.
type Settings struct {
	risk.Common  `yaml:",inline"`
	File         string    `json:"file" yaml:"file" path:"true"`
	Method       Method    `json:"method" yaml:"method" help:"use the METHOD single_claim, one_factor, large_pool, granularity, multi_factor, besq_pool or creditrisk_plus"`
	Horizon      float64   `json:"horizon" yaml:"horizon" help:"take the default probabilities at a horizon of YEARS"`
	Confidence   []float64 `json:"confidence" yaml:"confidence" help:"give VaR and ES at each LEVEL[,...]"`
	Distribution bool      `json:"distribution,omitempty" yaml:"distribution" help:"print the loss distribution, which is always stored"`
	Paths        int       `json:"paths" yaml:"paths" help:"simulate N paths, if the method simulates"`

	LGD                 *float64 `json:"lgd,omitempty" yaml:"lgd" help:"lose this FRACTION at default, where the file does not say (default: 1 - the fit's recovery, or 0.6)"`
	LGDStdDev           float64  `json:"lgd_std_dev,omitempty" yaml:"lgd_std_dev" help:"give LGD the standard deviation FRACTION, where the file does not say"`
	RecoveryCorrelation float64  `json:"recovery_correlation,omitempty" yaml:"recovery_correlation" help:"tie recoveries to the economy as Frye does, with the CORRELATION"`
	DrawCorrelation     *float64 `json:"draw_correlation,omitempty" yaml:"draw_correlation" help:"draw on limits as Kupiec does, with the CORRELATION"`

	AssetCorrelation  *float64 `json:"asset_correlation,omitempty" yaml:"asset_correlation" help:"use the asset CORRELATION where the file gives none (default: estimate it from the equity fits)"`
	Correlations      string   `json:"correlations,omitempty" yaml:"correlations" path:"true" help:"read the matrix of asset correlations from a FILE"`
	Factors           int      `json:"factors,omitempty" yaml:"factors" help:"reduce the correlations to N factors"`
	Index             string   `json:"index,omitempty" yaml:"index" help:"estimate the loadings by regression on the prices of an ENTITY"`
	EquityCalibration string   `json:"equity_calibration,omitempty" yaml:"equity_calibration" help:"estimate correlations from the fits of the calibration NAME, if an entity has several"`

	SectorVariance  *float64           `json:"sector_variance,omitempty" yaml:"sector_variance" help:"give each sector of creditrisk_plus the VARIANCE; --set sector_variances.NAME=X sets one"`
	SectorVariances map[string]float64 `json:"sector_variances,omitempty" yaml:"sector_variances"`
	CommonVariance  float64            `json:"common_variance,omitempty" yaml:"common_variance" help:"link the sectors by a compound gamma factor of the VARIANCE"`
	Defaults        DefaultLaw         `json:"defaults,omitempty" yaml:"defaults" help:"let the defaults of creditrisk_plus follow the LAW poisson, bernoulli or clayton (default poisson)"`
}

// span is the values that a setting or a cell may take. A fraction may have been mistaken for a percentage.
type span struct {
	least, most float64
	fraction    bool
}

var (
	shares       = span{0, 1, true}
	correlations = span{0, vasicek.MostCorrelated, true}
	confidences  = span{0.5, 0.99999, true}
	amounts      = span{0, 1e30, false}
	variances    = span{1e-3, 10, false}
)

func (s span) check(value float64) error {
	switch {
	case value >= s.least && value <= s.most:
		return nil
	case s.fraction && value > 1 && value/100 >= s.least && value/100 <= s.most:
		return fmt.Errorf("%g is not a fraction; for %[1]g%% write %.10g", value, value/100)
	case s == amounts && value < 0:
		return fmt.Errorf("%g is negative; net hedges and short positions off first", value)
	}
	return fmt.Errorf("%g is not between %g and %g", value, s.least, s.most)
}

// checkKey checks a setting, unless it is nil.
func (s span) checkKey(key string, value *float64) error {
	if value != nil {
		if err := s.check(*value); err != nil {
			return fmt.Errorf("%s: %w", key, err)
		}
	}
	return nil
}

func unlessZero(value float64) *float64 {
	if value == 0 {
		return nil
	}
	return &value
}

// Validate implements [risk.Analysis].
func (s *Settings) Validate() error {
	const mostConfidences = 10
	switch {
	case s.File == "":
		return errors.New("file: name the portfolio's file")
	case !slices.Contains(methods, s.Method):
		return fmt.Errorf("method: %q is not one of %v", s.Method, methods)
	case s.Defaults != "" && !slices.Contains(defaultLaws, s.Defaults):
		return fmt.Errorf("defaults: %q is not %s, %s or %s", s.Defaults, Poisson, Bernoulli, Clayton)
	case len(s.Confidence) == 0 || len(s.Confidence) > mostConfidences:
		return fmt.Errorf("confidence: give from 1 to %d levels", mostConfidences)
	}
	return cmp.Or(s.Common.Validate(), s.checkNumbers(), s.checkSource(), s.checkUse(s.Method))
}

func (s *Settings) checkNumbers() error {
	faults := []error{
		span{1.0 / 366, 100, false}.checkKey("horizon", &s.Horizon),
		span{1000, 1e7, false}.checkKey("paths", new(float64(s.Paths))),
		span{1, dependence.MostFactors, false}.checkKey("factors", unlessZero(float64(s.Factors))),
		shares.checkKey("lgd", s.LGD),
		span{0, 0.5, true}.checkKey("lgd_std_dev", &s.LGDStdDev),
		correlations.checkKey("recovery_correlation", &s.RecoveryCorrelation),
		correlations.checkKey("draw_correlation", s.DrawCorrelation),
		correlations.checkKey("asset_correlation", s.AssetCorrelation),
		variances.checkKey("common_variance", unlessZero(s.CommonVariance)),
	}
	if s.SectorVariance != nil {
		faults = append(faults, variances.checkKey("sector_variance", unlessZero(*s.SectorVariance)))
	}
	for _, sector := range slices.Sorted(maps.Keys(s.SectorVariances)) {
		faults = append(faults, variances.checkKey("sector_variances."+sector, unlessZero(s.SectorVariances[sector])))
	}
	for _, level := range s.Confidence {
		faults = append(faults, confidences.checkKey("confidence", &level))
	}
	return cmp.Or(faults...)
}

// checkSource refuses two sources of asset correlations.
func (s *Settings) checkSource() error {
	switch {
	case s.AssetCorrelation != nil && (s.Correlations+s.Index+s.EquityCalibration != "" || s.Factors > 0):
		return errors.New("asset_correlation: it leaves no use for correlations, factors, index or equity_calibration")
	case s.Correlations != "" && s.Index+s.EquityCalibration != "":
		return errors.New("correlations: it leaves no use for index or equity_calibration")
	case s.Index != "" && s.Factors > 1:
		return errors.New("factors: an index is one factor")
	}
	return nil
}

// checkUse refuses a setting that a method would ignore.
func (s *Settings) checkUse(method Method) error {
	cyclical, sectoral := []Method{LargePool, MultiFactor}, []Method{CreditRiskPlus}
	for _, use := range []struct {
		key     string
		given   bool
		methods []Method
	}{
		{"recovery_correlation", s.RecoveryCorrelation > 0, cyclical},
		{"draw_correlation", s.cycle().Draw > 0, cyclical},
		{"asset_correlation", s.AssetCorrelation != nil, gaussianMethods},
		{"correlations", s.Correlations != "", gaussianMethods},
		{"index", s.Index != "", gaussianMethods},
		{"equity_calibration", s.EquityCalibration != "", gaussianMethods},
		{"factors", s.Factors == 1, gaussianMethods},
		{"factors", s.Factors > 1, []Method{MultiFactor}},
		{"sector_variance", s.SectorVariance != nil, sectoral},
		{"sector_variances", len(s.SectorVariances) > 0, sectoral},
		{"common_variance", s.CommonVariance > 0, sectoral},
		{"defaults", s.Defaults != "", sectoral},
	} {
		if use.given && method != Auto && !slices.Contains(use.methods, method) {
			return fmt.Errorf("%s: the method %s has no use for it; it is for %v", use.key, method, use.methods)
		}
	}
	return nil
}

func (s *Settings) cycle() vasicek.Cycle {
	return vasicek.Cycle{Recovery: s.RecoveryCorrelation, Draw: *cmp.Or(s.DrawCorrelation, new(0.0))}
}
