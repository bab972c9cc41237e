package cli

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"text/tabwriter"

	"github.com/recal/recal/internal/validate"
)

func orAbsent(format string, x *float64) string {
	if x == nil {
		return absent
	}
	return fmt.Sprintf(format, *x)
}

func sharePercent(share *float64) string {
	if share == nil {
		return absent
	}
	return fmt.Sprintf("%.1f%%", 100**share)
}

// printNotes ends a block.
func printNotes(out io.Writer, notes []string) {
	for _, note := range notes {
		fmt.Fprintf(out, "  note: %s\n", printable(note))
	}
	fmt.Fprintln(out)
}

func printValidation(out io.Writer, r *validate.Report) {
	fmt.Fprintf(out, "%s  %s", printable(r.Calibration), count(r.Fits, "fit"))
	if r.Fits > 0 {
		fmt.Fprintf(out, " of %s, %s to %s, %d of them suspect", count(r.Entities, "name"), r.From, r.Until, r.Suspect)
	}
	fmt.Fprintln(out)
	for _, reason := range slices.Sorted(maps.Keys(r.LeftOut)) {
		fmt.Fprintf(out, "  left out: %s %s\n", count(r.LeftOut[reason], "fit"), reason)
	}
	if r.StepDays != nil {
		fmt.Fprintf(out, "  From one fit to the next, typically %s later\n", count(int(*r.StepDays), "day"))
	}
	if r.Repricing != nil {
		printRepricing(out, r.Repricing)
	}
	printTurnover(out, r.Turnover)
	for i := range r.Rankings {
		printRanking(out, &r.Rankings[i])
	}
	printNotes(out, r.Notes)
}

func printRepricing(out io.Writer, r *validate.Repricing) {
	for _, m := range r.Markets {
		fmt.Fprintf(out, "    repricing: RMSE %.4g %s by the fit before, and %.4g by their own, over %s\n", m.NextDay, m.Unit, m.SameDay, count(m.Quotes, "quote"))
	}
	if r.Unpriced > 0 {
		fmt.Fprintf(out, "    left out: %s unpriced, first %s\n", count(r.Unpriced, "quote"), printable(r.Example))
	}
	if r.Carried > 0 {
		fmt.Fprintf(out, "    left out: %s carried forward\n", count(r.Carried, "fit"))
	}
}

func printTurnover(out io.Writer, rows []validate.Turnover) {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	for i, t := range rows {
		if i == 0 {
			fmt.Fprintln(table, "    turnover\tmean change\tmedian\tmean over size")
		}
		fmt.Fprintf(table, "    %s\t%.3g\t%.3g\t%s\n", t.Parameter, t.MeanChange, t.MedianChange, sharePercent(t.Relative))
	}
	_ = table.Flush()
}

func printRanking(out io.Writer, r *validate.Ranking) {
	if r.Score == validate.ScorePD {
		fmt.Fprintf(out, "  Ranked by the %s PD at %gy\n", r.Measure, r.HorizonYears)
	} else {
		fmt.Fprintf(out, "  Ranked by %s\n", printable(string(r.Score)))
	}
	if r.Unscored > 0 {
		fmt.Fprintf(out, "    left out: %s without it\n", count(r.Unscored, "fit"))
	}
	if c := r.CDS; c != nil {
		fmt.Fprintf(out, "    rank correlation with %s CDS: pooled %s (%s), per date %s (%s), per firm %s (%s)\n", c.Tenor,
			orAbsent("%.3f", c.Pooled), count(c.Pairs, "pair"), orAbsent("%.3f", c.PerDate.Mean), count(c.PerDate.Samples, "date"),
			orAbsent("%.3f", c.PerFirm.Mean), count(c.PerFirm.Samples, "firm"))
		if c.Unquoted+c.PerDate.LeftOut+c.PerFirm.LeftOut > 0 {
			fmt.Fprintf(out, "    left out: %s with no spread; %s and %s with too few pairs that differ\n",
				count(c.Unquoted, "score"), count(c.PerDate.LeftOut, "date"), count(c.PerFirm.LeftOut, "firm"))
		}
	}
	if d := r.Defaults; d != nil {
		english.Fprintf(out, "    default within %gy: AUC %s (%s before a default, %d before none, %d censored); false alarms %s\n",
			d.WithinYears, orAbsent("%.3f", d.AUC), count(d.Defaulted, "score"), d.Survived, d.Censored, sharePercent(d.FalseAlarms))
		for _, lead := range d.Leads {
			fmt.Fprintf(out, "      %s on %s: %s\n", printable(lead.Entity), lead.Date, describeLead(lead))
		}
	}
}

func describeLead(lead validate.Lead) string {
	switch {
	case lead.Days == nil:
		return "no score in the run-up"
	case *lead.Days == 0:
		return "no alarm"
	case lead.FromFirstFit:
		return "alarm from the first fit, " + count(*lead.Days, "day") + " before"
	}
	return "alarm from " + count(*lead.Days, "day") + " before"
}
