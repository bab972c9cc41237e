package config

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/recal/recal/internal/calibrator/plan"
	"github.com/recal/recal/internal/fit"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

// Choice is what the command line says about calibrations.
type Choice struct {
	// Models and Fit pick among the configured calibrations, or else say what to fit.
	Models []string
	Fit    target.Kinds
	Set    Layer
	// Entities, if there are any, are the only ones to fit.
	Entities []string
	// Once says that the command fits the data in hand and ends, so that what it fits may depend on that data.
	Once bool
}

// Resolve returns the calibrations to run. Pass nil for present before the data is known.
func (c *Config) Resolve(catalogue fit.Catalogue, choice Choice, present func(target.Kinds) bool) ([]plan.Calibration, error) {
	r := resolver{config: c, catalogue: catalogue, choice: choice, present: present}
	r.choice.Set, r.own = choice.Set.scoped(c.Names().Canonical)
	if err := checkScoped(r.own); err != nil {
		return nil, err
	}
	blocks, implicit, err := r.blocks()
	if err != nil {
		return nil, err
	}
	var calibrations, active []plan.Calibration
	for _, block := range blocks {
		calibration, err := r.calibration(block, implicit, blocks)
		if err != nil && block.line > 0 {
			return nil, c.blame(fmt.Errorf("line %d: %w", block.line, err))
		} else if err != nil {
			return nil, err
		}
		if len(block.Entities) > 0 && len(calibration.Entities) == 0 {
			continue
		}
		calibrations = append(calibrations, calibration)
		if implicit && choice.Once && (present == nil || !present(block.Fit)) {
			continue // A default model with nothing to fit uses no name.
		}
		if slices.ContainsFunc(active, func(other plan.Calibration) bool { return clash(&other, &calibration) }) {
			return nil, fmt.Errorf("two calibrations of the same entities are both called %q; give each its own name", calibration.Name)
		}
		active = append(active, calibration)
	}
	if choice.Once {
		if calibrations, err = c.withUpstreams(catalogue, calibrations); err != nil {
			return nil, err
		}
	}
	return plan.InOrder(calibrations)
}

// Configured returns the calibrations of the file, as it has them.
func (c *Config) Configured(catalogue fit.Catalogue) ([]plan.Calibration, error) {
	if len(c.Calibrations) == 0 {
		return nil, nil
	}
	return c.Resolve(catalogue, Choice{}, nil)
}

// withUpstreams adds the configured calibrations that some depend on, untouched by the command line.
func (c *Config) withUpstreams(catalogue fit.Catalogue, calibrations []plan.Calibration) ([]plan.Calibration, error) {
	added := map[string]bool{"": true}
	for i := 0; i < len(calibrations); i++ {
		name := calibrations[i].Settings.DependsOn
		if added[name] {
			continue
		}
		added[name] = true
		configured, err := c.Configured(catalogue)
		if err != nil {
			return nil, err
		}
		for _, upstream := range configured {
			if upstream.Name == name {
				upstream.Supporting = true
				calibrations = append(calibrations, upstream)
			}
		}
	}
	return calibrations, nil
}

func clash(a, b *plan.Calibration) bool {
	shared := func(entity string) bool { return slices.Contains(b.Entities, entity) }
	return a.Name == b.Name && (len(a.Entities) == 0 || len(b.Entities) == 0 || slices.ContainsFunc(a.Entities, shared))
}

type resolver struct {
	config    *Config
	catalogue fit.Catalogue
	choice    Choice
	present   func(target.Kinds) bool
	// own holds, by entity, what the command line sets for it alone.
	own map[string]Layer
}

