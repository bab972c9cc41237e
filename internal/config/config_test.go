package config_test

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/recal/recal/internal/calibrator/plan"
	"github.com/recal/recal/internal/config"
	"github.com/recal/recal/internal/fit"
	"github.com/recal/recal/internal/fit/target"
)

func load(t *testing.T, text string) (*config.Config, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "recal.yaml")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return config.Load(path)
}

func resolve(t *testing.T, text string, choice config.Choice, set ...string) ([]plan.Calibration, error) {
	t.Helper()
	c, err := load(t, text)
	if err != nil {
		return nil, err
	}
	if choice.Set, err = config.ParseSettings(set); err != nil {
		return nil, err
	}
	return c.Resolve(fit.Models, choice, nil)
}

func TestABadFileIsRefusedWithItsPlaceAndCause(t *testing.T) {
	const block = "calibrations:\n  - model: heston\n    "
	for text, want := range map[string]string{
		"ot: x":                   `recal.yaml: line 1: unknown key "ot"; did you mean "out"?`,
		"out: a\nout: b":          `line 2: "out" is given twice`,
		"out: a\n---\nout: b":     "a second document",
		"out: [a":                 "recal.yaml: ",
		"sources: {path: x}":      "line 1: sources: expected a list",
		"sources:\n  - entity: F": "sources, entry 1: it has no path",
		"sources:\n  - {path: x, date_order: up}":               "sources, entry 1: date_order",
		"entities:\n  F: {timezone: Mars}":                      `entities.F: "Mars" is not a time zone`,
		"entities:\n  F: {style: asian}":                        `entities.F: style: "asian" is not one of`,
		"entities: {A: {aliases: [x]}, B: {aliases: [X]}}":      `"X" names both A and B`,
		"entities: {F: {dividends: [{date: soon, amount: 1}]}}": `"soon" is not a date`,
		"entities: {F: {overrides: {windw: 5}}}":                `entities.F: line 1: unknown key "windw"; did you mean "window"?`,
		"calibrations:\n  - name: x":                            "line 2: calibrations: this entry has no model",
		"calibrations:\n  - model: hestn":                       `line 2: there is no model "hestn"; did you mean "heston"?`,
		"calibrations:\n  - model: xyz":                         `there is no model "xyz"; the models are`,
		"calibrations:\n  - model: jcir_factor":                 "use the model jcir with --set variant.factor=on",
		"calibrations:\n  - model: vg_barrier_factor":           "use the model vg_barrier with --set variant.factor=on",
		"calibrations:\n  - model: hull_white_monthly":          "use the model hull_white with --set variant.dates=monthly",
		"sources:\n  - {path: x, coupon_bp: 1%}":                `coupon_bp: "1%" is not a number`,
		"calibrations: [{model: heston}, {model: heston}]":      `both called "heston-options"`,
		block + "fit: default_rates":                            `heston cannot be fitted to default_rates, only to options`,
		block + "method: kmv":                                   `cannot be fitted to options by "kmv", only by auto, `,
		block + "min_days: soon":                                `line 3: min_days: "soon" is not a number`,
		block + "seed: 1.5":                                     `line 3: seed: "1.5" is not a whole number`,
		block + "rate: 3":                                       "3% is 0.03",
		block + "rate: .nan":                                    "rate: NaN is not between",
		block + "horizons: [5, 1]":                              "horizons: they must rise",
		block + "suspect_after: 5":                              `line 3: suspect_after: "5" is not an age`,
		block + "fix.kapa: 2":                                   "fix.kapa: heston has no such parameter",
		block + "fix: {rho: 2}":                                 "fix.rho: rho is defined only from",
		block + "bounds.kappa: [3, 1]":                          "the lower bound 3 is above the upper bound 1",
		block + "bounds.kappa: [3]":                             "line 3: bounds.kappa: expected 2 values, not 1",
	} {
		if _, err := resolve(t, text, config.Choice{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q:\n got %v\nwant %s", text, err, want)
		}
	}
}

func TestNamesKeepExperimentsApartFromProduction(t *testing.T) {
	const configured = "calibrations: [{name: live, model: heston, min_days: 14}, {model: hazard}]"
	for _, c := range []struct {
		text   string
		choice config.Choice
		set    []string
		want   string
	}{
		{want: "hazard-cds hazard-default_rates merton-equity heston-options credit_barrier-transitions"},
		{set: []string{"seed=1", "window=252"}, want: "hazard-cds hazard-default_rates merton-equity heston-options credit_barrier-transitions"},
		{set: []string{"window=100"}, want: "hazard-cds hazard-default_rates merton-equity-# heston-options credit_barrier-transitions"},
		{set: []string{"fix.kappa=2"}, want: "hazard-cds hazard-default_rates merton-equity heston-options-# credit_barrier-transitions"},
		{set: []string{"method=kmv"}, want: "merton-equity-#"},
		{set: []string{"name=mine"}, choice: config.Choice{Models: []string{"heston"}}, want: "mine"},
		{choice: config.Choice{Fit: target.CDS | target.Options}, want: "hazard-cds heston-options"},
		{text: configured, want: "live hazard-cds"},
		{text: configured, set: []string{"min_days=14"}, want: "live hazard-cds"},
		{text: configured, set: []string{"rate=0.01"}, want: "live-# hazard-cds-#"},
		{text: configured, choice: config.Choice{Models: []string{"heston", "merton"}}, want: "live merton-equity"},
	} {
		calibrations, err := resolve(t, c.text, c.choice, c.set...)
		var names []string
		for _, calibration := range calibrations {
			names = append(names, regexp.MustCompile(`[0-9a-f]{8}$`).ReplaceAllString(calibration.Name, "#"))
		}
		if got := strings.Join(names, " "); err != nil || got != c.want {
			t.Errorf("%+v: got %q (%v)", c, got, err)
		}
	}
}

func TestTheCommandLineBeatsTheEntityWhichBeatsTheBlock(t *testing.T) {
	calibrations, err := resolve(t, `
entities:
  NO: {aliases: [0700], overrides: {min_days: 2, min_delta: 0.2, fix.rho: -0.5}}
calibrations:
  - &base {model: heston, min_days: 1, min_delta: 0.1, fix: {kappa: 3}, entities: [0700]}
  - {<<: *base, name: other, min_days: 9, fix.kappa: null}
`, config.Choice{}, "min_delta=0.3", "bounds.sigma=[0.1, 2]")
	if err != nil {
		t.Fatal(err)
	}
	describe := func(c plan.Calibration) string {
		own := c.Overrides["NO"]
		return fmt.Sprint(c.Entities, c.Settings.MinDays, c.Settings.Fix, own.MinDays, own.MinDelta, own.Fix, own.Bounds)
	}
	for i, want := range []string{
		"[NO] 1 map[kappa:3] 2 0.3 map[kappa:3 rho:-0.5] map[sigma:[0.1 2]]",
		"[NO] 9 map[] 2 0.3 map[rho:-0.5] map[sigma:[0.1 2]]",
	} {
		if got := describe(calibrations[i]); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestOnlyAModelNamedForASingleRunFallsBackToOtherData(t *testing.T) {
	for _, c := range []struct {
		text string
		once bool
		want target.Kinds
	}{{"calibrations: [{model: heston}]", true, target.Options}, {"", false, target.Options}, {"", true, target.CDS}} {
		loaded, err := load(t, c.text)
		if err != nil {
			t.Fatal(err)
		}
		onlyCDS := func(kinds target.Kinds) bool { return kinds == target.CDS }
		got, err := loaded.Resolve(fit.Models, config.Choice{Models: []string{"heston"}, Once: c.once}, onlyCDS)
		if err != nil || got[0].Settings.Fit != c.want || (got[0].InsteadOf != 0) != (c.want == target.CDS) {
			t.Errorf("%+v: got %+v (%v)", c, got, err)
		}
	}
}

func TestAFractionMayBeWrittenInPercent(t *testing.T) {
	got, err := resolve(t, "calibrations:\n  - model: heston\n    rate: 1.1%\n", config.Choice{}, "bounds.rho=-99.9%,0")
	if err != nil || *got[0].Settings.Rate != 0.011 || got[0].Settings.Bounds["rho"][0] != -0.999 {
		t.Errorf("got %+v (%v)", got, err)
	}
}

func TestAGroupTakesAKindThatHasGroups(t *testing.T) {
	got, err := resolve(t, "", config.Choice{Models: []string{"vg_factor"}, Once: true}, "group=true")
	if err != nil || got[0].Settings.Fit != target.Equity || got[0].InsteadOf != 0 {
		t.Errorf("got %+v (%v)", got, err)
	}
}

func TestAVariantGoesToTheModelsThatHaveIt(t *testing.T) {
	got, err := resolve(t, "", config.Choice{}, "variant.clock=calendar")
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range got {
		if (len(c.Settings.Variant) > 0) != (c.Settings.Model == "credit_barrier") {
			t.Errorf("%s has %v", c.Name, c.Settings.Variant)
		}
	}
	if _, err := resolve(t, "", config.Choice{}, "variant.colour=red"); err == nil {
		t.Error("a variant that no model has was accepted")
	}
}

func TestPathsAreRelativeToTheFile(t *testing.T) {
	c, err := load(t, "out: tables\nsources: [F=prices.csv, 'http://127.0.0.1/a.csv?k=v']")
	if err != nil {
		t.Fatal(err)
	}
	prices, url := c.Sources[0], c.Sources[1]
	if !filepath.IsAbs(c.Out) || prices.Path != filepath.Join(c.Out, "..", "prices.csv") || prices.Entity != "F" || url.Name() != "http://127.0.0.1/a.csv" {
		t.Errorf("got out %s and sources %+v", c.Out, c.Sources)
	}
}

func FuzzLoad(f *testing.F) {
	f.Add("entities: {F: &a {overrides: {<<: *a}}}\ncalibrations: [{model: heston, bounds.kappa: [1, 2]}]")
	f.Add("sources: &s [*s, {path: x, columns: {a: b}}]")
	f.Fuzz(func(t *testing.T, text string) {
		if _, err := resolve(t, text, config.Choice{}); err != nil && err.Error() == "" {
			t.Error("an error with no words")
		}
	})
}
