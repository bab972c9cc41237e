package equity

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/models"
	"github.com/recal/recal/models/process"
	"github.com/recal/recal/schemas"
)

func (s *scene) use(model models.Model) {
	s.model = Target{}.Adapt(model)
	s.parameters = s.model.Spec().Parameters
}

// redraw gives the closes the log returns that move returns.
func (s *scene) redraw(move func(i int) float64) {
	for i := 1; i < bars; i++ {
		*s.Equity[i].Close = *s.Equity[i-1].Close * math.Exp(move(i))
	}
}

// unsettledFrom makes the equity three times as volatile from a bar on.
func unsettledFrom(from int) func(*scene) {
	return func(s *scene) {
		random := rand.New(rand.NewPCG(1, 0))
		s.use(process.RegimeSwitching{})
		s.redraw(func(i int) float64 {
			if i < from {
				return 0.012 * random.NormFloat64()
			}
			return 0.036 * random.NormFloat64()
		})
	}
}

func TestAFirmThatHasSwitchedIsPublishedInItsSecondRegime(t *testing.T) {
	r := fitAfter(t, unsettledFrom(150))
	r.expectVerdict("")
	r.expect("regime_2_probability", 1, 1e-6)
	r.expect("sigma_2", 3*r.value("sigma_1"), 0.25)
	r.expect("asset_vol", r.value("sigma_2"), 1e-6)
	r.expect("asset_value", r.value("asset_value_2"), 1e-6)
	r.expect("debt_value", r.value("asset_value")-r.value("equity_value"), 1e-8)
}

func TestARegimeThatHasBarelyBegunIsDoubted(t *testing.T) {
	r := fitAfter(t, unsettledFrom(bars-6))
	if !slices.Contains(r.Flags, flagRareRegime) || !strings.Contains(strings.Join(r.Doubts, ""), "fall in regime 2") {
		t.Errorf("flags %v and doubts %q", r.Flags, r.Doubts)
	}
}

func TestMomentsThatNoVarianceGammaLawHasAreRefused(t *testing.T) {
	s := newScene()
	s.use(process.VarianceGamma{})
	s.Method = schemas.MethodMoments
	s.redraw(func(i int) float64 { return 0.01 * float64(1-2*(i%2)) })
	if err := (Target{}).Fit(t.Context(), s.request(), new(target.Outcome)); err == nil || !strings.Contains(err.Error(), "the method mle") {
		t.Errorf("got the error %v", err)
	}
}

// group returns firms whose equity returns have the given correlations with one variance gamma factor.
func group(correlations map[string]float64) *target.Request {
	draw := func(seed uint64) func(int) float64 {
		random := rand.New(rand.NewPCG(seed, 0))
		return func(int) float64 {
			return 0.015 * math.Sqrt(distuv.Gamma{Alpha: 1, Beta: 1, Src: random}.Rand()) * random.NormFloat64()
		}
	}
	var members []target.Request
	for name, b := range correlations {
		s, common, own := newScene(), draw(0), draw(uint64(name[0]))
		s.use(process.VarianceGammaFactor{})
		s.Entity = name
		s.redraw(func(i int) float64 { return b*common(i) + math.Sqrt(1-b*b)*own(i) })
		members = append(members, *s.request())
	}
	slices.SortFunc(members, func(a, b target.Request) int { return strings.Compare(a.View.Entity, b.View.Entity) })
	request := members[0]
	request.Members = members
	return &request
}

func TestAGroupGivesEachFirmItsShareOfAFactorThatLaterFitsInherit(t *testing.T) {
	want := map[string]float64{"A": 0.8, "B": 0.7, "C": 0.6, "D": -0.5}
	request, r := group(want), &result{t: t}
	if err := (Target{}).Fit(t.Context(), request, &r.Outcome); err != nil {
		t.Fatal(err)
	}
	shared := map[string]float64{}
	for i, p := range r.Parameters {
		if p.Member == nil {
			shared[p.Name] = p.Value
		} else {
			r.Parameters[i].Name = *p.Member + "." + p.Name
		}
	}
	for name, correlation := range want {
		r.expect(name+".factor_correlation", correlation, 3/math.Sqrt(252)/math.Abs(correlation)) // Three standard errors.
		r.expect(name+".loading", r.value(name+".factor_correlation")*r.value(name+".asset_vol"), 1e-6)
	}
	inherited, err := request.Model.(models.Dependent).Inherit("vg_factor", shared)
	if err != nil || len(r.Doubts) > 0 || len(inherited) != 3 {
		t.Fatalf("doubts %q, and a later fit inherits %v (%v)", r.Doubts, inherited, err)
	}
	for name, value := range inherited {
		r.expect(name, value, 0)
	}
}

func TestAGroupNamesTheFirmsThatShareTooFewDates(t *testing.T) {
	request := group(map[string]float64{"A": 0.8, "B": 0.7, "C": 0.6})
	early := request.Members[2].View
	early.Equity = early.Equity[:70]
	err := Target{}.Fit(t.Context(), request, new(target.Outcome))
	if err == nil || !strings.Contains(err.Error(), "A and C have returns on 48 common dates") {
		t.Errorf("got the error %v", err)
	}
}

func TestOneFirmDoesNotShowItsLoading(t *testing.T) {
	r := fitAfter(t, func(s *scene) { s.use(process.VarianceGammaFactor{}) })
	r.expectVerdict("", target.FlagUnidentified)
	r.expect("asset_vol", fitAfter(t, unchanged).value("asset_vol"), 0.05)
	if p := r.parameter("loading"); p.State != schemas.StateUnidentified || p.StdError != nil {
		t.Errorf("got %+v", p)
	}
}