// blocks returns the blocks chosen, each with its kind, and whether they are the default models.
func (r *resolver) blocks() (blocks []Block, implicit bool, err error) {
	asked, err := r.choice.Set.applyToBlock(Block{Settings: target.Defaults()}, true)
	if err != nil {
		return nil, false, err
	}
	if asked.Model != "" {
		r.choice.Models = []string{asked.Model}
	}
	r.choice.Fit = cmp.Or(asked.Fit, r.choice.Fit)
	if len(r.choice.Models) == 0 && len(r.config.Calibrations) == 0 {
		blocks, err = r.defaultBlocks(asked.Method)
		return blocks, true, err
	}
	for _, block := range r.config.Calibrations {
		block.Fit = cmp.Or(block.Fit, r.homeOf(block.Model))
		if (len(r.choice.Models) == 0 || slices.Contains(r.choice.Models, block.Model)) && r.admits(block.Fit) {
			blocks = append(blocks, block)
		}
	}
	for _, model := range r.choice.Models {
		if !slices.ContainsFunc(blocks, func(b Block) bool { return b.Model == model }) {
			blocks = append(blocks, newBlock(model, cmp.Or(r.choice.Fit, r.kindFor(model, &asked.Settings))))
		}
	}
	if len(blocks) == 0 {
		return nil, false, r.config.blame(fmt.Errorf("no calibration is fitted to %s", r.choice.Fit))
	}
	return blocks, false, nil
}

// admits takes several kinds to mean a joint fit if a model is named, and otherwise any of them.
func (r *resolver) admits(kinds target.Kinds) bool {
	return r.choice.Fit == 0 || r.choice.Fit == kinds || len(r.choice.Models) == 0 && r.choice.Fit.Has(kinds)
}

func newBlock(model string, kind target.Kinds) Block {
	block := Block{Settings: target.Defaults()}
	block.Model, block.Fit = model, kind
	return block
}

// defaultBlocks returns the default model of each kind chosen, as far as the method suits it.
func (r *resolver) defaultBlocks(method schemas.Method) (blocks []Block, err error) {
	var unsuited []Block
	for _, entry := range r.catalogue {
		for _, kind := range entry.DefaultKinds() {
			if block := newBlock(entry.Model.Spec().Name, kind); !r.admits(kind) {
				continue
			} else if slices.Contains(entry.Methods(kind), method) {
				blocks = append(blocks, block)
			} else {
				unsuited = append(unsuited, block)
			}
		}
	}
	for _, kind := range r.choice.Fit.List() {
		if !slices.ContainsFunc(slices.Concat(blocks, unsuited), func(b Block) bool { return b.Fit == target.KindsOf(kind) }) {
			return nil, fmt.Errorf("fit: no model is fitted to %q by default; `recal models` lists what can be", kind)
		}
	}
	hasData := func(b Block) bool { return r.present == nil || r.present(b.Fit) }
	if !slices.ContainsFunc(blocks, hasData) && slices.ContainsFunc(unsuited, hasData) {
		return unsuited[slices.IndexFunc(unsuited, hasData):], nil // Checking it says which methods would work.
	}
	return blocks, nil
}

// homeOf returns nothing for an unknown model, which checking the settings reports.
func (r *resolver) homeOf(model string) target.Kinds {
	entry, _ := r.catalogue.Find(model)
	return entry.Home
}

// kindFor returns the home of a model named on the command line, or for a single run its first kind that the data has.
// Until the data has been read, that may be any kind that the method suits. A group takes only a kind that has groups.
func (r *resolver) kindFor(model string, asked *target.Settings) target.Kinds {
	entry, err := r.catalogue.Find(model)
	if err != nil {
		return entry.Home
	}
	kinds, possible := entry.Kinds(), r.present
	if grouped := entry.GroupKinds(); asked.Group && len(grouped) > 0 {
		kinds = grouped
	}
	if !r.choice.Once {
		return kinds[0]
	}
	if possible == nil {
		possible = func(kind target.Kinds) bool { return slices.Contains(entry.Methods(kind), asked.Method) }
	}
	return kinds[max(slices.IndexFunc(kinds, possible), 0)]
}

