package cli

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/recal/recal/internal/calibrator/plan"
	"github.com/recal/recal/internal/validate"
	"github.com/recal/recal/schemas"
)

// validateFlags hold the options, and the text of those that need reading.
type validateFlags struct {
	validate.Options
	from, until, completeUntil string
	every, tenor, defaults     string
	scores                     []string
	alarmLevel                 float64
	set                        *pflag.FlagSet
}

func (a *App) validateCommand() *cobra.Command {
	var f flags
	v := validateFlags{Options: validate.Defaults()}
	command := &cobra.Command{
		Use:   "validate",
		Short: "Measure how a backfilled series has fared",
		Long: "Validate reports on each calibration in the tables: how well each fit priced the next day's quotes, how far its\n" +
			"parameters move, how its PDs rank firms beside CDS spreads, and how well they foresaw defaults.",
		Example: "  recal backfill us-financials/ --model merton --from 2003-06-01 --until 2019-12-31 --every quarter\n" +
			"  recal validate --every quarter --defaults examples/validation/defaults.csv",
		Args: cobra.NoArgs,
		RunE: action(func(ctx context.Context, _ []string) error {
			if err := errors.Join(v.parse(), v.check()); err != nil {
				return usage(err)
			}
			return a.validate(ctx, &f, &v)
		}),
	}
	set := command.Flags()
	f.bindConfig(set)
	f.bindOut(set)
	f.bindEntities(set)
	f.bindJSON(set)
	v.bind(set)
	return command
}

func (v *validateFlags) bind(set *pflag.FlagSet) {
	v.set = set
	bindSeries(set, &v.Models, &v.Calibrations)
	set.StringVar(&v.from, "from", "", "the first `DATE`")
	set.StringVar(&v.until, "until", "", "the last `DATE`")
	set.StringVar(&v.every, "every", string(v.Every), "take the last fit of each `PERIOD`: day, week, month or quarter")
	set.BoolVar(&v.OKOnly, "ok-only", false, "leave out suspect fits")
	set.StringSliceVar(&v.scores, "score", nil, "rank firms by `NAME`: pd, or a parameter (default: pd and distance_to_default)")
	set.Float64Var(&v.HorizonYears, "horizon", v.HorizonYears, "the horizon of the PD, in `YEARS`")
	set.StringVar((*string)(&v.Measure), "measure", string(v.Measure), "the `MEASURE` of the PD: risk_neutral or physical")
	set.StringVar(&v.tenor, "tenor", string(v.Tenor), "the `TENOR` of the CDS")
	set.StringVar(&v.Curve, "curve", "", "the `NAME` of the CDS curve, as in SNRFOR/USD/XR14 (default: each firm's fullest)")
	set.IntVar(&v.MaxAgeDays, "max-age", 0, "take a CDS spread up to `DAYS` older than the fit")
	set.StringVar(&v.defaults, "defaults", "", "a `FILE` of entity and date of default; a firm's fits from then on are left out")
	set.StringVar(&v.completeUntil, "defaults-until", "", "the `DATE` up to which no default is missing (default: each firm's last fit)")
	set.Float64Var(&v.WithinYears, "within", v.WithinYears, "the AUC is for default within `YEARS`")
	set.Float64Var(&v.AlarmShare, "alarm-share", v.AlarmShare, "for lead times, the alarm is on in the riskiest `SHARE` of a date's firms")
	set.Float64Var(&v.alarmLevel, "alarm-level", 0, "or else from this `VALUE` of the one --score")
}

func (v *validateFlags) parse() error {
	date := func(flag, text string, into *schemas.Date) error {
		if text == "" {
			return nil
		}
		return blameFlag(flag, into.UnmarshalText([]byte(text)))
	}
	for _, score := range v.scores {
		v.Scores = append(v.Scores, validate.Score(score))
	}
	if v.set.Changed("alarm-level") {
		v.AlarmLevel = &v.alarmLevel
	}
	var badPeriod, badTenor error
	v.Every, badPeriod = plan.ParsePeriod(v.every)
	v.Tenor, badTenor = schemas.ParseTenor(v.tenor)
	return errors.Join(blameFlag("every", badPeriod), blameFlag("tenor", badTenor),
		date("from", v.from, &v.From), date("until", v.until, &v.Until), date("defaults-until", v.completeUntil, &v.CompleteUntil))
}

func blameFlag(flag string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("--%s: %w", flag, err)
}

func (v *validateFlags) check() error {
	const mostYears, mostDays = 100, 366
	switch {
	case v.Until < v.From:
		return fmt.Errorf("--until %s is before --from %s", v.Until, v.From)
	case v.Measure != schemas.RiskNeutral && v.Measure != schemas.Physical:
		return fmt.Errorf("--measure: %q is neither %s nor %s", v.Measure, schemas.RiskNeutral, schemas.Physical)
	case !(v.HorizonYears > 0 && v.HorizonYears <= mostYears && v.WithinYears > 0 && v.WithinYears <= mostYears):
		return fmt.Errorf("--horizon and --within must be above 0 and at most %d years", mostYears)
	case v.MaxAgeDays < 0 || v.MaxAgeDays > mostDays:
		return fmt.Errorf("--max-age: %d is not from 0 to %d days", v.MaxAgeDays, mostDays)
	case !(v.AlarmShare > 0 && v.AlarmShare < 1):
		return fmt.Errorf("--alarm-share: %g is not between 0 and 1", v.AlarmShare)
	case v.AlarmLevel != nil && (len(v.Scores) != 1 || math.IsNaN(v.alarmLevel)):
		return errors.New("--alarm-level is a value of one score; name that with --score")
	}
	return nil
}

func (a *App) validate(ctx context.Context, f *flags, v *validateFlags) error {
	s, tables, err := a.loadLake(f)
	if err != nil {
		return err
	}
	names := s.Names()
	for _, entity := range f.entities {
		v.Entities = append(v.Entities, names.Canonical(entity))
	}
	if v.defaults != "" {
		var assumptions []string
		if v.Events, assumptions, err = validate.ReadDefaults(ctx, v.defaults); err != nil {
			return err
		}
		for _, assumption := range assumptions {
			fmt.Fprintf(a.Stderr, "%s: %s\n", v.defaults, printable(assumption))
		}
		for i := range v.Events {
			v.Events[i].Entity = names.Canonical(v.Events[i].Entity)
		}
	}
	reports, err := validate.Validator{Lake: tables, Models: a.Models}.Validate(ctx, &v.Options)
	switch {
	case errors.Is(err, validate.ErrNoFits):
		return fmt.Errorf("%s holds no such fits; recal backfill makes a series to validate, and recal show lists what there is", s.Out)
	case err != nil:
		return err
	case s.json:
		return printJSON(a.Stdout, reports...)
	}
	for i := range reports {
		printValidation(a.Stdout, &reports[i])
	}
	return nil
}
