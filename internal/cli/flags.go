package cli

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/spf13/pflag"

	"github.com/recal/recal/internal/config"
	"github.com/recal/recal/schemas"
)

const (
	defaultOut = "out"
	// folderConfig is read without being named when it is in the only path given or, with no path, in the working folder.
	folderConfig = "recal.yaml"
)

// flags are those that commands share. A command binds the groups that it uses.
type flags struct {
	configPath, out, nats, asOf string
	method, rate, seed          string
	models, kinds, entities     []string
	set                         []string
	workers                     int
	json                        bool
	// once is set for a command that runs all three services to the end.
	once bool
}

func (f *flags) bindConfig(set *pflag.FlagSet) {
	set.StringVarP(&f.configPath, "config", "c", "", "the YAML configuration `FILE`")
}

func (f *flags) bindOut(set *pflag.FlagSet) {
	set.StringVar(&f.out, "out", "", "the folder `DIR` of the Parquet tables, or s3://BUCKET/PREFIX (default \"out\")")
}

func (f *flags) bindNATS(set *pflag.FlagSet) {
	set.StringVar(&f.nats, "nats", "", "the `URL` of a NATS server with JetStream")
}

func (f *flags) bindWorkers(set *pflag.FlagSet) {
	set.IntVar(&f.workers, "workers", 0, "work on `N` jobs at once (default: three for every two cores)")
}

func (f *flags) bindJSON(set *pflag.FlagSet) {
	set.BoolVar(&f.json, "json", false, "print one JSON object a line")
}

func (f *flags) bindAsOf(set *pflag.FlagSet, help string) { set.StringVar(&f.asOf, "as-of", "", help) }

func (f *flags) bindEntities(set *pflag.FlagSet) {
	set.StringArrayVar(&f.entities, "entity", nil, "only the entity `NAME` (repeatable)")
}

func (f *flags) bindCalibration(set *pflag.FlagSet) {
	f.bindEntities(set)
	set.StringSliceVar(&f.models, "model", nil, "fit the model `NAME` (repeatable; default: what each entity's data supports)")
	set.StringSliceVar(&f.kinds, "fit", nil, "fit to the `KIND[,KIND]` of data; see recal models")
	set.StringVar(&f.method, "method", "", "estimate by the method `NAME`; see recal models (default auto)")
	set.StringVar(&f.rate, "rate", "", "discount at the flat, continuous, decimal rate `R`")
	set.StringVar(&f.seed, "seed", "", "seed the global searches with `N` (default 1)")
	set.StringArrayVar(&f.set, "set", nil, "set any key of a calibration block, as `KEY=VALUE` (repeatable)")
}

// bindSelector binds the flags that find the output and tell an entity's series apart.
func (f *flags) bindSelector(set *pflag.FlagSet, selector *schemas.Selector) {
	f.bindConfig(set)
	f.bindOut(set)
	f.bindNATS(set)
	f.bindJSON(set)
	set.StringVar(&selector.Model, "model", "", "the model `NAME`, if the entity has several")
	set.StringVar(&selector.Curve, "curve", "", "the CDS curve `NAME`, if the entity has several")
	set.StringVar(&selector.Calibration, "calibration", "", "the calibration `NAME`, if the entity has several")
}

func bindSeries(set *pflag.FlagSet, models, calibrations *[]string) {
	set.StringSliceVar(models, "model", nil, "only the model `NAME` (repeatable)")
	set.StringArrayVar(calibrations, "calibration", nil, "only the calibration `NAME` (repeatable)")
}

// bindPipeline binds the flags of a command that runs all three services to the end.
func (f *flags) bindPipeline(set *pflag.FlagSet) {
	f.once = true
	f.bindConfig(set)
	f.bindCalibration(set)
	f.bindOut(set)
	f.bindNATS(set)
	f.bindWorkers(set)
	f.bindJSON(set)
}

// setup is the command line and the configuration, combined and checked.
type setup struct {
	*config.Config
	paths   []string
	choice  config.Choice
	asOf    *schemas.Moment
	workers int
	json    bool
}

// defaultWorkers keeps every core busy while some workers wait for the disk.
func defaultWorkers() int { return (3*runtime.GOMAXPROCS(0) + 1) / 2 }

// load treats every error as one of usage.
func (a *App) load(f *flags, paths []string) (*setup, error) {
	s, err := a.loadUnclassified(f, paths)
	return s, usage(err)
}

func (a *App) loadUnclassified(f *flags, paths []string) (s *setup, err error) {
	s = &setup{Config: new(config.Config), workers: cmp.Or(f.workers, defaultWorkers()), json: f.json, paths: paths}
	if f.workers < 0 {
		return nil, errors.New("--workers must be at least 1")
	}
	if path := a.configPath(f, paths); path != "" {
		if s.Config, err = config.Load(path); err != nil {
			return nil, err
		}
	}
	s.Out, s.NATS.URL = cmp.Or(f.out, s.Out, defaultOut), cmp.Or(f.nats, s.NATS.URL)
	if f.asOf != "" {
		s.asOf = new(schemas.Moment)
		if err := s.asOf.UnmarshalText([]byte(f.asOf)); err != nil {
			return nil, fmt.Errorf("--as-of: %w", err)
		}
	}
	if s.choice, err = f.choice(); err != nil {
		return nil, err
	}
	_, err = s.Resolve(a.Models, s.choice, nil)
	return s, err
}

func (a *App) configPath(f *flags, paths []string) string {
	if f.configPath != "" || len(paths) > 1 {
		return f.configPath
	}
	path := filepath.Join(strings.Join(paths, ""), folderConfig)
	if _, err := os.Stat(path); err != nil {
		return ""
	}
	fmt.Fprintf(a.Stderr, "using the settings in %s\n", path)
	return path
}

func (f *flags) choice() (choice config.Choice, err error) {
	choice = config.Choice{Models: f.models, Entities: f.entities, Once: f.once}
	if err := choice.Fit.UnmarshalText([]byte(strings.Join(f.kinds, ","))); err != nil {
		return choice, fmt.Errorf("--fit: %w", err)
	}
	assignments := f.set
	for key, value := range map[string]string{"method": f.method, "rate": f.rate, "seed": f.seed} {
		if value != "" {
			assignments = append(assignments, key+"="+value)
		}
	}
	if choice.Set, err = config.ParseSettings(assignments); err != nil {
		return choice, fmt.Errorf("--set: %w", err)
	}
	return choice, nil
}
