package reference

import (
	"math"
	"strings"
	"testing"

	"github.com/recal/recal/internal/num/fourier"
	"github.com/recal/recal/models"
	"github.com/recal/recal/models/process"
)

func init() {
	for name, model := range map[string]models.Characteristic{
		"heston": process.Heston{}, "bates": process.Bates{}, "bates_factor": process.BatesFactor{},
		"bates_skew_normal": process.BatesSkewNormal{}, "bates_liquidity": process.BatesLiquidity{},
		"vg": process.VarianceGamma{}, "vg_factor": process.VarianceGammaFactor{}, "nig": process.NIG{},
		"gbmsa": process.GBMSA{}, "gbmsa_factor": process.GBMSA{}, "vgsa": process.VGSA{}, "vgsa_factor": process.VGSA{},
	} {
		on := func(quantity string, value func(transformCase) (float64, error)) {
			register(name, quantity, func(t *testing.T, inputs map[string]any) (float64, error) {
				return value(newTransformCase(t, model, inputs))
			})
		}
		on("call_price", transformCase.price)
		on("price", transformCase.price)
		on("call_delta", transformCase.callDelta)
		on("default_probability", transformCase.defaultProbability)
		on("bond_spread_bp", transformCase.bondSpread)
	}
}

// transformNames turn the notation of Hekimoglu (2018) into the product's.
var transformNames = strings.NewReplacer(
	"variance_initial", "v0", "variance_mean_reversion", "kappa", "variance_long_run", "theta", "variance_volatility", "sigma",
	"_mean_reversion", "_kappa", "_long_run", "_theta", "_volatility", "_sigma", "correlation", "rho", "stdev", "std",
	"idiosyncratic_", "", "expiry_years", "maturity", "asset_value", "spot", "debt", "strike",
)

// transformCase is an option, or a firm's debt, under a process with a characteristic function.
type transformCase struct {
	model  models.Characteristic
	p      []float64
	inputs map[string]float64
	call   bool
}

func newTransformCase(t *testing.T, model models.Characteristic, raw map[string]any) transformCase {
	in := map[string]float64{}
	for name, value := range raw {
		if number, ok := value.(float64); ok {
			in[transformNames.Replace(name)] = number
		}
	}
	if initial, ok := in["factor_initial"]; ok {
		in["factor_v0"] = initial
	}
	if shape, ok := in["jump_shape"]; ok {
		folded := in["jump_scale"] * shape / math.Sqrt((1+shape*shape)*math.Pi/2)
		in["jump_log_mean"], in["jump_log_std"] = in["jump_location"]+folded, math.Sqrt(in["jump_scale"]*in["jump_scale"]-folded*folded)
	}
	for _, variant := range model.Spec().Variants {
		if _, on := in[map[string]string{"factor": "loading", "jumps": "jump_intensity"}[variant.Name]]; on {
			model = model.(models.Varied).With(variant.Name, "on").(models.Characteristic)
		}
	}
	c := transformCase{model: model, inputs: in, call: raw["option_type"] != "put"}
	for _, parameter := range model.Spec().Parameters {
		value, ok := in[parameter.Name]
		if !ok {
			t.Fatalf("the case gives no %s", parameter.Name)
		}
		c.p = append(c.p, value)
	}
	return c
}

func (c transformCase) pricer() *fourier.Pricer { return fourier.New(c.model.Cumulant, len(c.p)) }

func (c transformCase) forward() float64 {
	years := c.inputs["maturity"]
	growth := (c.inputs["rate"] - c.inputs["dividend_yield"]) * years
	if drained, ok := c.model.(models.Drained); ok {
		growth += drained.LogRetained(years, c.p)
	}
	return c.inputs["spot"] * math.Exp(growth)
}

func (c transformCase) price() (float64, error) {
	price, err := c.pricer().Price(c.call, c.forward(), c.inputs["strike"], c.inputs["maturity"], c.p)
	return math.Exp(-c.inputs["rate"]*c.inputs["maturity"]) * price, err
}

// callDelta uses that a call is homogeneous in the spot and the strike.
func (c transformCase) callDelta() (float64, error) {
	call, err := c.price()
	if err != nil {
		return 0, err
	}
	below, err := c.defaultProbability()
	return (call + c.inputs["strike"]*math.Exp(-c.inputs["rate"]*c.inputs["maturity"])*(1-below)) / c.inputs["spot"], err
}

func (c transformCase) defaultProbability() (float64, error) {
	return c.pricer().Probability(math.Log(c.inputs["strike"]/c.forward()), c.inputs["maturity"], c.p)
}

func (c transformCase) bondSpread() (float64, error) {
	pd, err := c.defaultProbability()
	return -1e4 * math.Log1p(-(1-c.inputs["recovery"])*pd) / c.inputs["maturity"], err
}
