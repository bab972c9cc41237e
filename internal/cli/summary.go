package cli

import (
	"bufio"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/recal/recal/internal/phrase"
	"github.com/recal/recal/schemas"
)

// lineWidth is where a list of parameters wraps.
const lineWidth = 110

func printJSON[T any](out io.Writer, values ...T) error {
	encoder := json.NewEncoder(out)
	encoder.SetEscapeHTML(false)
	for i := range values {
		if err := encoder.Encode(&values[i]); err != nil {
			return err
		}
	}
	return nil
}

func printResults(out io.Writer, results []schemas.Result, asJSON bool) error {
	if asJSON {
		return printJSON(out, results...)
	}
	w := bufio.NewWriter(out)
	for i := range results {
		result := &results[i]
		fmt.Fprintf(w, "%s  %s\n", printable(title(result)), strings.Join(verdict(result), ", "))
		if result.Reason != nil {
			fmt.Fprintf(w, "  reason: %s\n", printable(*result.Reason))
		}
		if len(result.Flags) > 0 {
			fmt.Fprintf(w, "  flags: %s\n", phrase.List(result.Flags))
		}
		printFirms(w, result)
		printSpreads(w, result.Curves)
		printQuotes(w, result)
		fmt.Fprintln(w)
	}
	return w.Flush()
}

// title is a fit's key. It gives the time only if that is not the end of a day.
func title(result *schemas.Result) string {
	when := result.Date.String()
	if asOf := result.AsOf.UTC(); !asOf.Add(time.Microsecond).Equal(asOf.Add(time.Microsecond).Truncate(time.Minute)) {
		when = asOf.Format("2006-01-02 15:04:05 UTC")
		if schemas.DateOf(asOf) != result.Date {
			when = fmt.Sprintf("%s (%s)", result.Date, when)
		}
	}
	return strings.TrimSpace(result.Entity+" "+result.Curve) + "  " + result.Calibration + "  " + when
}

func verdict(result *schemas.Result) []string {
	parts := []string{string(result.Status)}
	if result.Status == schemas.Failed {
		return parts
	}
	noun := "quote"
	if result.FittedTo == string(schemas.KindEquity) {
		noun = "return"
	} else if result.EquityVolError != nil {
		noun = "observation"
	}
	parts = append(parts, count(int(result.Observations), noun))
	if errors := marketErrors(&result.Fit); len(errors) > 0 {
		parts = append(parts, errors...)
	} else if result.RMSE != nil && *result.RMSEUnit == schemas.UnitBP {
		parts = append(parts, fmt.Sprintf("RMSE %.2f bp", *result.RMSE))
	} else if result.RMSE != nil {
		parts = append(parts, fmt.Sprintf("%s RMSE %.7f", *result.RMSEUnit, *result.RMSE))
	}
	if result.LogLikelihood != nil {
		parts = append(parts, fmt.Sprintf("log-likelihood %.3f", *result.LogLikelihood))
	}
	if result.ConditionNumber != nil {
		parts = append(parts, fmt.Sprintf("condition number %.3g", *result.ConditionNumber))
	}
	return append(parts, fmt.Sprintf("%s in %s", result.Method, duration(result.FitSeconds)))
}

func duration(seconds float64) string {
	const roundsToASecond = 0.9995
	if seconds >= roundsToASecond {
		return fmt.Sprintf("%.2f s", seconds)
	}
	return fmt.Sprintf("%.3g ms", 1e3*seconds)
}

// printFirms prints what a fit says of all its firms, and then of each member of a group.
func printFirms(w io.Writer, result *schemas.Result) {
	members := []string{""}
	parameters, probabilities := map[string][]schemas.Parameter{}, map[string][]schemas.DefaultProbability{}
	for _, row := range result.Parameters {
		member := *cmp.Or(row.Member, &members[0])
		if parameters[member] = append(parameters[member], row); !slices.Contains(members, member) {
			members = append(members, member)
		}
	}
	for _, row := range result.DefaultProbabilities {
		member := *cmp.Or(row.Member, &members[0])
		probabilities[member] = append(probabilities[member], row)
	}
	for _, member := range members {
		if member != "" {
			fmt.Fprintf(w, " %s:\n", printable(member))
		}
		printParameters(w, parameters[member])
		printProbabilities(w, probabilities[member])
	}
}

func printParameters(w io.Writer, parameters []schemas.Parameter) {
	line := ""
	for _, p := range parameters {
		item := "  " + p.Name + " " + figure(p.Value)
		if p.StdError != nil {
			item += " ±" + strconv.FormatFloat(*p.StdError, 'g', 2, 64)
		}
		if p.State != schemas.StateFree && p.State != schemas.StateDerived {
			item += " (" + string(p.State) + ")"
		}
		if line != "" && len(line)+len(item) > lineWidth {
			fmt.Fprintln(w, line)
			line = ""
		}
		line += item
	}
	if line != "" {
		fmt.Fprintln(w, line)
	}
}

func printProbabilities(w io.Writer, rows []schemas.DefaultProbability) {
	if len(rows) == 0 {
		return
	}
	header := "  PD by"
	lines, lows, highs := map[schemas.Measure]string{}, map[schemas.Measure]string{}, map[schemas.Measure]string{}
	for _, row := range rows {
		if row.Measure == rows[0].Measure {
			header += fmt.Sprintf("\t%gy", row.HorizonYears)
		}
		lines[row.Measure] += "\t" + percent(row.PD)
		lows[row.Measure] += "\t" + bandEnd(row.PDLow)
		highs[row.Measure] += "\t" + bandEnd(row.PDHigh)
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, header)
	for _, measure := range []schemas.Measure{schemas.RiskNeutral, schemas.Physical} {
		if line, ok := lines[measure]; ok {
			fmt.Fprintf(table, "  %s%s\n", measure, line)
		}
		if strings.Contains(lows[measure], "%") {
			fmt.Fprintf(table, "    90%% from%s\n    to%s\n", lows[measure], highs[measure])
		}
	}
	_ = table.Flush() // The caller's own flush reports a failed write.
}

func bandEnd(p *float64) string {
	if p == nil {
		return absent
	}
	return percent(*p)
}

func percent(p float64) string {
	if p >= 1e-3 {
		return fmt.Sprintf("%.2f%%", 100*p)
	}
	return fmt.Sprintf("%.2g%%", 100*p)
}

// printQuotes lists the residuals and rejects that a result was loaded with.
func printQuotes(w io.Writer, result *schemas.Result) {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for i, r := range result.Residuals {
		if i == 0 || r.Unit != result.Residuals[i-1].Unit {
			fmt.Fprintf(table, "  quote\tmarket\tmodel\terror (%s)\n", r.Unit)
		}
		fmt.Fprintf(table, "  %s\t%.6g\t%.6g\t%+.2g\n", printable(r.QuoteID), r.MarketValue, r.ModelValue, r.ModelValue-r.MarketValue)
	}
	_ = table.Flush()
	for _, r := range result.Rejects {
		place := r.Source
		if r.Line != nil {
			place += fmt.Sprintf(":%d", *r.Line)
		}
		fmt.Fprintf(w, "  dropped %s as %s: %s\n", printable(place), r.Reason, printable(r.Detail))
	}
}
