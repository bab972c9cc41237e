package cli

import (
	"fmt"
	"io"
	"text/tabwriter"

	"github.com/recal/recal/schemas"
)

// marketErrors returns the error of each market in a joint fit, and nothing for any other.
func marketErrors(fit *schemas.Fit) (parts []string) {
	add := func(format string, value *float64) {
		if value != nil {
			parts = append(parts, fmt.Sprintf(format, *value))
		}
	}
	add("options vol RMSE %.4f", fit.OptionsRMSE)
	add("CDS RMSE %.2f bp", fit.CDSRMSE)
	add("equity vol error %+.4f", fit.EquityVolError)
	return parts
}

// printSpreads sets a joint fit's curves of spreads one under another.
func printSpreads(w io.Writer, knots []schemas.Knot) {
	header, lines := "", map[schemas.CurveKind]string{}
	for _, knot := range knots {
		if knot.Tenor == nil {
			continue
		}
		if lines[knot.Kind] += fmt.Sprintf("\t%.1f", knot.Value); knot.Kind == schemas.CurveQuotedSpread {
			header += "\t" + printable(string(*knot.Tenor))
		}
	}
	if header == "" {
		return
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "  CDS, bp%s\n  quoted%s\n  fitted%s\n  equity-implied%s\n",
		header, lines[schemas.CurveQuotedSpread], lines[schemas.CurveFittedSpread], lines[schemas.CurveImpliedSpread])
	_ = table.Flush() // The caller's own flush reports a failed write.
}