func (r *resolver) calibration(block Block, implicit bool, all []Block) (calibration plan.Calibration, err error) {
	final, err := r.choice.Set.applyToBlock(block, true)
	if err != nil {
		return calibration, err
	}
	r.dropOthers(&final.Settings, &block.Settings, all)
	if err := errors.Join(r.catalogue.Check(&final.Settings), r.config.Calendars.Check(&final.Timing)); err != nil {
		return calibration, err
	}
	calibration = plan.Calibration{Settings: final.Settings, Implicit: implicit, Overrides: map[string]target.Settings{}}
	if calibration.Name, err = nameOf(&final, &block); err != nil {
		return calibration, err
	}
	if calibration.Timing = final.Timing; final.Name == block.Name {
		calibration.Name += scopedSuffix(r.own)
	}
	if home := r.homeOf(block.Model); block.line == 0 && !implicit && r.choice.Fit == 0 && !final.Group && block.Fit != home {
		calibration.InsteadOf = home
	}
	names := r.config.Names()
	for _, entity := range final.Entities {
		if entity = names.Canonical(entity); names.Admits(r.choice.Entities, entity) {
			calibration.Entities = append(calibration.Entities, entity)
		}
	}
	for _, name := range slices.AppendSeq(slices.Collect(maps.Keys(r.config.Entities)), maps.Keys(r.own)) {
		overrides := r.config.Entities[name].Overrides
		if len(overrides)+len(r.own[name]) == 0 {
			continue
		}
		own, _ := slices.Concat(overrides, r.choice.Set, r.own[name]).applyToBlock(block, true) // Each layer has been checked.
		r.dropOthers(&own.Settings, &block.Settings, all)
		if entry, _ := r.catalogue.Find(own.Model); !slices.Contains(entry.Methods(own.Fit), own.Method) && len(all) > 1 {
			own.Method = final.Method
		}
		if err := r.catalogue.Check(&own.Settings); err != nil {
			return calibration, fmt.Errorf("entities.%s.overrides: %w", name, err)
		}
		calibration.Overrides[name] = own.Settings
	}
	return calibration, nil
}

// nameOf gives a configured name a suffix if the command line changed its settings.
func nameOf(final, configured *Block) (string, error) {
	name, base := final.Name, configured.Settings
	switch {
	case name != configured.Name:
		return name, nil
	case name == "":
		name, base = final.Model+"-"+strings.ReplaceAll(final.Fit.String(), ",", "-"), target.Defaults()
	}
	suffix, err := final.Suffix(&base)
	return name + suffix, err
}

// dropOthers lets a layer that covers several models name a parameter or a variant that only some of them have. What a
// block says itself stays, to be refused.
func (r *resolver) dropOthers(settings, block *target.Settings, all []Block) {
	others := func(has func(models.Spec) bool) bool {
		hasIt := func(model string) bool {
			entry, err := r.catalogue.Find(model)
			return err == nil && has(entry.Model.Spec())
		}
		return !hasIt(settings.Model) && slices.ContainsFunc(all, func(b Block) bool { return hasIt(b.Model) })
	}
	othersParameter := func(name string) bool {
		_, fixed := block.Fix[name]
		_, bounded := block.Bounds[name]
		return !fixed && !bounded && others(func(spec models.Spec) bool {
			return slices.ContainsFunc(spec.Parameters, func(p models.Parameter) bool { return p.Name == name })
		})
	}
	maps.DeleteFunc(settings.Fix, func(name string, _ float64) bool { return othersParameter(name) })
	maps.DeleteFunc(settings.Bounds, func(name string, _ [2]float64) bool { return othersParameter(name) })
	maps.DeleteFunc(settings.Variant, func(name, _ string) bool {
		return block.Variant[name] == "" && others(func(spec models.Spec) bool {
			return slices.ContainsFunc(spec.Variants, func(v models.Variant) bool { return v.Name == name })
		})
	})
}
